package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import gov.nist.javax.sip.header.AuthenticationHeader;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Answers one Digest challenge (RFC 3261 22.4, RFC 8760), as often as its nonce is accepted. With
 * AKA, the SIM's response is the password (RFC 3310). JAIN-SIP's own helper knows only MD5, and
 * sends a constant client nonce.
 */
final class Digest {
  private static final Map<String, String> HASHES =
      Map.of("MD5", "MD5", "SHA-256", "SHA-256", "SHA-512-256", "SHA-512/256");
  private static final String AKA = "AKAv1-";
  private static final int RAND_BYTES = 16;
  private static final int AUTN_BYTES = 16;

  private final String header;
  private final AuthenticationHeader challenge;
  private final String user;

  /** A password is treated like a SIM's response. */
  private final Sim.Result secret;

  private int count;

  private Digest(String header, AuthenticationHeader challenge, String user, Sim.Result secret) {
    this.header = header;
    this.challenge = challenge;
    this.user = user;
    this.secret = secret;
  }

  /** For the first challenge of a 401 or 407 that can be answered. It may wait for the SIM. */
  static Optional<Digest> of(RequestResult answer, Credentials credentials) throws IOException {
    boolean proxy = answer.status() == 407;
    Iterator<?> offers = answer.parsedHeaders(proxy ? "Proxy-Authenticate" : "WWW-Authenticate");
    while (offers.hasNext()) {
      if (offers.next() instanceof AuthenticationHeader offer && canAnswer(offer, credentials)) {
        Sim.Result secret =
            credentials instanceof Credentials.Password password
                ? new Sim.Accepted(password.password().getBytes(UTF_8))
                : ask(((Credentials.Card) credentials).sim(), offer.getNonce());
        String name = (proxy ? "Proxy-" : "") + "Authorization";
        return Optional.of(new Digest(name, offer, credentials.user(), secret));
      }
    }
    return Optional.empty();
  }

  /** RFC 3310 3.2: the nonce is RAND, AUTN and whatever else the server likes. */
  private static Sim.Result ask(Sim sim, String nonce) throws IOException {
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(nonce);
    } catch (IllegalArgumentException e) {
      return new Sim.MacFailure();
    }
    return bytes.length < RAND_BYTES + AUTN_BYTES
        ? new Sim.MacFailure()
        : Objects.requireNonNull(
            sim.authenticate(
                Arrays.copyOf(bytes, RAND_BYTES),
                Arrays.copyOfRange(bytes, RAND_BYTES, RAND_BYTES + AUTN_BYTES)));
  }

  /** What names the private identity before any challenge (3GPP TS 24.229 5.1.1.2.2). */
  static String unchallenged(String user, String realm, String uri) {
    return fields("Authorization", user, realm, "", uri, "");
  }

  String name() {
    return header;
  }

  /** Whether only the nonce was wrong with the last answer, and not the password. */
  boolean isStale() {
    return challenge.isStale();
  }

  /** False if it only tells the network that the SIM has not taken the challenge. */
  boolean isProof() {
    return secret instanceof Sim.Accepted;
  }

  boolean isMacFailure() {
    return secret instanceof Sim.MacFailure;
  }

  String header(String method, String uri) {
    String cnonce = RequestSeries.newId();
    String nc = String.format(Locale.ROOT, "%08x", ++count);
    // RFC 3310 3.4: with AUTS the password is empty.
    byte[] password = secret instanceof Sim.Accepted accepted ? accepted.res() : new byte[0];
    String ha1 = hash(password, user, challenge.getRealm(), "");
    String ha2 = hash(method, uri);
    boolean counted = challenge.getQop() != null;
    String response =
        counted
            ? hash(ha1, challenge.getNonce(), nc, cnonce, "auth", ha2)
            : hash(ha1, challenge.getNonce(), ha2);
    // TS 24.229 5.1.1.5.3: a network that has failed its MAC gets an empty response.
    String shown = isMacFailure() ? "" : response;
    return fields(header, user, challenge.getRealm(), challenge.getNonce(), uri, shown)
        + (", algorithm=" + (isAka(challenge) ? AKA : "") + hashName(challenge))
        + (secret instanceof Sim.OutOfSync late
            ? ", auts=\"" + Base64.getEncoder().encodeToString(late.auts()) + '"'
            : "")
        + (challenge.getOpaque() == null ? "" : ", opaque=\"" + challenge.getOpaque() + '"')
        + (counted ? ", qop=auth, nc=" + nc + ", cnonce=\"" + cnonce + '"' : "");
  }

  private static String fields(
      String header, String user, String realm, String nonce, String uri, String response) {
    return "%s: Digest username=\"%s\", realm=\"%s\", nonce=\"%s\", uri=\"%s\", response=\"%s\""
        .formatted(header, user, realm, nonce, uri, response);
  }

  private static boolean canAnswer(AuthenticationHeader offer, Credentials credentials) {
    return "Digest".equalsIgnoreCase(offer.getScheme())
        && offer.getRealm() != null
        && offer.getNonce() != null
        && isAka(offer) == credentials instanceof Credentials.Card
        && HASHES.containsKey(hashName(offer))
        && (offer.getQop() == null
            || Arrays.asList(offer.getQop().split("\\s*,\\s*")).contains("auth"));
  }

  private static boolean isAka(AuthenticationHeader offer) {
    return AKA.regionMatches(true, 0, String.valueOf(offer.getAlgorithm()), 0, AKA.length());
  }

  private static String hashName(AuthenticationHeader offer) {
    return Objects.requireNonNullElse(offer.getAlgorithm(), "MD5")
        .substring(isAka(offer) ? AKA.length() : 0)
        .toUpperCase(Locale.ROOT);
  }

  private String hash(String... fields) {
    return hash(new byte[0], fields);
  }

  /** Of the fields with colons between them, followed by these bytes, which need not be text. */
  private String hash(byte[] tail, String... fields) {
    try {
      MessageDigest hash = MessageDigest.getInstance(HASHES.get(hashName(challenge)));
      hash.update(String.join(":", fields).getBytes(UTF_8));
      return HexFormat.of().formatHex(hash.digest(tail));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
