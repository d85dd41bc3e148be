package org.locsip.container.transport;

import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the other end of a TLS connection has proved, by its certificate's subjectAltName. The
 * common name and wildcards prove nothing.
 *
 * @param domains the SIP domains that it speaks for (RFC 5922 7.1)
 * @param hosts those, and its other host names and addresses
 * @param emergencyClient the certificate's subject, if the emergency authorities' CA has issued it
 */
public record CertifiedNames(
    Set<String> domains, Set<String> hosts, @Nullable String emergencyClient) {
  public static final CertifiedNames NONE = new CertifiedNames(Set.of(), Set.of(), null);

  private static final int DNS_NAME = 2;
  private static final int URI = 6;
  private static final int IP_ADDRESS = 7;

  /** A URI with a user part names a person, who does not speak for the domain. */
  private static final Pattern DOMAIN_URI =
      Pattern.compile("(?i)sip:([a-z0-9._-]+)(:\\d+)?(;[^@]*)?");

  static CertifiedNames of(X509Certificate certificate) throws CertificateParsingException {
    Collection<List<?>> entries = certificate.getSubjectAlternativeNames();
    Set<String> uris = new HashSet<>();
    Set<String> dnsNames = new HashSet<>();
    Set<String> hosts = new HashSet<>();
    for (List<?> entry : entries == null ? List.<List<?>>of() : entries) {
      if (entry.get(0) instanceof Integer kind && entry.get(1) instanceof String name) {
        Matcher uri = DOMAIN_URI.matcher(name);
        if (kind == URI && uri.matches()) {
          uris.add(Hosts.canonical(uri.group(1)));
        } else if (kind == DNS_NAME) {
          dnsNames.add(Hosts.canonical(name));
        } else if (kind == IP_ADDRESS) {
          hosts.add(Hosts.canonical(name));
        }
      }
    }
    hosts.addAll(uris);
    hosts.addAll(dnsNames);
    return new CertifiedNames(
        Set.copyOf(uris.isEmpty() ? dnsNames : uris), Set.copyOf(hosts), null);
  }

  public boolean include(String host) {
    return hosts.contains(Hosts.canonical(host));
  }
}
