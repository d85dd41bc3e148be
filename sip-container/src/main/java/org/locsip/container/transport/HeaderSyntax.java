package org.locsip.container.transport;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The grammar that all header values share (RFC 3261 7.3.1). */
public final class HeaderSyntax {
  private HeaderSyntax() {}

  /** Splits at each separator that is outside quotes and angle brackets. */
  public static List<String> split(String text, char separator) {
    if (text.indexOf(separator) < 0) {
      return List.of(text.strip());
    }
    List<String> pieces = new ArrayList<>();
    boolean quoted = false;
    boolean bracketed = false;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (quoted && c == '\\') {
        i++;
      } else if (c == '"' && !bracketed) {
        quoted = !quoted;
      } else if (!quoted && (c == '<' || c == '>')) {
        bracketed = c == '<';
      } else if (c == separator && !quoted && !bracketed) {
        pieces.add(text.substring(start, i).strip());
        start = i + 1;
      }
    }
    pieces.add(text.substring(start).strip());
    return pieces;
  }

  /** The value of a header's parameter as it was written; the empty string for a flag. */
  public static @Nullable String parameter(String header, String name) {
    return parameter(split(header, ';'), name);
  }

  /** The same, for a header that has been split at its semicolons. */
  public static @Nullable String parameter(List<String> pieces, String name) {
    for (int i = 1; i < pieces.size(); i++) {
      String value = valueIfNamed(pieces.get(i), name);
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  /** The value in {@code name=value}, or null if the parameter has another name. */
  public static @Nullable String valueIfNamed(String parameter, String name) {
    if (!parameter.regionMatches(true, 0, name, 0, name.length())) {
      return null;
    }
    String rest = parameter.substring(name.length()).strip();
    if (rest.startsWith("=")) {
      return rest.substring(1).strip();
    }
    return rest.isEmpty() ? rest : null;
  }

  static boolean hasControlCharacter(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' && c != '\t') {
        return true;
      }
    }
    return false;
  }
}
