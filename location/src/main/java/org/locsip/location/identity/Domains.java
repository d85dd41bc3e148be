package org.locsip.location.identity;

import java.net.IDN;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads a domain from a document, for comparison with {@link UserId#domain}. */
public final class Domains {
  private static final Pattern HOST = Pattern.compile("[a-z0-9._-]++(?<!\\.)|\\[[0-9a-f:.]++]");

  /** RFC 1035 2.3.4. Normalizing a name takes quadratic time in its accents. */
  private static final int MAX_LENGTH = 255;

  private Domains() {}

  /** RFC 4745 7.1.3: without percent-encoding, and in ASCII. Empty if it is no domain name. */
  public static Optional<String> parse(String text) {
    try {
      return PercentEncoding.decode(text.strip())
          .filter(name -> name.length() <= MAX_LENGTH)
          .map(name -> Users.canonicalHost(IDN.toASCII(name)))
          .filter(HOST.asMatchPredicate());
    } catch (IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }
}
