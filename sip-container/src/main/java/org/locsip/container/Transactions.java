package org.locsip.container;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.Utils;
import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.stack.HopImpl;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.text.ParseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import javax.sip.SipException;
import org.locsip.container.dns.Destination;
import org.locsip.container.dns.Resolver;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.Messages;
import org.locsip.container.transport.Sockets;
import org.locsip.container.transport.Transport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a flow to a request's next hop, and runs a client transaction on it. Never waits. */
final class Transactions {
  private static final Logger LOG = LoggerFactory.getLogger(Transactions.class);

  /** RFC 3261 18.1.1: anything larger should not go by UDP. */
  private static final int MAX_DATAGRAM_BYTES = 1_300;

  private static final int VIA_AND_CONTACT_BYTES = 130;

  /** What waits for a client transaction's end. */
  record Pending(CompletableFuture<FinalResponse> result) {}

  /** Writes this server's URI into a request, once it is known how the next hop reaches us. */
  interface WayBack {
    void add(String ownUri) throws ParseException, SipException;
  }

  private record Link(Destination destination, Flow flow) {}

  private final SipProviderImpl provider;
  private final Sockets sockets;
  private final Resolver resolver;
  private final Cache<InetSocketAddress, Boolean> refusedTcp =
      Caffeine.newBuilder().maximumSize(100_000).expireAfterWrite(Duration.ofMinutes(5)).build();

  Transactions(SipProviderImpl provider, Sockets sockets, Resolver resolver) {
    this.provider = provider;
    this.sockets = sockets;
    this.resolver = resolver;
  }

  /** A request with only its request line and Route. */
  static SIPRequest addressed(String method, String remoteTarget, List<String> routeSet)
      throws ParseException {
    List<String> routes = new ArrayList<>(routeSet);
    GenericURI requestUri = NextHop.anyUri("<" + remoteTarget + ">");
    if (!routes.isEmpty() && !NextHop.uri(routes.get(0)).hasLrParam()) {
      // RFC 3261 12.2.1.1: a strict router expects itself in the Request-URI.
      routes.add("<" + remoteTarget + ">");
      requestUri = NextHop.uri(routes.remove(0));
    }
    if (requestUri instanceof SipUri sip) {
      sip.removeHeaders();
    }
    SIPRequest request = new SIPRequest();
    request.setMethod(method);
    request.setRequestURI(requestUri);
    for (String route : routes) {
      request.attachHeader(Messages.header("Route", route), false);
    }
    return request;
  }

  CompletableFuture<FinalResponse> start(
      SIPRequest request, byte[] body, NextHop hop, WayBack wayBack, BooleanSupplier stillWanted) {
    CompletableFuture<FinalResponse> result = new CompletableFuture<>();
    boolean large =
        body.length + request.encode().length() + VIA_AND_CONTACT_BYTES > MAX_DATAGRAM_BYTES;
    if (body.length > 0) {
      request.setMessageContent(body);
    }
    var unused =
        resolver
            .resolve(hop.host(), hop.port(), hop.transport())
            .thenCompose(destinations -> firstToConnect(destinations, hop.host(), large))
            .thenCompose(
                link ->
                    CompletableFuture.runAsync(
                        () -> {
                          if (stillWanted.getAsBoolean()) {
                            transmit(request, hop, link, wayBack, result);
                          }
                        },
                        link.flow().thread()))
            .exceptionally(
                failure -> {
                  unreachable(hop, failure, result);
                  return null;
                });
    return result;
  }

  private CompletableFuture<Link> firstToConnect(
      List<Destination> destinations, String host, boolean large) {
    if (destinations.isEmpty()) {
      return CompletableFuture.failedFuture(new UnknownHostException(host));
    }
    Destination first = destinations.get(0);
    CompletableFuture<Link> link =
        flowTo(first, host, large).thenApply(flow -> new Link(first, flow));
    return destinations.size() == 1
        ? link
        : link.exceptionallyCompose(
            failure -> {
              resolver.avoid(first);
              return firstToConnect(destinations.subList(1, destinations.size()), host, large);
            });
  }

  private CompletableFuture<Flow> flowTo(Destination destination, String host, boolean large) {
    InetSocketAddress peer = destination.address();
    Transport transport = destination.transport();
    if (transport != Transport.UDP || !large || refusedTcp.getIfPresent(peer) != null) {
      return sockets.flowTo(transport, peer, host);
    }
    return sockets
        .flowTo(Transport.TCP, peer, host)
        .exceptionallyCompose(
            refused -> {
              refusedTcp.put(peer, true);
              return sockets.flowTo(Transport.UDP, peer, host);
            });
  }

  private void transmit(
      SIPRequest request,
      NextHop hop,
      Link link,
      WayBack wayBack,
      CompletableFuture<FinalResponse> result) {
    Flow flow = link.flow();
    Destination destination = link.destination();
    String branch = Utils.getInstance().generateBranchId();
    String via =
        "SIP/2.0/" + flow.getTransport() + " " + flow.localHostPort() + ";rport;branch=" + branch;
    try {
      request.addFirst(Messages.header("Via", via));
      // A move to TCP for one large request should not move the rest of the dialog there.
      wayBack.add(
          destination.transport() == Transport.UDP
              ? "sip:" + flow.localHostPort()
              : flow.localUri(hop.sips()));
      SIPTransactionStack stack = flow.getSIPStack();
      SIPClientTransaction transaction = stack.createClientTransaction(request, flow);
      transaction.setBranch(branch);
      transaction.setNextHop(new HopImpl(hop.host(), flow.getPeerPort(), flow.getTransport()));
      transaction.setApplicationData(new Pending(result));
      transaction.addEventListener(provider);
      stack.addTransaction(transaction);
      transaction.sendRequest();
    } catch (ParseException | SipException e) {
      unreachable(hop, e, result);
    }
    var unused =
        result.thenAccept(
            response -> {
              if (response.equals(FinalResponse.TIMEOUT)) {
                resolver.avoid(destination);
              }
            });
  }

  /** Our own shutdown says nothing about the peer, and must not end its dialogs. */
  private void unreachable(
      NextHop hop, Throwable failure, CompletableFuture<FinalResponse> result) {
    LOG.debug("Cannot send to {}", hop.host(), failure);
    if (!sockets.isClosing()) {
      result.complete(FinalResponse.UNREACHABLE);
    }
  }
}
