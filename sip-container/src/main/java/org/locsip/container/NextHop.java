package org.locsip.container;

import gov.nist.javax.sip.address.GenericURI;
import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.parser.AddressParser;
import java.text.ParseException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.Hosts;
import org.locsip.container.transport.SipTransport;

/**
 * Where a request goes first: its first route, or else the remote target.
 *
 * @param host over TLS, also the name that the server there must prove
 * @param port negative where the URI leaves it to DNS
 * @param transport null where the URI leaves it to DNS
 * @param sips whether a sips URI asks for TLS all the way
 */
public record NextHop(String host, int port, @Nullable SipTransport transport, boolean sips) {

  /**
   * Picks the hop by RFC 3261 8.1.2 and 12.2.1.1. A tel or pres target needs a route.
   *
   * @throws ParseException if no request could be sent there, with the reason
   */
  public static NextHop of(String remoteTarget, List<String> routeSet) throws ParseException {
    GenericURI target = anyUri("<" + remoteTarget + ">");
    return of(target, routeSet.isEmpty() ? target : anyUri(routeSet.get(0)));
  }

  /** The same, but empty if no request could be sent there. */
  public static Optional<NextHop> find(String remoteTarget, List<String> routeSet) {
    try {
      return Optional.of(of(remoteTarget, routeSet));
    } catch (ParseException e) {
      return Optional.empty();
    }
  }

  static NextHop of(GenericURI target, GenericURI nearest) throws ParseException {
    if (!target.isSipURI() && !target.getScheme().matches("(?i)tel|pres")) {
      throw new ParseException("not a SIP URI: " + target, 0);
    }
    if (!(nearest instanceof SipUri first)) {
      throw new ParseException("not a SIP URI: <" + nearest + ">", 0);
    }
    if (first.getPort() == 0 || first.getPort() > 65_535) {
      throw new ParseException("port " + first.getPort() + " does not exist", 0);
    }
    boolean sips = first.isSecure() || (target instanceof SipUri sip && sip.isSecure());
    return new NextHop(
        Hosts.canonical(first.getMAddrParam() == null ? first.getHost() : first.getMAddrParam()),
        first.getPort(),
        transport(first.getTransportParam(), sips),
        sips);
  }

  public boolean needsTls() {
    return transport == SipTransport.TLS;
  }

  private static @Nullable SipTransport transport(@Nullable String parameter, boolean sips)
      throws ParseException {
    if (parameter == null) {
      return sips ? SipTransport.TLS : null;
    }
    String name = parameter.toUpperCase(Locale.ROOT);
    if (!name.equals("UDP") && !name.equals("TCP") && !name.equals("TLS")) {
      throw new ParseException("transport " + name + " is not served", 0);
    }
    if (sips && name.equals("UDP")) {
      throw new ParseException("a sips URI needs TLS, not UDP", 0);
    }
    return sips ? SipTransport.TLS : SipTransport.valueOf(name);
  }

  /** The URI in a name-addr such as {@code <sip:proxy.example.com;lr>}. */
  static SipUri uri(String address) throws ParseException {
    if (anyUri(address) instanceof SipUri sip) {
      return sip;
    }
    throw new ParseException("not a SIP URI: " + address, 0);
  }

  static GenericURI anyUri(String address) throws ParseException {
    try {
      return (GenericURI) new AddressParser(address + "\n").address(true).getURI();
    } catch (RuntimeException e) {
      throw (ParseException) new ParseException("malformed URI: " + address, 0).initCause(e);
    }
  }
}
