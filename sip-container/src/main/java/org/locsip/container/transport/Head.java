package org.locsip.container.transport;

import gov.nist.javax.sip.message.SIPResponse;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** A message's start line and header fields, split but not yet parsed (RFC 3261 7.3). */
record Head(String startLine, List<Field> fields) {
  static final int NO_LENGTH = -1;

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
  private static final Set<String> ECHOED = Set.of("via", "from", "to", "call-id", "cseq");

  /** One header field. A line without a colon has an empty name. */
  record Field(String name, String value) {
    String key() {
      return name.toLowerCase(Locale.ROOT);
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

  static Head read(ByteBuf bytes, int length) {
    String text = bytes.readCharSequence(length, StandardCharsets.UTF_8).toString();
    List<String> lines = new ArrayList<>();
    StringBuilder unfolded = new StringBuilder();
    for (String line : text.lines().toList()) {
      if (line.startsWith(" ") || line.startsWith("\t")) {
        unfolded.append(' ').append(line.strip());
      } else {
        if (!unfolded.isEmpty()) {
          lines.add(unfolded.toString());
        }
        unfolded.setLength(0);
        unfolded.append(line);
      }
    }
    if (!unfolded.isEmpty() || lines.isEmpty()) {
      lines.add(unfolded.toString());
    }
    return new Head(lines.get(0), lines.stream().skip(1).map(Head::field).toList());
  }

  private static Field field(String line) {
    int colon = line.indexOf(':');
    String name = colon < 0 ? "" : line.substring(0, colon).strip();
    String full = name.length() == 1 ? COMPACT.get(name.toLowerCase(Locale.ROOT)) : null;
    return new Field(full == null ? name : full, line.substring(colon + 1).strip());
  }

  boolean isResponse() {
    return startLine.startsWith("SIP/");
  }

  /** Neither a response nor an ACK is ever answered, and without Via nobody could match it. */
  boolean canBeAnswered() {
    return !isResponse()
        && !startLine.startsWith("ACK ")
        && fields.stream().anyMatch(field -> field.name().equalsIgnoreCase("Via"));
  }

  /** The declared size of the body, or {@link #NO_LENGTH}. */
  long contentLength() throws Unacceptable {
    long length = NO_LENGTH;
    for (Field field : fields) {
      if (field.name().equalsIgnoreCase("Content-Length")) {
        long declared = number(field);
        if (length != NO_LENGTH && length != declared) {
          throw new Unacceptable(400, "two Content-Length headers disagree");
        }
        length = declared;
      }
    }
    return length;
  }

  /** A field's value as a whole number, which stops growing at the largest long. */
  static long number(Field field) throws Unacceptable {
    String digits = field.value();
    if (digits.isEmpty() || !digits.chars().allMatch(c -> c >= '0' && c <= '9')) {
      throw new Unacceptable(400, field.name() + " is not a whole number");
    }
    return digits.length() > 18 ? Long.MAX_VALUE : Long.parseLong(digits);
  }

  /** A stateless refusal (RFC 3261 8.2.7), made from the raw fields as they may not parse. */
  byte[] refusal(Unacceptable why) {
    StringBuilder text = new StringBuilder("SIP/2.0 ");
    text.append(why.status).append(' ').append(SIPResponse.getReasonPhrase(why.status));
    for (Field field : fields) {
      if (ECHOED.contains(field.key())) {
        String value = field.value().replaceAll("\\p{Cntrl}", " ");
        text.append("\r\n").append(field.name()).append(": ").append(value);
        if (field.key().equals("to") && !value.contains("tag=")) {
          text.append(";tag=").append(Integer.toHexString(hashCode()));
        }
      }
    }
    text.append("\r\nWarning: ").append(Warning.of(String.valueOf(why.getMessage())));
    return text.append("\r\nContent-Length: 0\r\n\r\n").toString().getBytes(StandardCharsets.UTF_8);
  }
}
