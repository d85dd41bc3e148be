package org.locsip.client.transport;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** The handshake with a SIP server, and the check of its name (RFC 5922 7). */
final class Tls {
  private static final int DNS_NAME = 2;
  private static final int URI = 6;
  private static final int IP_ADDRESS = 7;

  private Tls() {}

  /** Without a context, the JVM's default one says whom to trust. */
  static Socket secure(Socket connected, Destination to, @Nullable SSLContext context)
      throws IOException {
    try {
      String host = to.host().replaceAll("^\\[|]$|\\.$", "");
      SSLSocket socket =
          (SSLSocket)
              (context == null ? SSLContext.getDefault() : context)
                  .getSocketFactory()
                  .createSocket(connected, host, to.address().getPort(), true);
      socket.setEnabledProtocols(
          Stream.of(socket.getEnabledProtocols())
              .filter(List.of("TLSv1.3", "TLSv1.2")::contains)
              .toArray(String[]::new));
      socket.startHandshake();
      X509Certificate certificate = (X509Certificate) socket.getSession().getPeerCertificates()[0];
      if (!names(certificate.getSubjectAlternativeNames(), host)) {
        throw new SSLPeerUnverifiedException("its certificate does not name " + host);
      }
      return socket;
    } catch (GeneralSecurityException e) {
      throw new SSLException(e.getMessage(), e);
    }
  }

  /** The web's rules do not fit: SIP has no wildcards, and a URI may name the domain. */
  private static boolean names(@Nullable Collection<List<?>> alternativeNames, String host)
      throws IOException {
    boolean isAddress = host.matches(".*:.*|[\\d.]+");
    for (List<?> entry : alternativeNames == null ? List.<List<?>>of() : alternativeNames) {
      if (entry.get(0) instanceof Integer kind && entry.get(1) instanceof String name) {
        boolean same =
            switch (kind) {
              case DNS_NAME -> !isAddress && name.equalsIgnoreCase(host);
              // One with a user part names a person, who does not speak for the domain.
              case URI ->
                  name.replaceFirst("(:\\d+)?(;[^@]*)?$", "").equalsIgnoreCase("sip:" + host);
              case IP_ADDRESS ->
                  isAddress && InetAddress.getByName(name).equals(InetAddress.getByName(host));
              default -> false;
            };
        if (same) {
          return true;
        }
      }
    }
    return false;
  }
}
