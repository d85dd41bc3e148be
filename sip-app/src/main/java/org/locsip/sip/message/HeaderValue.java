package org.locsip.sip.message;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.HeaderSyntax;

/**
 * One item of a header, such as {@code presence;id=7} or {@code "Bob" <sip:bob@example.com>;tag=x}
 * (RFC 3261 7.3.1).
 *
 * @param parameters by lower-case name, unquoted; one without a value has the empty string
 */
public record HeaderValue(String value, Map<String, String> parameters) {

  public static HeaderValue parse(String text) {
    List<String> pieces = HeaderSyntax.split(text, ';');
    if (pieces.size() == 1) {
      return new HeaderValue(pieces.get(0), Map.of());
    }
    Map<String, String> parameters = new HashMap<>();
    for (String piece : pieces.subList(1, pieces.size())) {
      int equals = piece.indexOf('=');
      String name = equals < 0 ? piece : piece.substring(0, equals).strip();
      String value = equals < 0 ? "" : unquote(piece.substring(equals + 1).strip());
      parameters.putIfAbsent(name.toLowerCase(Locale.ROOT), value);
    }
    return new HeaderValue(pieces.get(0), parameters);
  }

  /** The value as a token or media type, whose case means nothing. */
  public String token() {
    return value.toLowerCase(Locale.ROOT);
  }

  /** The URI of an address. A display name, whatever it holds, is not part of it. */
  public String uri() {
    int open = value.lastIndexOf('<');
    return open >= 0 && value.endsWith(">") ? value.substring(open + 1, value.length() - 1) : value;
  }

  /** The text of an address with another URI, and the same header parameters. */
  public static String withUri(String address, String uri) {
    List<String> pieces = new ArrayList<>(HeaderSyntax.split(address, ';'));
    pieces.set(0, "<" + uri + ">");
    return String.join(";", pieces);
  }

  public @Nullable String parameter(String name) {
    return parameters.get(name);
  }

  /** The seconds that a header's value or a parameter begins with, or null if there are none. */
  public static @Nullable Duration seconds(@Nullable String text) {
    int digits = text == null ? 0 : digits(text);
    return text == null || digits == 0 || digits > 10
        ? null
        : Duration.ofSeconds(Long.parseLong(text, 0, digits, 10));
  }

  /** How many digits the text begins with. */
  static int digits(String text) {
    int count = 0;
    while (count < text.length() && text.charAt(count) >= '0' && text.charAt(count) <= '9') {
      count++;
    }
    return count;
  }

  private static String unquote(String text) {
    return text.length() >= 2 && text.startsWith("\"") && text.endsWith("\"")
        ? text.substring(1, text.length() - 1).replaceAll("\\\\(.)", "$1")
        : text;
  }
}
