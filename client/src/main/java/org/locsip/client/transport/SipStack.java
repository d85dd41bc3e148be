package org.locsip.client.transport;

import gov.nist.javax.sip.header.RetryAfter;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import javax.sip.InvalidArgumentException;
import javax.sip.address.SipURI;
import org.locsip.client.transport.StackListener.FlowChange;

/** One client's sockets and transactions. It keeps no dialogs. Thread-safe. */
public final class SipStack implements AutoCloseable {
  private static final int MAX_PENDING = 10_000;
  private static final Outcome CLOSED =
      new Outcome.Failed("the client is closed, or has too many requests waiting", false);

  /** The Retry-After of our 503. The server holds all of a subscription's NOTIFYs for that long. */
  private static final int BUSY_SECONDS = 10;

  private final StackConfig config;
  private final StackListener listener;
  private final EventLoop loop = new EventLoop();
  private final ThreadPoolExecutor blocking =
      new ThreadPoolExecutor(
          4,
          4,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          EventLoop.daemons("blocking"),
          new ThreadPoolExecutor.DiscardPolicy());
  private final ClientTransactions clientTransactions = new ClientTransactions(loop);
  private final ServerTransactions serverTransactions = new ServerTransactions();
  private final Set<CompletableFuture<Outcome>> pending = ConcurrentHashMap.newKeySet();
  private final OutboundFlow outbound;
  private final Compression compression;
  private final Sockets sockets;
  private final RequestSender sender;
  private volatile boolean closed;

  /**
   * Opens the port, which is read from {@link #start} on.
   *
   * @throws IOException with a message for the user
   */
  public SipStack(StackConfig config, StackListener listener) throws IOException {
    this.config = config;
    this.listener = listener;
    outbound = new OutboundFlow(loop, config, listener);
    compression = new Compression(config);
    ServerLocator locator = new ServerLocator(config.nameServers());
    try {
      sockets = open(localAddress(locator));
    } catch (IOException e) {
      loop.close();
      throw e;
    }
    sender =
        new RequestSender(
            config,
            new RequestSender.Parts(
                loop,
                blocking,
                locator,
                sockets,
                compression,
                clientTransactions,
                outbound,
                listener));
  }

  /** The address of ours that leads to the server. Connecting a datagram socket sends nothing. */
  private InetAddress localAddress(ServerLocator locator) throws IOException {
    if (!config.local().getAddress().isAnyLocalAddress()) {
      return config.local().getAddress();
    }
    List<Destination> servers = locator.locate(config.server(), Transport.UDP);
    for (Destination server : servers) {
      try (DatagramSocket probe = new DatagramSocket()) {
        probe.connect(server.address());
        return probe.getLocalAddress();
      } catch (IOException e) {
        // The next may be of a family that this host has.
      }
    }
    throw new IOException(
        (servers.isEmpty() ? "cannot find the host " : "there is no route to ")
            + config.server().host());
  }

  private Sockets open(InetAddress address) throws IOException {
    try {
      return new Sockets(config, address, compression, loop, new Inbound());
    } catch (IOException e) {
      String where = Destination.hostPort(new InetSocketAddress(address, config.local().getPort()));
      throw new IOException("cannot listen on " + where + ": " + e.getMessage(), e);
    }
  }

  public void start() {
    sockets.start();
  }

  /** For what may wait, such as DNS or a SIM. */
  public Executor blocking() {
    return blocking;
  }

  public EventLoop loop() {
    return loop;
  }

  /** Whether a URI names the address and port of this client's last Contact. Asks no DNS. */
  public boolean isContact(String uri) {
    Optional<NextHop> hop = NextHop.of(uri).filter(NextHop::isAddress);
    try {
      return hop.isPresent()
          && hop.get().port() == sender.contactPort()
          && InetAddress.getByName(hop.get().host()).equals(sockets.address());
    } catch (IOException notAnAddress) {
      return false;
    }
  }

  /** Whether a request was addressed to the source of one of ours, and not to our Contact. */
  public boolean isAddressedToSource(SIPRequest request) {
    return request.getRequestURI() instanceof SipURI sentTo
        && sentTo.getPort() != sender.contactPort();
  }

