package org.locsip.container;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.HashedWheelTimer;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import org.locsip.container.dns.Resolver;
import org.locsip.container.restcomm.RestcommDispatcher;
import org.locsip.container.transaction.AnswerListener;
import org.locsip.container.transaction.ClientTransactions;
import org.locsip.container.transaction.EncodedResponse;
import org.locsip.container.transaction.ServerTransactions;
import org.locsip.container.transaction.TransactionMetrics;
import org.locsip.container.transport.ListenerConfig;
import org.locsip.container.transport.RejectedMessageException;
import org.locsip.container.transport.SipTransport;
import org.locsip.container.transport.Sockets;
import org.locsip.container.transport.TransportLimits;
import org.locsip.loadcontrol.OverloadControl;

/**
 * Runs one SIP servlet on UDP, TCP and TLS.
 *
 * <p>A session lasts only as long as its request, and the container holds no dialogs. So every
 * request reaches the servlet, which keeps its dialogs in records of its own, and sends in them
 * through {@link #sender}. The servlet is called on a thread that reads sockets and must not wait;
 * it may answer later, from any thread.
 */
public final class SipContainer implements AutoCloseable {
  private static final Duration DRAIN_INCOMING = Duration.ofSeconds(5);
  private static final Duration DRAIN_OUTGOING = Duration.ofSeconds(1);

  /** Also how late a 100 Trying may be. */
  private static final long SWEEP_MILLIS = 250;

  private final HashedWheelTimer timer =
      new HashedWheelTimer(
          new DefaultThreadFactory("sip-timers", true), 50, TimeUnit.MILLISECONDS, 1_024);
  private final ListenerConfig config;
  private final RestcommDispatcher dispatcher = new RestcommDispatcher();
  private final ServerTransactions incoming;
  private final ClientTransactions outgoing;
  private final Sockets sockets;
  private final Resolver resolver;
  private final RequestSender sender;
  private final Forwarder forwarder;
  private volatile Predicate<String> busy = requestUri -> false;

  /**
   * Binds the sockets. Nothing is read from them before {@link #start}.
   *
   * @param nameServers none for the system's
   */
  public SipContainer(
      ListenerConfig config,
      List<InetSocketAddress> nameServers,
      TransportLimits limits,
      OverloadControl overload,
      MeterRegistry meters)
      throws IOException {
    this.config = config;
    TransactionMetrics metrics = new TransactionMetrics(meters);

    incoming = new ServerTransactions(limits, metrics, uri -> busy.test(uri), dispatcher::dispatch);
    outgoing = new ClientTransactions(limits, timer, metrics);
    try {
      sockets = new Sockets(config, limits, incoming, outgoing::receive, overload);
    } catch (IOException e) {
      timer.stop();
      dispatcher.stop();
      throw e;
    }
    resolver = new Resolver(config, nameServers, System::nanoTime);
    OutboundRouter router = new OutboundRouter(outgoing, sockets, resolver);
    sender = new RequestSender(router);
    forwarder = new Forwarder(router);
    register(meters);
  }

  public RequestSender sender() {
    return sender;
  }

  public Forwarder forwarder() {
    return forwarder;
  }

  /** Comes before {@link #start}. */
  public void reportAnswersTo(AnswerListener listener) {
    incoming.reportTo(listener);
  }

  /** A new request to a Request-URI for which {@code busy} holds gets 503, before it is parsed. */
  public void start(SipServlet servlet, Predicate<String> busy) throws ServletException {
    this.busy = busy;
    dispatcher.start(servlet);
    sweep();
    sockets.open();
  }

  /**
   * Serves another node's {@link RequestContext#passOn} as if it had arrived here.
   *
   * @return the final response, for that node's {@link RequestContext#passBack}
   */
  public CompletableFuture<byte[]> serve(byte[] encoded) {
    try {
      return incoming
          .receiveRelayed(ForwardedRequest.unpack(encoded, config))
          .thenApply(EncodedResponse::bytes);
    } catch (IOException | RejectedMessageException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Refuses whatever comes from now on, and waits a few seconds for open transactions to end. */
  public void drain() {
    incoming.stopServing();
    await(() -> incoming.unanswered() == 0, DRAIN_INCOMING);
    await(() -> outgoing.unanswered() == 0, DRAIN_OUTGOING);
  }

  @Override
  public void close() {
    drain();
    incoming.refuseUnanswered();
    sockets.close();
    timer.stop();
    resolver.close();
    dispatcher.stop();
  }

  private static void await(BooleanSupplier done, Duration timeout) {
    long end = System.nanoTime() + timeout.toNanos();
    while (!done.getAsBoolean() && System.nanoTime() - end < 0) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }

  private void sweep() {
    incoming.sweep();
    timer.newTimeout(due -> sweep(), SWEEP_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void register(MeterRegistry meters) {
    gauge("unanswered", "Open transactions", incoming::unanswered)
        .tag("direction", "in")
        .register(meters);
    gauge("unanswered", "Open transactions", outgoing::unanswered)
        .tag("direction", "out")
        .register(meters);
    gauge("backlog.bytes", "Messages read and not yet served", sockets::backlogBytes)
        .register(meters);
    gauge("kept.bytes", "Responses kept for retransmitted requests", incoming::keptBytes)
        .register(meters);
    for (SipTransport transport : List.of(SipTransport.TCP, SipTransport.TLS)) {
      gauge("connections", "Open connections", () -> sockets.connections(transport))
          .tag("transport", transport.name())
          .register(meters);
    }
  }

  private static Gauge.Builder<?> gauge(String name, String description, Supplier<Number> value) {
    return Gauge.builder("locsip.sip." + name, value).description(description);
  }
}
