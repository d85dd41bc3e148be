package org.locsip.container.transaction;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.HeaderSyntax;

/**
 * A new PUBLISH or SUBSCRIBE, scanned for just the headers that a 503 needs. Under overload most
 * requests are refused, and parsing them would take time from the rest.
 *
 * <p>Only the usual syntax is recognized. Any other, such as a compact or folded header, is left to
 * the full parser.
 *
 * @param via the value of the first Via line
 * @param echoed the lines that a response repeats, other than that one and To
 */
@SuppressWarnings("ArrayRecordComponent")
record UnparsedRequest(String method, String via, String to, byte[] echoed) {
  private static final List<String> METHODS = List.of("PUBLISH", "SUBSCRIBE");

  private enum Name {
    VIA,
    FROM,
    TO,
    CALL_ID,
    CSEQ,
    CONTENT_LENGTH,
    SIP_IF_MATCH,
    PRIORITY;

    private static final Name[] ALL = values();
    private static final Set<Name> REQUIRED = EnumSet.of(VIA, FROM, TO, CALL_ID, CSEQ);

    private final String text = name().replace('_', '-');

    static @Nullable Name of(byte[] bytes, int from, int to) {
      for (Name name : ALL) {
        if (name.isAt(bytes, from, to)) {
          return name;
        }
      }
      return null;
    }

    private boolean isAt(byte[] bytes, int from, int to) {
      // ASCII's upper and lower case differ only in bit 0x20.
      boolean same = to - from == text.length();
      for (int i = 0; same && i < text.length(); i++) {
        same = (bytes[from + i] | ' ') == (text.charAt(i) | ' ');
      }
      return same;
    }
  }

  /** Null if the request is exempt from refusal, or needs the full parser. */
  static @Nullable UnparsedRequest skim(byte[] bytes) {
    int at = nextLine(bytes, 0);
    String method = at < 0 ? "" : text(bytes, 0, nameEnd(bytes, 0));
    if (!METHODS.contains(method) || bytes[method.length()] != ' ') {
      return null;
    }
    byte[] echoed = new byte[256];
    int length = 0;
    String via = "";
    String to = "";
    String declared = "";
    String priority = null;
    Set<Name> seen = EnumSet.noneOf(Name.class);
    for (int next = nextLine(bytes, at); next != at + 2; at = next, next = nextLine(bytes, at)) {
      int colon = next < 0 ? at : nameEnd(bytes, at);
      // A shorter name is a compact form, or a folded line.
      if (colon - at < 2 || bytes[colon] != ':') {
        return null;
      }
      Name name = Name.of(bytes, at, colon);
      if (name == null) {
        continue;
      }
      boolean isFirst = seen.add(name);
      if (!isFirst && name != Name.VIA) {
        return null;
      } else if (name == Name.VIA && isFirst) {
        via = text(bytes, colon + 1, next);
      } else if (name == Name.TO) {
        to = text(bytes, colon + 1, next);
      } else if (name == Name.CONTENT_LENGTH) {
        declared = text(bytes, colon + 1, next);
      } else if (name == Name.PRIORITY) {
        priority = text(bytes, colon + 1, next);
      } else if (name != Name.SIP_IF_MATCH) {
        if (length + next - at > echoed.length) {
          echoed = Arrays.copyOf(echoed, 2 * (length + next - at));
        }
        System.arraycopy(bytes, at, echoed, length, next - at);
        length += next - at;
      }
    }
    int body = bytes.length - at - 2;
    boolean isWhole = seen.containsAll(Name.REQUIRED) && declared.equals(Integer.toString(body));
    boolean inDialog = HeaderSyntax.parameter(to, "tag") != null;
    return isWhole
            && !OverloadExemptions.include(
                method, inDialog, priority, seen.contains(Name.SIP_IF_MATCH), body)
        ? new UnparsedRequest(method, via, to, Arrays.copyOf(echoed, length))
        : null;
  }

  /** Just past the CRLF, or -1 if a byte below a space or above ASCII comes first. */
  private static int nextLine(byte[] bytes, int from) {
    int end = from;
    while (end < bytes.length && bytes[end] >= ' ') {
      end++;
    }
    return end + 1 < bytes.length && bytes[end] == '\r' && bytes[end + 1] == '\n' ? end + 2 : -1;
  }

  /** The end of the header name or method. The line must be known to end in CRLF. */
  private static int nameEnd(byte[] bytes, int from) {
    int end = from;
    while (bytes[end] > ' ' && bytes[end] != ':') {
      end++;
    }
    return end;
  }

  private static String text(byte[] bytes, int from, int to) {
    return new String(bytes, from, to - from, US_ASCII).strip();
  }
}
