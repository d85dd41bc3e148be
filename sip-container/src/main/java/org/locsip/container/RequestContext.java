package org.locsip.container;

import gov.nist.javax.sip.address.SipUri;
import java.net.InetAddress;
import java.text.ParseException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.locsip.container.restcomm.IncomingRequest;
import org.locsip.container.transaction.EncodedResponse;
import org.locsip.container.transaction.ServerTransaction;
import org.locsip.container.transport.CertifiedNames;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.Hosts;

/** How a request came here, which the servlet API does not tell. Valid until it is answered. */
public final class RequestContext {
  final ServerTransaction transaction;

  private RequestContext(ServerTransaction transaction) {
    this.transaction = transaction;
  }

  public static RequestContext of(SipServletRequest request) {
    return new RequestContext(((IncomingRequest) request).serverTransaction());
  }

  public InetAddress source() {
    return transaction.flow().peer().getAddress();
  }

  /** Exactly as it was written. */
  public String requestUri() {
    return transaction.head().requestUri();
  }

  /** The host, port and transport that lead back to the socket that sent the request. */
  public NextHop sourceHop() {
    Flow flow = transaction.flow();
    return new NextHop(Hosts.of(source()), flow.peer().getPort(), flow.transport(), false);
  }

  /**
   * Notes that the sender is authenticated. Its connection then stays open, and the response is
   * kept for retransmissions, as for a trusted address.
   */
  public void markAuthenticated() {
    transaction.markAuthenticated();
  }

  /** Whether the server is overloaded, and admitted this request only as an exempt one. */
  public boolean isExemptFromOverload() {
    return transaction.isExemptFromOverload();
  }

  /** None unless it came over TLS. */
  public CertifiedNames certifiedNames() {
    return transaction.flow().certifiedNames();
  }

  /** A URI parameter of the Route that named this server. A flag has the empty string. */
  public Optional<String> ownRouteParameter(String name) {
    for (String route : routes().subList(0, ownRoutes())) {
      SipUri uri = checkedUri(route);
      if (uri.hasParameter(name)) {
        return Optional.of(Objects.requireNonNullElse(uri.getParameter(name), ""));
      }
    }
    return Optional.empty();
  }

  /** The Route values after our own (RFC 3261 16.4), as they were written. */
  public List<String> onwardRoutes() {
    List<String> routes = routes();
    return routes.subList(ownRoutes(), routes.size());
  }

  /** Gives a header these values, or none, for all who read or forward the request from now on. */
  public void rewrite(String name, List<String> values) {
    transaction.rewrite(name, values);
  }

  /** Chooses our tag in the dialog that the request may begin, before any response is made. */
  public void useTag(String tag) {
    transaction.useTag(tag);
  }

  /** The To header of its responses. */
  public String localAddress() {
    return transaction.localAddress();
  }

  /** Whether another node took it from the network, and passed it here. */
  public boolean isRelayed() {
    return transaction.flow().isRelayed();
  }

  /** Encodes the request, for another node's {@link SipContainer#serve}. */
  public byte[] passOn() {
    transaction.passOn();
    return ForwardedRequest.pack(transaction, ownRoutes());
  }

  /** Answers with what the other node gave for {@link #passOn}. */
  public void passBack(byte[] response) {
    transaction.respond(new EncodedResponse(response).relayed());
  }

  private List<String> routes() {
    return transaction.head().items("Route");
  }

  /** RFC 5658: a proxy between two transports stands in the route twice. */
  private int ownRoutes() {
    List<String> routes = routes();
    int own = transaction.flow() instanceof ForwardedRequest.RemoteFlow there ? there.ownRoutes : 0;
    while (own < routes.size() && transaction.flow().leadsHere(checkedUri(routes.get(own)))) {
      own++;
    }
    return own;
  }

  private static SipUri checkedUri(String route) {
    try {
      return NextHop.uri(route);
    } catch (ParseException e) {
      throw new IllegalStateException("the parser accepted a malformed Route", e);
    }
  }
}
