package org.locsip.fences;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.locsip.location.xml.Encodings;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A JSON document's characters, in UTF-8 or what a byte order mark names. It bounds the whole
 * document, and the heap that the tree of one Feature takes.
 */
final class BoundedText extends Reader {

  /** Enough for about 300,000 vertices. */
  private static final long MAX_FEATURE_BYTES = 96 << 20;

  /** What a number or an array takes in a tree, beyond its characters. */
  private static final int VALUE_BYTES = 72;

  /** Carries a refusal through the JSON parser. */
  static final class TooLarge extends IOException {
    private static final long serialVersionUID = 1L;

    TooLarge(String message) {
      super(message);
    }
  }

  private final Reader text;
  private final long maxLength;
  private long length;
  private long featureBytes;

  BoundedText(InputStream bytes, long maxLength) throws InvalidDocumentException, IOException {
    InputStream in = new BufferedInputStream(bytes);
    in.mark(4);
    byte[] start = in.readNBytes(4);
    in.reset();
    Optional<Charset> marked = Encodings.ofByteOrderMark(start);
    if (start.length == 0) {
      throw new InvalidDocumentException("it is empty");
    } else if (marked.isEmpty() && new String(start, StandardCharsets.ISO_8859_1).contains("\0")) {
      throw new CharacterCodingException();
    }
    text = new InputStreamReader(in, marked.orElse(StandardCharsets.UTF_8).newDecoder());
    this.maxLength = maxLength;
  }

  /** The tree of the last Feature is no longer held. */
  void beginFeature() {
    featureBytes = 0;
  }

  @Override
  public int read(char[] buffer, int offset, int most) throws IOException {
    int count = text.read(buffer, offset, most);
    for (int i = offset; i < offset + count; i++) {
      char next = buffer[i];
      featureBytes += next == ',' || next == '[' || next == '{' || next == ':' ? VALUE_BYTES : 2;
    }
    length += Math.max(0, count);
    if (length > maxLength) {
      throw new TooLarge("the document is over the limit of " + (maxLength >> 20) + " MiB");
    } else if (featureBytes > MAX_FEATURE_BYTES) {
      throw new TooLarge("one Feature is too large; split it into several");
    }
    return count;
  }

  /** The caller closes its stream. */
  @Override
  public void close() {}
}
