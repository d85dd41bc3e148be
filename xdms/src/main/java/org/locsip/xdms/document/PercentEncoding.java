package org.locsip.xdms.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;
import java.util.Optional;

/**
 * RFC 3986 2.1. The JDK's URLDecoder is for forms: it would turn the plus of tel:+1 into a space.
 */
public final class PercentEncoding {
  private static final String PLAIN_IN_SEGMENT = "-._~!$&'()*+,;=:@";

  private PercentEncoding() {}

  /** Empty if an escape is broken, or the result is not UTF-8. Other characters may stand raw. */
  public static Optional<String> decode(String text) {
    byte[] input = text.getBytes(UTF_8);
    ByteArrayOutputStream output = new ByteArrayOutputStream(input.length);
    for (int i = 0; i < input.length; i++) {
      if (input[i] != '%') {
        output.write(input[i]);
      } else if (i + 2 < input.length
          && HexFormat.isHexDigit(input[i + 1])
          && HexFormat.isHexDigit(input[i + 2])) {
        output.write(HexFormat.fromHexDigits(new String(input, i + 1, 2, UTF_8)));
        i += 2;
      } else {
        return Optional.empty();
      }
    }
    try {
      return Optional.of(
          UTF_8.newDecoder().decode(ByteBuffer.wrap(output.toByteArray())).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  /** Encodes whatever may not stand in one segment of a path. */
  public static String encode(String segment) {
    StringBuilder encoded = new StringBuilder();
    for (byte b : segment.getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || PLAIN_IN_SEGMENT.indexOf(b) >= 0)) {
        encoded.append((char) b);
      } else {
        encoded.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    return encoded.toString();
  }
}
