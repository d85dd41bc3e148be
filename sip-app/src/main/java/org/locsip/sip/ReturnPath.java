package org.locsip.sip;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.servlet.sip.SipServletRequest;
import org.locsip.container.NextHop;
import org.locsip.container.RequestContext;
import org.locsip.container.transport.SipTransport;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/**
 * Makes an untrusted sender's NOTIFYs go to the socket that its SUBSCRIBE came from, whatever
 * Contact and Record-Route say. So it cannot aim the server at another host, and is reached behind
 * a NAT.
 */
final class ReturnPath {
  private static final Pattern USER_PART = Pattern.compile("(?i)sips?:([\\w.!~*'()&=+$%-]+@)");

  private ReturnPath() {}

  /**
   * Rewrites the request's headers.
   *
   * @param inCluster another node may serve the dialog, and cannot use this node's connection. So
   *     there, a sender on TCP may name the port at which it listens, on its own address. So may
   *     one on TLS whose request has been relayed
   */
  static void toSource(SipServletRequest request, RequestContext context, boolean inCluster)
      throws SipRefusal {
    SipHeaders headers = SipHeaders.of(request);
    NextHop source = context.sourceHop();
    List<String> routes = headers.all("Record-Route");
    if (request.isInitial()
        && !routes.isEmpty()
        && leadsTo(source, NextHop.find("sip:any", routes))) {
      return; // The sender is a proxy, and stays in the dialog.
    }
    context.rewrite("Record-Route", List.of());
    List<String> contacts = new ArrayList<>();
    // Only the dialog knows whether that proxy is in its route. The Contact that it has is safe.
    if (request.isInitial() || !headers.cameThroughAProxy()) {
      for (String contact : headers.all("Contact")) {
        Optional<NextHop> named = NextHop.find(HeaderValue.parse(contact).uri(), List.of());
        boolean mayListen =
            source.transport() == SipTransport.TCP
                ? inCluster
                : context.isRelayed()
                    && source.needsTls()
                    && named.filter(NextHop::needsTls).isPresent();
        boolean ownListener =
            mayListen && named.filter(hop -> hop.host().equals(source.host())).isPresent();
        contacts.add(ownListener || leadsTo(source, named) ? contact : movedTo(source, contact));
      }
    }
    context.rewrite("Contact", contacts);
  }

  /** Keeps the user part, by which a phone finds its account, and the feature tags. */
  private static String movedTo(NextHop source, String contact) throws SipRefusal {
    String uri = HeaderValue.parse(contact).uri();
    if (NextHop.find(uri, List.of()).filter(NextHop::needsTls).isPresent() && !source.needsTls()) {
      throw new SipRefusal(400, "this Contact needs TLS, but the request came without it");
    }
    Matcher user = USER_PART.matcher(uri);
    String transport = String.valueOf(source.transport()).toLowerCase(Locale.ROOT);
    String userPart = user.lookingAt() ? user.group(1) : "";
    return HeaderValue.withUri(
        contact,
        "sip:%s%s:%s;transport=%s".formatted(userPart, source.host(), source.port(), transport));
  }

  /** With an address and no port or transport, a URI means 5060 and UDP (RFC 3263 4). */
  private static boolean leadsTo(NextHop source, Optional<NextHop> named) {
    return named
        .filter(
            hop -> {
              SipTransport transport = hop.transport() == null ? SipTransport.UDP : hop.transport();
              int port = hop.port() < 0 ? transport.defaultPort() : hop.port();
              return source.equals(new NextHop(hop.host(), port, transport, false));
            })
        .isPresent();
  }
}
