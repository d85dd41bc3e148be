package org.locsip.location.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The percent-encoding of URIs (RFC 3986 2.1), in UTF-8. The JDK's URLEncoder and URLDecoder are
 * for forms: they would turn the plus of {@code tel:+1} into a space.
 */
public final class PercentEncoding {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final Pattern STRAY_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");
  private static final Pattern ILLEGAL =
      Pattern.compile("[^\\w.~!$&'()*+,;=:@/?%-]|" + STRAY_PERCENT.pattern());

  private PercentEncoding() {}

  /** Encodes whatever may not stand in one segment of a path. */
  public static String encode(String segment) {
    return encode(segment, "!$&'()*+,;=:@");
  }

  /** Encodes all but the unreserved characters (2.3) and those in {@code alsoPlain}. */
  public static String encode(String text, String alsoPlain) {
    return encode(text.getBytes(UTF_8), alsoPlain);
  }

  static String encode(byte[] octets, String alsoPlain) {
    StringBuilder encoded = new StringBuilder(octets.length);
    for (byte octet : octets) {
      if (isPlain(octet, alsoPlain)) {
        encoded.append((char) octet);
      } else {
        encoded.append('%').append(HEX.toHexDigits(octet));
      }
    }
    return encoded.toString();
  }

  /** Encodes what may not stand in a path or a query. The escapes that are there already stay. */
  public static String encodeIllegal(String uri) {
    return ILLEGAL.matcher(uri).replaceAll(found -> encode(found.group(), ""));
  }

  /**
   * Empty if an escape is broken, or the result is not UTF-8. Other characters may be unencoded.
   */
  public static Optional<String> decode(String text) {
    if (STRAY_PERCENT.matcher(text).find()) {
      return Optional.empty();
    }
    try {
      return Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(octets(text))).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  /** A broken escape stays as it is, and what is not UTF-8 becomes U+FFFD. */
  public static String decodeLeniently(String text) {
    return new String(octets(text), UTF_8);
  }

  static byte[] octets(String text) {
    byte[] input = text.getBytes(UTF_8);
    ByteArrayOutputStream octets = new ByteArrayOutputStream(input.length);
    for (int i = 0; i < input.length; i++) {
      if (input[i] == '%'
          && i + 2 < input.length
          && HexFormat.isHexDigit(input[i + 1])
          && HexFormat.isHexDigit(input[i + 2])) {
        octets.write(
            HexFormat.fromHexDigit(input[i + 1]) * 16 + HexFormat.fromHexDigit(input[i + 2]));
        i += 2;
      } else {
        octets.write(input[i]);
      }
    }
    return octets.toByteArray();
  }

  static boolean isPlain(int c, String alsoPlain) {
    return c > 0
        && c < 128
        && (Character.isLetterOrDigit(c) || "-._~".indexOf(c) >= 0 || alsoPlain.indexOf(c) >= 0);
  }
}
