package org.locsip.client;

import gov.nist.javax.sip.header.RetryAfter;
import gov.nist.javax.sip.message.MessageFactoryImpl;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.text.ParseException;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.TooManyListenersException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import javax.sip.ClientTransaction;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.InvalidArgumentException;
import javax.sip.ObjectInUseException;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.SipListener;
import javax.sip.SipProvider;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.address.SipURI;
import javax.sip.header.RouteHeader;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;

/** One SIP port, for UDP and TCP. JAIN-SIP keeps the transactions, and no dialogs. */
final class Endpoint implements AutoCloseable {
  /**
   * Starts the Call-ID of a subscription that has a state file. A NOTIFY may come for one before it
   * has been resumed, or after it has been closed, and a 481 would end it.
   */
  static final String RESUMABLE = "resumable-";

  /** Has a NOTIFY sent again. Unlike 503, it says nothing about this client's other dialogs. */
  static final int TRY_LATER = Response.BUSY_HERE;

  private static final int MAX_UNSENT = 10_000;
  private static final long TIMER_F_MILLIS = 32_000;

  /** The Retry-After of our 503. The server holds all of a subscription's NOTIFYs for that long. */
  private static final int BUSY_SECONDS = 10;

  /** RFC 3261 18.1.1, less the branch that the stack has yet to add. */
  private static final int MAX_DATAGRAM_BYTES = 1_300 - 60;

  /**
   * What one call listens for.
   *
   * @param onNotify takes each NOTIFY once, and must answer it with a status
   * @param onConnectionClosed a TCP connection has ended, on which they may have been coming
   */
  record Receiver(BiConsumer<SIPRequest, IntConsumer> onNotify, Runnable onConnectionClosed) {}

  private final JainStack stack;
  private final SipProvider provider;
  private final String self;
  private final boolean tcp;
  private final Map<String, Receiver> receivers = new ConcurrentHashMap<>();

