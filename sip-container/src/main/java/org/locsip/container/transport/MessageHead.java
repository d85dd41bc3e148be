package org.locsip.container.transport;

import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A message's start line and header fields, split but not parsed (RFC 3261 7.3). */
public record MessageHead(String startLine, List<Field> fields) {
  static final int NO_LENGTH = -1;

  private static final int PUBL = 'P' << 24 | 'U' << 16 | 'B' << 8 | 'L';
  private static final int SUBS = 'S' << 24 | 'U' << 16 | 'B' << 8 | 'S';

  private static final Map<String, String> COMPACT =
      Map.ofEntries(
          Map.entry("a", "Accept-Contact"),
          Map.entry("c", "Content-Type"),
          Map.entry("e", "Content-Encoding"),
          Map.entry("f", "From"),
          Map.entry("i", "Call-ID"),
          Map.entry("k", "Supported"),
          Map.entry("l", "Content-Length"),
          Map.entry("m", "Contact"),
          Map.entry("o", "Event"),
          Map.entry("t", "To"),
          Map.entry("v", "Via"));

  /** One header field. A line without a colon has an empty name. */
  public record Field(String name, String value) {
    public boolean is(String other) {
      return name.equalsIgnoreCase(other);
    }

    /** The value as a whole number, which stops growing at the largest long. */
    public long number() throws RejectedMessageException {
      boolean digits = !value.isEmpty();
      for (int i = 0; i < value.length(); i++) {
        digits &= value.charAt(i) >= '0' && value.charAt(i) <= '9';
      }
      if (!digits) {
        throw new RejectedMessageException(400, name + " is not a whole number");
      }
      return value.length() > 18 ? Long.MAX_VALUE : Long.parseLong(value);
    }

    /** The items of a list: what stands between commas outside quotes and angle brackets. */
    public List<String> items() {
      return HeaderSyntax.split(value, ',');
    }

    /** Whether it could end its line early, for us or for the next reader. */
    public boolean hasControlCharacter() {
      return HeaderSyntax.hasControlCharacter(value) || HeaderSyntax.hasControlCharacter(name);
    }
  }

  /** Where the head ends, just past its empty line, or -1. The search begins at {@code from}. */
  static int end(ByteBuf bytes, int from) {
    int limit = bytes.writerIndex();
    for (int at = bytes.indexOf(from, limit, (byte) '\n');
        at >= 0;
        at = bytes.indexOf(at + 1, limit, (byte) '\n')) {
      int next = at + 1 < limit && bytes.getByte(at + 1) == '\r' ? at + 2 : at + 1;
      if (next < limit && bytes.getByte(next) == '\n') {
        return next + 1;
      }
    }
    return -1;
  }

  static MessageHead read(ByteBuf bytes, int length) {
    return read(bytes.readCharSequence(length, StandardCharsets.UTF_8).toString());
  }

  /** Reads up to the first empty line. */
  public static MessageHead read(String text) {
    int end = lineEnd(text, 0);
    String startLine = stripped(text, 0, end);
    List<Field> fields = new ArrayList<>(16);
    for (int at = end + 1; at < text.length(); at = end + 1) {
      end = lineEnd(text, at);
      if (end == at || (end == at + 1 && text.charAt(at) == '\r')) {
        break;
      }
      while (end + 1 < text.length() && isBlank(text.charAt(end + 1))) {
        end = lineEnd(text, end + 1);
      }
      fields.add(field(text, at, end));
    }
    return new MessageHead(startLine, fields);
  }

  private static Field field(String text, int from, int to) {
    int colon = from;
    while (colon < to && text.charAt(colon) != ':') {
      colon++;
    }
    String name = colon == to ? "" : stripped(text, from, colon);
    String full = name.length() == 1 ? COMPACT.get(name.toLowerCase(Locale.ROOT)) : null;
    String value = stripped(text, colon == to ? from : colon + 1, to);
    if (value.indexOf('\n') >= 0) {
      value = String.join(" ", Arrays.stream(value.split("\n")).map(String::strip).toList());
    }
    return new Field(full == null ? name : full, value);
  }

