package org.locsip.container;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.locsip.container.dns.Destination;
import org.locsip.container.dns.Resolver;
import org.locsip.container.transaction.ClientTransactions;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.InboundMessage;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.SipTransport;
import org.locsip.container.transport.Sockets;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a flow to a request's next hop, and starts a client transaction on it. Never waits. */
final class OutboundRouter {
  private static final Logger LOG = LoggerFactory.getLogger(OutboundRouter.class);

  /** RFC 3261 18.1.1: anything larger should not go by UDP. */
  private static final int MAX_DATAGRAM_BYTES = 1_300;

  private static final int MAX_UDP_PAYLOAD_BYTES = 65_000;

  /** For Via, Contact and Content-Length, which are added later. */
  private static final int ADDED_HEADER_BYTES = 150;

  private record Link(Destination destination, Flow flow) {}

  private final ClientTransactions transactions;
  private final Sockets sockets;
  private final Resolver resolver;
  private final Cache<InetSocketAddress, Boolean> refusedTcp =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(100_000)
          .expireAfterWrite(Duration.ofMinutes(5))
          .build();

  OutboundRouter(ClientTransactions transactions, Sockets sockets, Resolver resolver) {
    this.transactions = transactions;
    this.sockets = sockets;
    this.resolver = resolver;
  }

  /**
   * Sends the request, and completes the result with how it ended.
   *
   * @param addOwnUri writes this server's URI into the request, once the transport and the local
   *     address are known
   */
  void start(
      MessageHead request,
      byte[] body,
      NextHop hop,
      ConnectionPolicy policy,
      Consumer<String> addOwnUri,
      BooleanSupplier stillWanted,
      CompletableFuture<FinalResponse> result) {
    int limit = policy == ConnectionPolicy.AS_NEEDED ? MAX_DATAGRAM_BYTES : MAX_UDP_PAYLOAD_BYTES;
    boolean large = size(request) + body.length > limit;
    Function<Destination, CompletableFuture<Flow>> connect =
        destination ->
            policy == ConnectionPolicy.REUSE_ONLY && destination.transport() != SipTransport.UDP
                ? sockets.openFlowTo(destination.transport(), destination.address())
                : flowTo(destination, hop.host(), large);
    var unused =
        resolver
            .resolve(hop.host(), hop.port(), hop.transport())
            .thenCompose(destinations -> firstToConnect(destinations, hop.host(), connect))
            .thenCompose(
                link ->
                    CompletableFuture.runAsync(
                        () -> {
                          if (stillWanted.getAsBoolean()) {
                            addOwnUri.accept(ownUri(link, hop));
                            transactions.start(
                                request,
                                body,
                                link.flow(),
                                stillWanted,
                                new Completion(link.destination(), result));
                          }
                        },
                        link.flow().thread()))
            .exceptionally(
                failure -> {
                  LOG.debug("Cannot send to {}", hop.host(), failure);
                  unreachable(result);
                  return null;
                });
  }

  private static int size(MessageHead request) {
    int bytes = request.startLine().length() + ADDED_HEADER_BYTES;
    for (MessageHead.Field field : request.fields()) {
      bytes += field.name().length() + field.value().length() + ": \r\n".length();
    }
    return bytes;
  }

  /** A move to TCP for one large request should not move the rest of the dialog there. */
  private static String ownUri(Link link, NextHop hop) {
    return link.destination().transport() == SipTransport.UDP
        ? "sip:" + link.flow().localHostPort()
        : link.flow().localUri(hop.sips());
  }

  private CompletableFuture<Link> firstToConnect(
      List<Destination> destinations,
      String host,
      Function<Destination, CompletableFuture<Flow>> connect) {
    if (destinations.isEmpty()) {
      return CompletableFuture.failedFuture(new UnknownHostException(host));
    }
    Destination first = destinations.get(0);
    CompletableFuture<Link> link = connect.apply(first).thenApply(flow -> new Link(first, flow));
    return destinations.size() == 1
        ? link
        : link.exceptionallyCompose(
            failure -> {
              resolver.avoid(first);
              return firstToConnect(destinations.subList(1, destinations.size()), host, connect);
            });
  }

  private CompletableFuture<Flow> flowTo(Destination destination, String host, boolean large) {
    InetSocketAddress peer = destination.address();
    SipTransport transport = destination.transport();
    if (transport != SipTransport.UDP || !large || refusedTcp.getIfPresent(peer) != null) {
      return sockets.flowTo(transport, peer, host);
    }
    return sockets
        .flowTo(SipTransport.TCP, peer, host)
        .exceptionallyCompose(
            refused -> {
              refusedTcp.put(peer, true);
              return sockets.flowTo(SipTransport.UDP, peer, host);
            });
  }

  /** Our own shutdown says nothing about the peer, and must not end its dialogs. */
  private void unreachable(CompletableFuture<FinalResponse> result) {
    if (!sockets.isClosing()) {
      result.complete(FinalResponse.UNREACHABLE);
    }
  }

  private final class Completion implements ClientTransactions.Outcome {
    private final Destination destination;
    private final CompletableFuture<FinalResponse> result;

    Completion(Destination destination, CompletableFuture<FinalResponse> result) {
      this.destination = destination;
      this.result = result;
    }

    @Override
    public void answered(InboundMessage response) {
      result.complete(new FinalResponse(response.head().status(), response));
    }

    @Override
    public void timedOut() {
      resolver.avoid(destination);
      result.complete(FinalResponse.TIMEOUT);
    }

    @Override
    public void cancelled() {
      result.complete(FinalResponse.CANCELLED);
    }

    @Override
    public void unreachable() {
      OutboundRouter.this.unreachable(result);
    }
  }
}
