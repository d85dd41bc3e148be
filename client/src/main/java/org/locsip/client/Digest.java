package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import gov.nist.javax.sip.header.AuthenticationHeader;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Answers one Digest challenge (RFC 3261 22.4, RFC 8760), as often as its nonce is accepted.
 * JAIN-SIP's own helper knows only MD5, and sends a constant client nonce.
 */
final class Digest {
  private static final Map<String, String> HASHES =
      Map.of("MD5", "MD5", "SHA-256", "SHA-256", "SHA-512-256", "SHA-512/256");

  record Login(String user, String password) {
    @Override
    public String toString() {
      return user;
    }
  }

  private final String header;
  private final AuthenticationHeader challenge;
  private final Login login;
  private int count;

  private Digest(String header, AuthenticationHeader challenge, Login login) {
    this.header = header;
    this.challenge = challenge;
    this.login = login;
  }

  /** For the first challenge of a 401 or 407 that can be answered. */
  static Optional<Digest> of(RequestResult answer, Login login) {
    if (!answer.isChallenge()) {
      return Optional.empty();
    }
    boolean proxy = answer.status() == 407;
    Iterator<?> offers = answer.parsedHeaders(proxy ? "Proxy-Authenticate" : "WWW-Authenticate");
    while (offers.hasNext()) {
      if (offers.next() instanceof AuthenticationHeader offer && canAnswer(offer)) {
        return Optional.of(new Digest((proxy ? "Proxy-" : "") + "Authorization", offer, login));
      }
    }
    return Optional.empty();
  }

  String name() {
    return header;
  }

  /** Whether only the nonce was wrong with the last answer, and not the password. */
  boolean isStale() {
    return challenge.isStale();
  }

  String header(String method, String uri) {
    String cnonce = RequestSeries.newId();
    String nc = String.format(Locale.ROOT, "%08x", ++count);
    String secret = hash(login.user(), challenge.getRealm(), login.password());
    boolean counted = challenge.getQop() != null;
    String response =
        counted
            ? hash(secret, challenge.getNonce(), nc, cnonce, "auth", hash(method, uri))
            : hash(secret, challenge.getNonce(), hash(method, uri));
    return "%s: Digest username=\"%s\", realm=\"%s\", nonce=\"%s\", uri=\"%s\", response=\"%s\""
            .formatted(
                header, login.user(), challenge.getRealm(), challenge.getNonce(), uri, response)
        + (", algorithm=" + algorithm(challenge))
        + (challenge.getOpaque() == null ? "" : ", opaque=\"" + challenge.getOpaque() + '"')
        + (counted ? ", qop=auth, nc=" + nc + ", cnonce=\"" + cnonce + '"' : "");
  }

  private static boolean canAnswer(AuthenticationHeader offer) {
    return "Digest".equalsIgnoreCase(offer.getScheme())
        && offer.getRealm() != null
        && offer.getNonce() != null
        && HASHES.containsKey(algorithm(offer))
        && (offer.getQop() == null
            || Arrays.asList(offer.getQop().split("\\s*,\\s*")).contains("auth"));
  }

  private static String algorithm(AuthenticationHeader offer) {
    return Objects.requireNonNullElse(offer.getAlgorithm(), "MD5").toUpperCase(Locale.ROOT);
  }

  private String hash(String... fields) {
    try {
      MessageDigest hash = MessageDigest.getInstance(HASHES.get(algorithm(challenge)));
      return HexFormat.of().formatHex(hash.digest(String.join(":", fields).getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