  /** The stack blocks while it looks a name up or connects. */
  private final ThreadPoolExecutor senders =
      new ThreadPoolExecutor(
          4,
          4,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_UNSENT),
          UserAgent.threads("send"));

  /** Port 0 is any that is free. With {@code tcp}, UDP is used only where a peer asks for it. */
  Endpoint(InetSocketAddress local, boolean tcp) throws LocationException {
    this.tcp = tcp;
    stack = JainStack.create();
    // The stack holds locks of its own as it calls, so the receivers are called on another thread.
    stack.onConnectionClosed(
        () -> {
          var unused =
              CompletableFuture.runAsync(
                  () -> receivers.values().forEach(each -> each.onConnectionClosed().run()));
        });
    try {
      provider = stack.listen(local);
      provider.addSipListener(new Events());
    } catch (SipException | IOException | InvalidArgumentException | TooManyListenersException e) {
      close();
      throw new LocationException(
          0,
          "cannot listen on %s: %s"
              .formatted(hostPort(local.getAddress(), local.getPort()), e.getMessage()));
    }
    self = hostPort(local.getAddress(), port());
  }

  int port() {
    return provider.getListeningPoint("udp").getPort();
  }

  String contact() {
    return "sip:" + self + (tcp ? ";transport=tcp" : "");
  }

  void listenTo(String callId, Receiver receiver) {
    receivers.put(callId, receiver);
  }

  void forget(String callId) {
    receivers.remove(callId);
  }

  /**
   * Never waits, and never fails: the lack of a response is an answer too.
   *
   * @param headers all but Via, each ending its line
   */
  CompletableFuture<RequestResult> send(
      String line, String headers, byte[] body, Duration timeout) {
    CompletableFuture<RequestResult> answer = new CompletableFuture<>();
    try {
      senders.execute(() -> transmit(line, headers, body, timeout, answer));
    } catch (RejectedExecutionException e) {
      answer.complete(RequestResult.none("the client is closed, or has too many requests waiting"));
    }
    return answer;
  }

  private void transmit(
      String line,
      String headers,
      byte[] body,
      Duration timeout,
      CompletableFuture<RequestResult> answer) {
    String head = line + " SIP/2.0\r\nVia: SIP/2.0/UDP " + self + ";rport\r\n" + headers + "\r\n";
    try {
      SIPRequest request = (SIPRequest) new MessageFactoryImpl().createRequest(head);
      if (body.length > 0) {
        request.setMessageContent(body);
      }
      SipURI hop =
          (SipURI)
              (request.getHeader(RouteHeader.NAME) instanceof RouteHeader route
                  ? route.getAddress().getURI()
                  : request.getRequestURI());
      String peer = hop.getHost() + ":" + (hop.getPort() < 0 ? 5060 : hop.getPort());
      long millis = Math.min(timeout.toMillis(), TIMER_F_MILLIS);
      answer.completeOnTimeout(
          RequestResult.none("no answer from " + peer), millis, TimeUnit.MILLISECONDS);
      String named = hop.getTransportParam();
      String usual = named != null ? named.toUpperCase(Locale.ROOT) : tcp ? "TCP" : "UDP";
      boolean large = request.encodeAsBytes("UDP").length > MAX_DATAGRAM_BYTES;
      boolean upgrade = large && named == null && !tcp;
      if (!(upgrade && start(request, "TCP", answer)) && !start(request, usual, answer)) {
        answer.complete(RequestResult.none("cannot connect to " + peer));
      }
    } catch (ParseException | RuntimeException e) {
      answer.complete(new RequestResult(400, "cannot write a request to " + line, null));
    }
  }

  /** The stack's own faults are not passed on, since they quote the whole message. */
  private boolean start(
      SIPRequest original, String transport, CompletableFuture<RequestResult> answer)
      throws ParseException {
    SIPRequest request = (SIPRequest) original.clone();
    request.getTopmostVia().setTransport(transport);
    ClientTransaction transaction = null;
    try {
      ClientTransaction started = provider.getNewClientTransaction(request);
      transaction = started;
      started.setApplicationData(new PendingRequest(answer));
      started.sendRequest();
      var unused = answer.thenRun(() -> end(started));
      return true;
    } catch (SipException e) {
      end(transaction);
      return false;
    }
  }

  private static void end(@Nullable ClientTransaction transaction) {
    try {
      if (transaction != null) {
        transaction.terminate();
      }
    } catch (ObjectInUseException e) {
      // Its own timer ends it.
    }
  }

  @Override
  public void close() {
    senders.shutdown();
    stack.stopAtOnce();
  }

  private static String hostPort(InetAddress address, int port) {
    String host = address.getHostAddress().replaceFirst("%.*", "");
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  private void receive(SIPRequest request, IntConsumer answer) {
    Receiver receiver = receivers.get(request.getCallId().getCallId());
    if (!request.getMethod().equals(Request.NOTIFY)) {
      answer.accept(request.getMethod().equals(Request.OPTIONS) ? 200 : 501);
    } else if (receiver == null) {
      answer.accept(statusIfUnknown(request));
    } else if (isCutOff(request.getRawContent())) {
      answer.accept(400);
    } else {
      receiver.onNotify().accept(request, answer);
    }
  }

  static int statusIfUnknown(SIPRequest notify) {
    return notify.getCallId().getCallId().startsWith(RESUMABLE) ? TRY_LATER : 481;
  }

  /** When a connection breaks within a body, the stack fills the rest with zeros. */
  private static boolean isCutOff(byte @Nullable [] body) {
    return body != null && body.length > 4 && ByteBuffer.wrap(body).getInt(body.length - 4) == 0;
  }

  private static void respond(SIPRequest request, ServerTransaction transaction, int status) {
    SIPResponse response = request.createResponse(status);
    try {
      if (status == Response.SERVICE_UNAVAILABLE) {
        RetryAfter pause = new RetryAfter();
        pause.setRetryAfter(BUSY_SECONDS);
        response.setHeader(pause);
      }
      transaction.sendResponse(response);
    } catch (SipException | InvalidArgumentException e) {
      // The sender tries again, or ends the subscription, which the next refresh finds.
    }
  }

  private record PendingRequest(CompletableFuture<RequestResult> answer) {}

  private final class Events implements SipListener {
    @Override
    public void processRequest(RequestEvent event) {
      SIPRequest request = (SIPRequest) event.getRequest();
      try {
        ServerTransaction transaction =
            event.getServerTransaction() == null
                ? provider.getNewServerTransaction(request)
                : event.getServerTransaction();
        receive(request, status -> respond(request, transaction, status));
      } catch (SipException e) {
        // A copy of a request that has been taken already.
      }
    }

    @Override
    public void processResponse(ResponseEvent event) {
      ClientTransaction transaction = event.getClientTransaction();
      if (transaction != null
          && event.getResponse().getStatusCode() >= Response.OK
          && transaction.getApplicationData() instanceof PendingRequest pending) {
        pending.answer().complete(RequestResult.of((SIPResponse) event.getResponse()));
      }
    }

    @Override
    public void processTimeout(TimeoutEvent event) {}

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {}

    @Override
    public void processIOException(IOExceptionEvent event) {}

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {}
  }
}
