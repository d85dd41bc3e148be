package org.locsip.container;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.container.dns.Destination;
import org.locsip.container.dns.Resolver;
import org.locsip.container.transaction.ClientTransactions;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;
import org.locsip.container.transport.SipTransport;
import org.locsip.container.transport.Sockets;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a request to the servers of its next hop, one after another, until one takes it (RFC 3263
 * 4.3). Never waits.
 */
final class OutboundRouter {
  private static final Logger LOG = LoggerFactory.getLogger(OutboundRouter.class);

  /** RFC 3261 18.1.1: anything larger should not go by UDP. */
  private static final int MAX_DATAGRAM_BYTES = 1_300;

  private static final int MAX_UDP_PAYLOAD_BYTES = 65_000;

  /** For Via, Contact and Content-Length, which are added later. */
  private static final int ADDED_HEADER_BYTES = 150;

  /** Each timeout takes 32 s, and a name may have dozens of servers. */
  private static final int MAX_TIMEOUTS = 3;

  private static final Pattern RETRY_SECONDS = Pattern.compile("\\d{1,9}");

  /**
   * What is to be sent.
   *
   * @param addOwnUri writes this server's URI into a copy of the head's fields, once the transport
   *     and the local address are known
   * @param stillWanted see {@link RequestSender#send}
   */
  record Request(
      MessageHead head,
      @SuppressWarnings("ArrayRecordComponent") byte[] body,
      NextHop hop,
      ConnectionPolicy policy,
      BiConsumer<List<Field>, String> addOwnUri,
      BooleanSupplier stillWanted) {

    int size() {
      int bytes = head.startLine().length() + ADDED_HEADER_BYTES + body.length;
      for (Field field : head.fields()) {
        bytes += field.name().length() + field.value().length() + ": \r\n".length();
      }
      return bytes;
    }
  }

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

  /** Sends the request, and completes the result with how it ended. */
  void start(Request request, CompletableFuture<FinalResponse> result) {
    NextHop hop = request.hop();
    var unused =
        resolver
            .resolve(hop.host(), hop.port(), hop.transport())
            .whenComplete(
                (destinations, failure) -> {
                  if (failure != null) {
                    LOG.debug("Cannot look {} up", hop.host(), failure);
                  }
                  Iterator<Destination> servers =
                      failure == null ? destinations.iterator() : Collections.emptyIterator();
                  new Failover(request, servers, result).tryNext();
                });
  }

  private CompletableFuture<Flow> flowTo(Destination destination, Request request) {
    InetSocketAddress peer = destination.address();
    SipTransport transport = destination.transport();
    String host = request.hop().host();
    if (transport != SipTransport.UDP && request.policy() == ConnectionPolicy.REUSE_ONLY) {
      return sockets.openFlowTo(transport, peer);
    }
    if (transport != SipTransport.UDP || !prefersTcp(request, peer)) {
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

  /**
   * A request that is too large for a datagram tries TCP even if the peer has refused it before.
   */
  private boolean prefersTcp(Request request, InetSocketAddress peer) {
    int size = request.size();
    return size > MAX_UDP_PAYLOAD_BYTES
        || (size > MAX_DATAGRAM_BYTES
            && request.policy() == ConnectionPolicy.AS_NEEDED
            && refusedTcp.getIfPresent(peer) == null);
  }

  /**
   * One request's way through the servers. It has one try open at a time, and each try is started
   * by the end of the one before, so it needs no lock.
   */
  private final class Failover {
    private final Request request;
    private final Iterator<Destination> servers;
    private final CompletableFuture<FinalResponse> result;

    /** How the last transaction ended. A server that takes no connection does not replace it. */
    private FinalResponse lastFailure = FinalResponse.UNREACHABLE;

    private boolean sent;
    private int timeouts;

    Failover(
        Request request, Iterator<Destination> servers, CompletableFuture<FinalResponse> result) {
      this.request = request;
      this.servers = servers;
      this.result = result;
    }

    void tryNext() {
      if (sockets.isClosing()) {
        return; // Our own shutdown says nothing about the peer, and must not end its dialogs.
      }
      if (!servers.hasNext() || timeouts == MAX_TIMEOUTS) {
        result.complete(lastFailure);
        return;
      }
      Destination server = servers.next();
      var unused =
          flowTo(server, request)
              .thenCompose(
                  flow -> CompletableFuture.runAsync(() -> send(server, flow), flow.thread()))
              .exceptionally(
                  failure -> {
                    LOG.debug("Cannot send to {}", server, failure);
                    resolver.avoid(server);
                    tryNext();
                    return null;
                  });
    }

    private void send(Destination server, Flow flow) {
      if (!request.stillWanted().getAsBoolean()) {
        if (sent) {
          result.complete(FinalResponse.CANCELLED);
        }
        return;
      }
      sent = true;
      // A move to TCP for one large request should not move the rest of the dialog there.
      String ownUri =
          server.transport() == SipTransport.UDP
              ? "sip:" + flow.localHostPort()
              : flow.localUri(request.hop().sips());
      List<Field> fields = new ArrayList<>(request.head().fields().size() + 2);
      fields.addAll(request.head().fields());
      request.addOwnUri().accept(fields, ownUri);
      MessageHead head = new MessageHead(request.head().startLine(), fields);
      transactions.start(
          head, request.body(), flow, request.stillWanted(), response -> ended(server, response));
    }

    private void ended(Destination server, FinalResponse response) {
      if (response.status() >= 300) {
        // The network may be dropping the fragments of large datagrams, so let a retry use TCP.
        refusedTcp.invalidate(server.address());
      }
      if (response.serverDown()) {
        timeouts += response.status() == 408 ? 1 : 0;
        resolver.avoid(server);
      } else if (response.status() == 503) {
        // RFC 3261 21.5.4: only with Retry-After does it speak for other requests too.
        Matcher seconds = RETRY_SECONDS.matcher(response.header("Retry-After").orElse(""));
        if (seconds.lookingAt()) {
          resolver.avoid(server, Duration.ofSeconds(Long.parseLong(seconds.group())));
        }
      } else {
        result.complete(response);
        return;
      }
      lastFailure = response;
      tryNext();
    }
  }
}
