package org.locsip.enablers.diameter;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.function.Predicate;
import javax.net.ssl.SSLContext;

/**
 * How the connections to Diameter peers are protected (RFC 6733 13).
 *
 * @param tls for each peer that speaks TLS, our certificate and the CAs that may certify the peer
 * @param safeWithoutTls the addresses to which keys may travel over plain TCP
 */
public record Security(
    Map<InetSocketAddress, SSLContext> tls, Predicate<InetAddress> safeWithoutTls) {}
