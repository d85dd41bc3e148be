package org.locsip.location.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns a document's bytes into text (XML 1.0 appendix F). What the bytes show outranks the
 * declaration, since editors re-encode a file without touching that.
 */
final class Decoder {

  private static final int DECLARATION_WINDOW = 128;
  private static final Pattern ENCODING =
      Pattern.compile("<\\?xml\\s[^>]*?encoding\\s*=\\s*[\"']([^\"']*)[\"']");

  private Decoder() {}

  /** The text without a byte order mark, and without the padding that surrounds it. */
  static String decode(byte[] document) throws MalformedXmlException {
    Charset charset = charsetOf(document);
    String text = new String(document, charset);
    if (text.indexOf('\uFFFD') >= 0) {
      requireValid(document, charset);
    }
    int start = 0;
    int end = text.length();
    while (start < end && isPadding(text.charAt(start))) {
      start++;
    }
    // C programs count the string's terminator into Content-Length.
    while (start < end && (isPadding(text.charAt(end - 1)) || text.charAt(end - 1) == 0)) {
      end--;
    }
    return text.substring(start, end);
  }

  private static Charset charsetOf(byte[] document) throws MalformedXmlException {
    if (document.length < 4) {
      return UTF_8;
    }
    int first = ByteBuffer.wrap(document).getInt();
    if (first >>> 8 == 0xEFBBBF) {
      return UTF_8;
    } else if (first >>> 16 == 0) {
      return named("UTF-32BE");
    } else if ((first & 0xFFFF) == 0) {
      return named("UTF-32LE");
    } else if (first >>> 16 == 0xFEFF || document[0] == 0) {
      return UTF_16BE;
    } else if (first >>> 16 == 0xFFFE || document[1] == 0) {
      return UTF_16LE;
    }
    boolean ebcdic = first == 0x4C6FA794;
    String declared = declared(document, ebcdic ? named("IBM037") : ISO_8859_1);
    if (declared == null || declared.equalsIgnoreCase("UTF-8")) {
      return UTF_8;
    }
    Charset charset = named(declared);
    // .NET declares UTF-16 for every string, whatever that is then sent as.
    boolean plausible = ebcdic || new String(new byte[] {'<'}, charset).equals("<");
    return plausible && !charset.equals(US_ASCII) ? charset : UTF_8;
  }

  private static @Nullable String declared(byte[] document, Charset family) {
    int start = 0;
    while (start < document.length && isPadding((char) document[start])) {
      start++;
    }
    int length = Math.min(DECLARATION_WINDOW, document.length - start);
    Matcher encoding = ENCODING.matcher(new String(document, start, length, family));
    return encoding.lookingAt() ? encoding.group(1) : null;
  }

  private static Charset named(String name) throws MalformedXmlException {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new MalformedXmlException("malformed XML: unknown encoding " + excerpt(name), e);
    }
  }

  private static void requireValid(byte[] document, Charset charset) throws MalformedXmlException {
    ByteBuffer bytes = ByteBuffer.wrap(document);
    try {
      charset.newDecoder().decode(bytes);
    } catch (CharacterCodingException e) {
      throw new MalformedXmlException(
          "malformed XML: byte %s is not %s; declare the encoding that the document is in"
              .formatted(bytes.position() + 1, charset),
          e);
    }
  }

  private static boolean isPadding(char c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t' || c == '\uFEFF';
  }
}