  /** Never waits, and never fails: the lack of a response is an outcome too. */
  @SuppressWarnings("CollectionUndefinedEquality") // A future equals only itself, as is meant.
  public CompletableFuture<Outcome> send(OutgoingRequest request) {
    CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    pending.add(outcome);
    var unused = outcome.thenRun(() -> pending.remove(outcome));
    if (closed || pending.size() > MAX_PENDING) {
      outcome.complete(CLOSED);
    } else {
      loop.execute(() -> sender.send(request, outcome::complete));
    }
    return outcome;
  }

  /** The network has ended the registration, and with it perhaps the dialogs on its flow. */
  public void forgetFlow() {
    loop.execute(outbound::forget);
  }

  @Override
  public void close() {
    closed = true;
    // The answers that have been given leave first.
    CompletableFuture<Boolean> drained = new CompletableFuture<>();
    loop.execute(() -> drained.complete(true));
    drained.completeOnTimeout(false, 1, TimeUnit.SECONDS).join();
    loop.close();
    blocking.shutdownNow();
    sockets.close();
    pending.forEach(outcome -> outcome.complete(CLOSED));
  }

  private final class Inbound implements Flow.Listener {
    @Override
    public void received(Flow flow, byte[] bytes) {
      outbound.received(flow, bytes);
      if (!Stun.isStun(bytes)) {
        compression
            .read(flow, bytes)
            .flatMap(MessageParser::parse)
            .ifPresent(parsed -> take(flow, parsed));
      }
    }

    private void take(Flow flow, MessageParser.Parsed parsed) {
      if (parsed.message() instanceof SIPResponse response) {
        clientTransactions.received(response);
      } else if (parsed.message() instanceof SIPRequest request
          && !request.getMethod().equals("ACK")) {
        serve(flow, request, parsed.whole());
      }
    }

    private void serve(Flow flow, SIPRequest request, boolean whole) {
      Flow back;
      try {
        back = wayBack(flow, request.getTopmostVia());
      } catch (IOException | ParseException | IllegalArgumentException e) {
        return;
      }
      // RFC 3486 5.
      boolean compress = "sigcomp".equalsIgnoreCase(request.getTopmostVia().getParameter("comp"));
      ServerTransactions.Transaction transaction =
          serverTransactions.start(
              request, flow, bytes -> compression.write(back, bytes, compress));
      if (transaction != null) {
        IntConsumer answer =
            status -> {
              byte[] response = response(request, status);
              loop.execute(() -> transaction.respond(response));
            };
        if (whole) {
          listener.received(request, answer);
        } else {
          answer.accept(400);
        }
      }
    }

    /** RFC 3261 18.2 and RFC 3581 4. It is always to the address that the request came from. */
    private Flow wayBack(Flow flow, Via via) throws IOException, ParseException {
      InetSocketAddress source = flow.destination().address();
      via.setReceived(source.getAddress().getHostAddress().replaceFirst("%.*", ""));
      if (via.hasParameter(Via.RPORT)) {
        via.setParameter(Via.RPORT, Integer.toString(source.getPort()));
        return flow;
      }
      int port = via.getPort() > 0 ? via.getPort() : Transport.UDP.defaultPort();
      InetSocketAddress sentBy = new InetSocketAddress(source.getAddress(), port);
      return flow.isReliable()
          ? flow
          : sockets.flowTo(new Destination(Transport.UDP, sentBy, "", false));
    }

    @Override
    public void closed(Connection connection, String cause) {
      if (config.isOutbound()) {
        outbound.closed(connection, cause);
      } else if (connection.wasEstablished()) {
        listener.changed(FlowChange.CONNECTION_CLOSED);
      }
      clientTransactions.closed(connection, cause);
    }
  }

  private static byte[] response(SIPRequest request, int status) {
    SIPResponse response = request.createResponse(status);
    if (status == 503) {
      try {
        RetryAfter pause = new RetryAfter();
        pause.setRetryAfter(BUSY_SECONDS);
        response.setHeader(pause);
      } catch (InvalidArgumentException e) {
        throw new IllegalStateException(e);
      }
    }
    return response.encodeAsBytes(request.getTopmostVia().getTransport());
  }
}
