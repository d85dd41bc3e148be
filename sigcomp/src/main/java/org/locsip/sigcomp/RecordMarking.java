package org.locsip.sigcomp;

import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** Delimits messages in a stream (RFC 3320 4.2.2). An instance reads one stream. */
final class RecordMarking {
  private static final int ESCAPE = 0xFF;
  private static final int MAX_QUOTED = 0x7F;

  private final int maxLength;
  private final ByteArrayOutputStream record = new ByteArrayOutputStream();
  private boolean escaped;
  private int quoted;

  RecordMarking(int maxLength) {
    this.maxLength = maxLength;
  }

  static byte[] frame(byte[] message) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(message.length + 8);
    int position = 0;
    while (position < message.length) {
      int octet = message[position++] & 0xFF;
      out.write(octet);
      if (octet == ESCAPE) {
        int count = Math.min(MAX_QUOTED, message.length - position);
        out.write(count);
        out.write(message, position, count);
        position += count;
      }
    }
    out.write(ESCAPE);
    out.write(ESCAPE);
    return out.toByteArray();
  }

  /** Returns the message that this byte completes, or null. Delimiters in a row mark no message. */
  byte @Nullable [] read(int octet) throws DecompressionFailure {
    if (escaped) {
      escaped = false;
      if (octet == ESCAPE) {
        byte[] message = record.toByteArray();
        record.reset();
        return message.length == 0 ? null : message;
      }
      if (octet > MAX_QUOTED) {
        throw new DecompressionFailure(FailureReason.FRAMING_ERROR);
      }
      quoted = octet;
      append(ESCAPE);
    } else if (quoted > 0) {
      quoted--;
      append(octet);
    } else if (octet == ESCAPE) {
      escaped = true;
    } else {
      append(octet);
    }
    return null;
  }

  private void append(int octet) throws DecompressionFailure {
    if (record.size() == maxLength) {
      throw new DecompressionFailure(FailureReason.FRAMING_ERROR);
    }
    record.write(octet);
  }
}