  private static int lineEnd(String text, int from) {
    int end = text.indexOf('\n', from);
    return end < 0 ? text.length() : end;
  }

  private static boolean isBlank(char c) {
    return c == ' ' || c == '\t';
  }

  private static String stripped(String text, int from, int to) {
    int start = from;
    int end = to;
    while (start < end && Character.isWhitespace(text.charAt(start))) {
      start++;
    }
    while (start < end && Character.isWhitespace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  public boolean isResponse() {
    return startLine.startsWith("SIP/");
  }

  /** Whether the unparsed bytes begin like a PUBLISH or a SUBSCRIBE. */
  static boolean isPublishOrSubscribe(ByteBuf bytes) {
    int first = bytes.readableBytes() < Integer.BYTES ? 0 : bytes.getInt(bytes.readerIndex());
    return first == PUBL || first == SUBS;
  }

  /** Of a request. */
  public String method() {
    int space = startLine.indexOf(' ');
    return space < 0 ? startLine : startLine.substring(0, space);
  }

  /** Of a request. */
  public String requestUri() {
    int from = startLine.indexOf(' ') + 1;
    return startLine.substring(from, Math.max(from, startLine.lastIndexOf(' '))).strip();
  }

  /** Of a response; zero if it has none. */
  public int status() {
    boolean valid = startLine.startsWith("SIP/2.0 ") && startLine.length() >= 11;
    int status = 0;
    for (int i = 8; valid && i < 11; i++) {
      int digit = startLine.charAt(i) - '0';
      valid = digit >= 0 && digit <= 9;
      status = status * 10 + digit;
    }
    return valid && status >= 100 && status < 700 ? status : 0;
  }

  /** The value of the first line of that name. */
  public @Nullable String first(String name) {
    for (Field field : fields) {
      if (field.is(name)) {
        return field.value();
      }
    }
    return null;
  }

  /** The value of each line of that name. */
  public List<String> lines(String name) {
    List<String> values = new ArrayList<>();
    for (Field field : fields) {
      if (field.is(name)) {
        values.add(field.value());
      }
    }
    return values;
  }

  /** The items of a list header, whether they stand on one line or several. */
  public List<String> items(String name) {
    List<String> items = new ArrayList<>();
    for (Field field : fields) {
      if (field.is(name)) {
        items.addAll(field.items());
      }
    }
    return items;
  }

  /** With these lines, or none, in place of those of that name. */
  public MessageHead with(String name, List<String> values) {
    List<Field> changed = new ArrayList<>(fields);
    changed.removeIf(field -> field.is(name));
    values.forEach(value -> changed.add(new Field(name, value)));
    return new MessageHead(startLine, changed);
  }

  /** The declared size of the body, or {@link #NO_LENGTH}. */
  long contentLength() throws RejectedMessageException {
    long length = NO_LENGTH;
    for (Field field : fields) {
      if (field.is("Content-Length")) {
        long declared = field.number();
        if (length != NO_LENGTH && length != declared) {
          throw new RejectedMessageException(400, "two Content-Length headers disagree");
        }
        length = declared;
      }
    }
    return length;
  }

  /** The whole message, with a Content-Length that is the body's. */
  public byte[] encode(byte[] body) {
    StringBuilder text = new StringBuilder(640).append(startLine).append("\r\n");
    for (Field field : fields) {
      if (!field.is("Content-Length")) {
        text.append(field.name()).append(": ").append(field.value()).append("\r\n");
      }
    }
    text.append("Content-Length: ").append(body.length).append("\r\n\r\n");
    byte[] head = text.toString().getBytes(StandardCharsets.UTF_8);
    if (body.length == 0) {
      return head;
    }
    byte[] message = Arrays.copyOf(head, head.length + body.length);
    System.arraycopy(body, 0, message, head.length, body.length);
    return message;
  }
}
