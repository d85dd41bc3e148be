package org.locsip.container;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.Utils;
import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.stack.HopImpl;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import java.net.InetSocketAddress;
import java.text.ParseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import javax.sip.SipException;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.Messages;
import org.locsip.container.transport.Sockets;
import org.locsip.container.transport.Transport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends requests as client transactions, with no session or dialog in the container. */
public final class RequestSender {
  private static final Logger LOG = LoggerFactory.getLogger(RequestSender.class);

  /** RFC 3261 18.1.1: anything larger should not go by UDP. */
  private static final int MAX_DATAGRAM_BYTES = 1_300;

  private static final int VIA_AND_CONTACT_BYTES = 130;

  /** What waits for a client transaction's end. */
  record Pending(CompletableFuture<FinalResponse> result) {}

  private final SipProviderImpl provider;
  private final Sockets sockets;
  private final Resolver resolver;
  private final Cache<InetSocketAddress, Boolean> refusedTcp =
      Caffeine.newBuilder().maximumSize(100_000).expireAfterWrite(Duration.ofMinutes(5)).build();

  RequestSender(SipProviderImpl provider, Sockets sockets, Resolver resolver) {
    this.provider = provider;
    this.sockets = sockets;
    this.resolver = resolver;
  }

  /**
   * Never waits, and never fails: every outcome is a response.
   *
   * @param stillWanted asked once, just before the first byte is sent, which may follow a DNS query
   *     or a connection. If it says no, nothing is sent and the result never completes.
   */
  public CompletableFuture<FinalResponse> send(
      OutgoingRequest outgoing, BooleanSupplier stillWanted) {
    CompletableFuture<FinalResponse> result = new CompletableFuture<>();
    try {
      NextHop hop = NextHop.of(outgoing.remoteTarget(), outgoing.routeSet());
      SIPRequest request = build(outgoing);
      boolean large =
          outgoing.body().length + request.encode().length() + VIA_AND_CONTACT_BYTES
              > MAX_DATAGRAM_BYTES;
      var unused =
          resolver
              .resolve(hop)
              .thenCompose(peer -> flowTo(peer, hop.transport(), large))
              .thenCompose(
                  flow ->
                      CompletableFuture.runAsync(
                          () -> {
                            if (stillWanted.getAsBoolean()) {
                              transmit(request, outgoing.body(), hop, flow, result);
                            }
                          },
                          flow.thread()))
              .exceptionally(
                  failure -> {
                    unreachable(outgoing, failure, result);
                    return null;
                  });
    } catch (ParseException e) {
      unreachable(outgoing, e, result);
    }
    return result;
  }

  private CompletableFuture<Flow> flowTo(
      InetSocketAddress peer, Transport transport, boolean large) {
    if (transport != Transport.UDP || !large || refusedTcp.getIfPresent(peer) != null) {
      return sockets.flowTo(transport, peer);
    }
    return sockets
        .flowTo(Transport.TCP, peer)
        .exceptionallyCompose(
            refused -> {
              refusedTcp.put(peer, true);
              return sockets.flowTo(Transport.UDP, peer);
            });
  }

  private static SIPRequest build(OutgoingRequest outgoing) throws ParseException {
    List<String> routes = new ArrayList<>(outgoing.routeSet());
    SipUri requestUri = NextHop.uri("<" + outgoing.remoteTarget() + ">");
    if (!routes.isEmpty() && !NextHop.uri(routes.get(0)).hasLrParam()) {
      // RFC 3261 12.2.1.1: a strict router expects itself in the Request-URI.
      routes.add("<" + outgoing.remoteTarget() + ">");
      requestUri = NextHop.uri(routes.remove(0));
    }
    requestUri.removeHeaders();
    SIPRequest request = new SIPRequest();
    request.setMethod(outgoing.method());
    request.setRequestURI(requestUri);
    for (String route : routes) {
      request.attachHeader(Messages.header("Route", route), false);
    }
    request.attachHeader(Messages.header("Max-Forwards", "70"), false);
    for (Map.Entry<String, String> header : outgoing.headers().entrySet()) {
      request.attachHeader(Messages.header(header.getKey(), header.getValue()), false);
    }
    return request;
  }

  private void transmit(
      SIPRequest request,
      byte[] body,
      NextHop hop,
      Flow flow,
      CompletableFuture<FinalResponse> result) {
    String branch = Utils.getInstance().generateBranchId();
    String via =
        "SIP/2.0/" + flow.getTransport() + " " + flow.localHostPort() + ";rport;branch=" + branch;
    // A move to TCP for one large request should not move the rest of the dialog there.
    String contact =
        hop.transport() == Transport.UDP ? "<sip:" + flow.localHostPort() + ">" : flow.contact();
    try {
      request.addFirst(Messages.header("Via", via));
      request.attachHeader(Messages.header("Contact", contact), false);
      if (body.length > 0) {
        request.setMessageContent(body);
      }
      SIPTransactionStack stack = flow.getSIPStack();
      SIPClientTransaction transaction = stack.createClientTransaction(request, flow);
      transaction.setBranch(branch);
      transaction.setNextHop(new HopImpl(hop.host(), hop.port(), flow.getTransport()));
      transaction.setApplicationData(new Pending(result));
      transaction.addEventListener(provider);
      stack.addTransaction(transaction);
      transaction.sendRequest();
    } catch (ParseException | SipException e) {
      throw new CompletionException(e);
    }
  }

  private static void unreachable(
      OutgoingRequest outgoing, Throwable failure, CompletableFuture<FinalResponse> result) {
    LOG.debug("Cannot send {} to {}", outgoing.method(), outgoing.remoteTarget(), failure);
    result.complete(FinalResponse.UNREACHABLE);
  }
}
