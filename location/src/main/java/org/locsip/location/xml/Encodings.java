package org.locsip.location.xml;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.commons.io.ByteOrderMark.UTF_16BE;
import static org.apache.commons.io.ByteOrderMark.UTF_16LE;
import static org.apache.commons.io.ByteOrderMark.UTF_32BE;
import static org.apache.commons.io.ByteOrderMark.UTF_32LE;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import com.ctc.wstx.api.ReaderConfig;
import com.ctc.wstx.cfg.XmlConsts;
import com.ctc.wstx.exc.WstxIOException;
import com.ctc.wstx.io.StreamBootstrapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Optional;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;

/** Turns bytes into text. Commons IO reads a byte order mark, and Woodstox an XML declaration. */
public final class Encodings {
  private static final ReaderConfig WOODSTOX = ReaderConfig.createFullDefaults();

  private Encodings() {}

  /** The encoding that a byte order mark names, if the bytes begin with one. */
  public static Optional<Charset> ofByteOrderMark(byte[] bytes) {
    try (BOMInputStream in =
        BOMInputStream.builder()
            .setByteArray(bytes)
            .setByteOrderMarks(UTF_32BE, UTF_32LE, ByteOrderMark.UTF_8, UTF_16BE, UTF_16LE)
            .get()) {
      return Optional.ofNullable(in.getBOMCharsetName()).map(Charset::forName);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * A byte order mark outranks the declaration, since editors re-encode a file without changing
   * that. Invalid bytes are refused; given the bytes, Woodstox would replace most in silence.
   */
  static String decodeXml(byte[] document) throws MalformedXmlException {
    Optional<Charset> marked = ofByteOrderMark(document);
    Charset charset = marked.isPresent() ? marked.get() : declared(document);
    String text = new String(document, charset);
    ByteBuffer bytes = ByteBuffer.wrap(document);
    try {
      return text.indexOf('\uFFFD') < 0 ? text : charset.newDecoder().decode(bytes).toString();
    } catch (CharacterCodingException e) {
      throw new MalformedXmlException(
          "malformed XML: byte %s is not %s; save it as UTF-8, or start by declaring its encoding"
              .formatted(bytes.position() + 1, charset),
          e);
    }
  }

  /** XML 1.0 appendix F. */
  private static Charset declared(byte[] document) throws MalformedXmlException {
    StreamBootstrapper start =
        StreamBootstrapper.getInstance(null, null, document, 0, document.length);
    try {
      start.bootstrapInput(WOODSTOX, true, XmlConsts.XML_V_UNKNOWN);
      // Woodstox adds the byte order to UTF-16 and UTF-32, but takes every IBM code page for
      // IBM037.
      String found = start.getInputEncoding();
      String declared = start.getDeclaredEncoding();
      Charset charset =
          Charset.forName(declared == null || found.startsWith("UTF-") ? found : declared);
      return charset.equals(US_ASCII) ? UTF_8 : charset;
    } catch (IOException | WstxIOException | IllegalArgumentException e) {
      String name = start.getDeclaredEncoding();
      throw new MalformedXmlException(
          "malformed XML: unknown encoding" + (name == null ? "" : " " + excerpt(name)), e);
    } catch (XMLStreamException contradicted) {
      // .NET declares UTF-16 for every string, whatever that is then sent as.
      return UTF_8;
    }
  }
}
