package org.locsip.xdms.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.xdms.document.Conflict.Kind;

/** XCAP knows one encoding (RFC 4825 5.3). A byte order mark is part of it, and is kept. */
final class Utf8 {
  private static final Pattern DECLARED =
      Pattern.compile("\uFEFF?<\\?xml\\s[^>]*?encoding\\s*+=\\s*+[\"']([^\"'>]*+)");

  private Utf8() {}

  static String decode(byte[] bytes) throws Conflict {
    boolean wide = bytes.length > 1 && (bytes[0] == 0 || bytes[1] == 0);
    if (wide || (bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE)) {
      throw refusal("the body is in UTF-16 or UTF-32");
    }
    ByteBuffer input = ByteBuffer.wrap(bytes);
    String text;
    try {
      text = UTF_8.newDecoder().decode(input).toString();
    } catch (CharacterCodingException e) {
      throw refusal("byte " + (input.position() + 1) + " is in another encoding");
    }
    Matcher declared = DECLARED.matcher(text);
    if (declared.lookingAt()) {
      String encoding = declared.group(1);
      boolean ascii = text.length() == bytes.length && encoding.matches("(?i)(US-)?ASCII");
      if (!ascii && !encoding.matches("(?i)UTF-?8")) {
        throw refusal("the XML declaration names the encoding " + encoding);
      }
    }
    return text;
  }

  private static Conflict refusal(String cause) {
    return new Conflict(Kind.NOT_UTF_8, cause + "; XCAP takes only UTF-8");
  }
}
