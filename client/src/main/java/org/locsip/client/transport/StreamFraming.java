package org.locsip.client.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a stream into SIP messages (RFC 3261 18.3). */
final class StreamFraming implements Connection.Framing {
  static final int MAX_BODY_BYTES = 16 << 20;

  private static final int MAX_HEAD_BYTES = 65_535;
  private static final int EMPTY_LINE = '\r' << 24 | '\n' << 16 | '\r' << 8 | '\n';
  private static final Pattern LENGTH =
      Pattern.compile("(?i)\r\n(?:content-length|l)[ \t]*:\\s*0*(\\d{1,9})[ \t]*\r\n");

  @Override
  public Optional<byte[]> frame(byte[] message) {
    return Optional.of(message);
  }

  @Override
  public byte[] next(InputStream in, Consumer<byte[]> reply) throws IOException {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    for (int last = 0; last != EMPTY_LINE; ) {
      int next = in.read();
      if (next < 0) {
        throw new EOFException();
      } else if (message.size() == MAX_HEAD_BYTES) {
        throw new ProtocolException("headers above " + MAX_HEAD_BYTES + " bytes");
      }
      message.write(next);
      if (next == '\n' && message.size() <= 2) {
        return message.toByteArray();
      }
      last = last << 8 | next;
    }
    Matcher declared = LENGTH.matcher(message.toString(ISO_8859_1));
    int length = declared.find() ? Integer.parseInt(declared.group(1)) : -1;
    if (length < 0 || length > MAX_BODY_BYTES) {
      throw new ProtocolException("a Content-Length is missing or too large");
    }
    // It takes memory as the bytes come, and not as they are announced.
    byte[] body = in.readNBytes(length);
    if (body.length < length) {
      throw new EOFException();
    }
    message.writeBytes(body);
    return message.toByteArray();
  }
}
