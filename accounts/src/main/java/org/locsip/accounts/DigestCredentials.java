package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Digest Authorization header (RFC 7616 3.4). Its {@code uri} is left out: the response is always
 * checked against the request's own, so credentials that were made for another URI fail.
 *
 * @param nonceCount as it was written; empty without {@code qop}, as in RFC 2069
 */
record DigestCredentials(
    String username,
    String realm,
    DigestAlgorithm algorithm,
    String nonce,
    String nonceCount,
    String clientNonce,
    String response) {
  private static final String SCHEME = "Digest ";
  private static final Pattern PARAMETER =
      Pattern.compile(
          "\\G[\\s,]*+([\\w-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^\\s,\"]*+))\\s*+(?:,|$)");
  private static final Pattern NONCE_COUNT = Pattern.compile("\\p{XDigit}{1,8}");

  /** Empty if the header is of another scheme, is malformed, or answers no challenge. */
  static Optional<DigestCredentials> parse(String header, String requestUri) {
    if (!header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return Optional.empty();
    }
    // curl does not escape the quotes of an XCAP selector.
    String text = header.substring(SCHEME.length()).replace('"' + requestUri + '"', "\"\"");
    Map<String, String> fields = new HashMap<>();
    for (Matcher found = PARAMETER.matcher(text); found.find(); ) {
      String value = found.group(2) == null ? found.group(3) : found.group(2);
      fields.putIfAbsent(found.group(1).toLowerCase(Locale.ROOT), value);
    }
    String qop = fields.get("qop");
    String count = qop == null ? "" : fields.getOrDefault("nc", "");
    String nonce = fields.getOrDefault("nonce", "");
    if (nonce.isEmpty()
        || (qop != null && !(qop.equals("auth") && NONCE_COUNT.matcher(count).matches()))) {
      return Optional.empty();
    }
    return DigestAlgorithm.named(fields.getOrDefault("algorithm", "MD5"))
        .map(
            algorithm ->
                new DigestCredentials(
                    fields.getOrDefault("username", ""),
                    fields.getOrDefault("realm", ""),
                    algorithm,
                    nonce,
                    count,
                    fields.getOrDefault("cnonce", ""),
                    fields.getOrDefault("response", "").toLowerCase(Locale.ROOT)));
  }

  /** Which use of its nonce this is. Without a count, a nonce is valid once. */
  long count() {
    return nonceCount.isEmpty() ? 1 : Long.parseLong(nonceCount, 16);
  }

  /** Whether the response was made from this H(A1), for this request (RFC 7616 3.4.1). */
  boolean proves(String passwordHash, String method, String requestUri) {
    String request = algorithm.hash(method, requestUri);
    String expected =
        nonceCount.isEmpty()
            ? algorithm.hash(passwordHash, nonce, request)
            : algorithm.hash(passwordHash, nonce, nonceCount, clientNonce, "auth", request);
    return MessageDigest.isEqual(expected.getBytes(UTF_8), response.getBytes(UTF_8));
  }
}
