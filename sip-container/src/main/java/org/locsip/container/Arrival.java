package org.locsip.container;

import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.stack.SIPServerTransaction;
import java.text.ParseException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.locsip.container.restcomm.IncomingRequest;
import org.locsip.container.transport.CertifiedNames;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.Messages;
import org.locsip.container.transport.ReceivedRequest;

/** How a request came here, which the servlet API does not tell. Valid until it is answered. */
public final class Arrival {
  final IncomingRequest request;
  private final List<String> routes;
  private final List<SipUri> ownRoutes;

  private Arrival(IncomingRequest request) {
    this.request = request;
    routes = message().routes();
    // RFC 5658: a proxy between two transports stands in the route twice.
    ownRoutes = routes.stream().map(Arrival::screened).takeWhile(flow()::leadsHere).toList();
  }

  public static Arrival of(SipServletRequest request) {
    return new Arrival((IncomingRequest) request);
  }

  /** None unless it came over TLS. */
  public CertifiedNames certifiedNames() {
    return flow().certifiedNames();
  }

  /** A URI parameter of the Route that named this server. A flag has the empty string. */
  public Optional<String> ownRouteParameter(String name) {
    return ownRoutes.stream()
        .filter(uri -> uri.hasParameter(name))
        .map(uri -> Objects.requireNonNullElse(uri.getParameter(name), ""))
        .findFirst();
  }

  /** The Route values after our own (RFC 3261 16.4), as they were written. */
  public List<String> onwardRoutes() {
    return routes.subList(ownRoutes.size(), routes.size());
  }

  /** Gives a header these values, or none, for all who read or forward the request from now on. */
  public void rewrite(String name, List<String> values) {
    message().removeHeader(name);
    try {
      for (String value : values) {
        message().attachHeader(Messages.header(name, value), false);
      }
    } catch (ParseException e) {
      throw new IllegalArgumentException("malformed " + name + " header", e);
    }
  }

  ReceivedRequest message() {
    return (ReceivedRequest) request.getMessage();
  }

  SIPServerTransaction transaction() {
    return (SIPServerTransaction) request.getTransaction();
  }

  Flow flow() {
    return (Flow) transaction().getMessageChannel();
  }

  private static SipUri screened(String route) {
    try {
      return NextHop.uri(route);
    } catch (ParseException e) {
      throw new IllegalStateException("a malformed Route was let in", e);
    }
  }
}
