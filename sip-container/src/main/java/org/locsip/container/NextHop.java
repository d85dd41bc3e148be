package org.locsip.container;

import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.parser.AddressParser;
import java.text.ParseException;
import java.util.List;
import java.util.Locale;
import org.locsip.container.transport.Transport;

/** Where a request in a dialog goes first: its first route, or else the remote target. */
public record NextHop(String host, int port, Transport transport) {

  /**
   * Picks the hop by RFC 3261 12.2.1.1.
   *
   * @throws ParseException if this server could not send there, with the reason
   */
  public static NextHop of(String remoteTarget, List<String> routeSet) throws ParseException {
    SipUri target = uri("<" + remoteTarget + ">");
    SipUri first = routeSet.isEmpty() ? target : uri(routeSet.get(0));
    String transport =
        first.getTransportParam() == null
            ? "UDP"
            : first.getTransportParam().toUpperCase(Locale.ROOT);
    if (target.isSecure() || first.isSecure()) {
      throw new ParseException("a sips URI needs TLS, which is not served", 0);
    }
    if (!transport.equals("UDP") && !transport.equals("TCP")) {
      throw new ParseException("transport " + transport + " is not served", 0);
    }
    if (first.getPort() == 0 || first.getPort() > 65_535) {
      throw new ParseException("port " + first.getPort() + " does not exist", 0);
    }
    return new NextHop(
        first.getMAddrParam() == null ? first.getHost() : first.getMAddrParam(),
        first.getPort() < 0 ? 5060 : first.getPort(),
        Transport.valueOf(transport));
  }

  /** The URI in a name-addr such as {@code <sip:proxy.example.com;lr>}. */
  static SipUri uri(String address) throws ParseException {
    if (new AddressParser(address + "\n").address(true).getURI() instanceof SipUri sip) {
      return sip;
    }
    throw new ParseException("not a SIP URI: " + address, 0);
  }
}
