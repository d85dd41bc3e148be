package org.locsip.container;

import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.address.SipUri;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.List;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;

/** A request's next hop, Request-URI and Route values (RFC 3261 12.2.1.1). */
record Addressing(NextHop hop, String requestUri, List<String> routes) {

  static Addressing of(String remoteTarget, List<String> routeSet) throws ParseException {
    GenericURI target = NextHop.anyUri("<" + remoteTarget + ">");
    GenericURI first = routeSet.isEmpty() ? target : NextHop.anyUri(routeSet.get(0));
    NextHop hop = NextHop.of(target, first);
    if (routeSet.isEmpty() || ((SipUri) first).hasLrParam()) {
      return new Addressing(hop, withoutHeaders(target), routeSet);
    }
    // A strict router expects itself in the Request-URI.
    List<String> routes = new ArrayList<>(routeSet.subList(1, routeSet.size()));
    routes.add("<" + remoteTarget + ">");
    return new Addressing(hop, withoutHeaders(first), routes);
  }

  /** The start of a request, to whose fields the others can be added. */
  MessageHead begin(String method) {
    List<Field> fields = new ArrayList<>(16);
    routes.forEach(route -> fields.add(new Field("Route", route)));
    return new MessageHead(method + " " + requestUri + " SIP/2.0", fields);
  }

  private static String withoutHeaders(GenericURI uri) {
    if (uri instanceof SipUri sip) {
      sip.removeHeaders();
    }
    return uri.encode();
  }
}
