package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ctc.wstx.io.WstxInputData;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Fits text into the lexical spaces of XML Schema's types. */
final class Lexical {

  private static final int MAX_LANGUAGE_LENGTH = 64;
  private static final Pattern LANGUAGE = Pattern.compile("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*");
  private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]*+:");
  private static final Pattern AUTHORITY =
      Pattern.compile(
          "//(?:[\\w.~!$&'()*+,;=:-]*+@)?(?:[\\w.~-]++|\\[[0-9a-fA-F:.]++])(?::\\d{1,5})?(?![^/?#])");
  private static final String URI_MARKS = "-._~!$&'()*+,;=:@/?";
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private Lexical() {}

  /** An {@code xs:token}: each run of white space becomes one space. */
  static String token(String text) {
    StringBuilder token = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!isSpace(c)) {
        token.append(c);
      } else if (i > 0 && !isSpace(text.charAt(i - 1))) {
        token.append(' ');
      }
    }
    return token.toString().strip();
  }

  /** No-break spaces come with pasted text, and would keep equal addresses from matching. */
  private static boolean isSpace(char c) {
    return c <= ' ' || c == '\u00A0' || c == '\u2007' || c == '\u202F';
  }

  /** An {@code xs:language}, also from a locale such as {@code en_US}; null if it is neither. */
  static @Nullable String language(@Nullable String text) {
    if (text == null || text.length() > MAX_LANGUAGE_LENGTH) {
      return null;
    }
    String tag = text.strip().replace('_', '-');
    return LANGUAGE.matcher(tag).matches() ? tag : null;
  }

  static boolean isCountry(String text) {
    return text.length() == 2 && text.chars().allMatch(c -> c >= 'A' && c <= 'Z');
  }

  /** Whether this can be an element's or attribute's local name in every edition of XML 1.0. */
  static boolean isName(String text) {
    return text.length() <= Namespaces.MAX_LENGTH
        && !text.isEmpty()
        && WstxInputData.findIllegalNameChar(text, true, false) < 0;
  }

  static boolean isAbsoluteUri(String text) {
    return SCHEME.matcher(text).lookingAt() && uri(text).equals(text);
  }

  /** A namespace without the padding that even RFC 4119's example has. */
  static String namespace(String text) {
    return text.length() > Namespaces.MAX_LENGTH ? text : text.strip();
  }

  /**
   * An {@code xs:anyURI}: whatever RFC 3986 does not allow in its place is percent-encoded. That
   * includes the brackets of an IPv6 host in a SIP URI, which has no authority part.
   */
  static String uri(String text) {
    String given = text.strip();
    Matcher scheme = SCHEME.matcher(given);
    int start = scheme.lookingAt() ? scheme.end() : 0;
    // Characters that would make the first segment look like a scheme or a broken authority.
    String reserved = start == 0 ? ":" : "";
    if (given.startsWith("//", start)) {
      Matcher authority = AUTHORITY.matcher(given).region(start, given.length());
      boolean valid = authority.lookingAt();
      start = valid ? authority.end() : start + 2;
      reserved = valid ? "" : ":@";
    }
    StringBuilder uri = new StringBuilder(given.length()).append(given, 0, start);
    byte[] rest = given.substring(start).getBytes(UTF_8);
    int firstSegment = 0;
    while (firstSegment < rest.length && "/?#".indexOf(rest[firstSegment]) < 0) {
      firstSegment++;
    }
    boolean inFragment = false;
    for (int i = 0; i < rest.length; i++) {
      char c = (char) (rest[i] & 0xFF);
      boolean allowed =
          switch (c) {
            case '%' ->
                i + 2 < rest.length
                    && HexFormat.isHexDigit(rest[i + 1])
                    && HexFormat.isHexDigit(rest[i + 2]);
            case '#' -> !inFragment;
            default ->
                (c < 0x80 && Character.isLetterOrDigit(c))
                    || (URI_MARKS.indexOf(c) >= 0
                        && (i >= firstSegment || reserved.indexOf(c) < 0));
          };
      inFragment |= c == '#';
      if (allowed) {
        uri.append(c);
      } else {
        uri.append('%').append(HEX.toHexDigits(rest[i]));
      }
    }
    return uri.toString();
  }
}
