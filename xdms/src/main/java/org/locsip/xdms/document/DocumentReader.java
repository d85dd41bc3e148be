package org.locsip.xdms.document;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.MalformedXmlException;
import org.locsip.location.xml.SafeXml;
import org.locsip.xdms.document.Conflict.Kind;

/** Reads a document into its text and elements. */
public final class DocumentReader {
  private static final Pattern CLEAN_START =
      Pattern.compile("\uFEFF?(?:<|[ \t\r\n]++<(?!\\?xml\\s))");

  /** As deep as the setting can be, so that lowering it leaves stored documents readable. */
  static final DocumentReader DEEPEST = new DocumentReader(SafeXml.forOwn(512));

  private final SafeXml xml;

  public DocumentReader(SafeXml xml) {
    this.xml = xml;
  }

  /** Reads what the server has accepted before, or written itself. */
  public static XmlDocument readOwn(byte[] bytes) {
    try {
      return DEEPEST.read(bytes);
    } catch (Conflict e) {
      throw new IllegalStateException("a stored document is damaged", e);
    }
  }

  public XmlDocument read(byte[] bytes) throws Conflict {
    String text = Utf8.decode(bytes);
    try {
      XMLStreamReader reader = xml.open(bytes);
      if ("1.1".equals(reader.getVersion())) {
        throw new Conflict(Kind.NOT_WELL_FORMED, "XCAP takes only XML 1.0");
      }
      SourceElement root = new Walk(reader, new TagScanner(text)).element(null);
      SafeXml.finish(reader);
      requireNoPadding(text);
      return new XmlDocument(text, root);
    } catch (XMLStreamException e) {
      throw conflict(SafeXml.malformed(e));
    } catch (InvalidDocumentException e) {
      throw conflict(e);
    }
  }

  /** SafeXml overlooks padding, but the clients who will fetch these very bytes do not. */
  private static void requireNoPadding(String text) throws Conflict {
    if (!CLEAN_START.matcher(text).lookingAt()) {
      throw new Conflict(Kind.NOT_WELL_FORMED, "something stands before the XML declaration");
    }
    if (!text.substring(text.lastIndexOf('>') + 1).isBlank()) {
      throw new Conflict(Kind.NOT_WELL_FORMED, "a NUL or a byte order mark follows the last tag");
    }
  }

  /** A document that is too deep is still well-formed. */
  private static Conflict conflict(InvalidDocumentException e) {
    Kind kind = e instanceof MalformedXmlException ? Kind.NOT_WELL_FORMED : Kind.CONSTRAINT_FAILURE;
    return new Conflict(kind, String.valueOf(e.getMessage()));
  }

  /** Moves through the parser's events and the text's tags in step. */
  private static final class Walk {
    private final XMLStreamReader reader;
    private final TagScanner tags;
    private int offset;

    Walk(XMLStreamReader reader, TagScanner tags) {
      this.reader = reader;
      this.tags = tags;
    }

    SourceElement element(@Nullable SourceElement parent) throws XMLStreamException {
      int start = tags.next(offset);
      offset = tags.end(start);
      boolean empty = tags.closesItself(offset);
      SourceElement element =
          new SourceElement(parent, reader.getName(), attributes(), declarations(), start);
      StringBuilder text = new StringBuilder();
      while (reader.next() != XMLStreamConstants.END_ELEMENT) {
        if (reader.isStartElement()) {
          element.add(element(element));
        } else if (reader.isCharacters() || reader.getEventType() == XMLStreamConstants.CDATA) {
          text.append(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
        }
      }
      if (!empty) {
        offset = tags.end(tags.next(offset));
      }
      element.finish(text.toString().trim(), offset);
      return element;
    }

    private Map<QName, String> attributes() {
      Map<QName, String> attributes = new LinkedHashMap<>();
      for (int i = 0; i < reader.getAttributeCount(); i++) {
        attributes.put(reader.getAttributeName(i), reader.getAttributeValue(i));
      }
      return compact(attributes);
    }

    private Map<String, String> declarations() {
      Map<String, String> declarations = new LinkedHashMap<>();
      for (int i = 0; i < reader.getNamespaceCount(); i++) {
        declarations.put(
            Objects.requireNonNullElse(reader.getNamespacePrefix(i), ""),
            Objects.requireNonNullElse(reader.getNamespaceURI(i), ""));
      }
      return compact(declarations);
    }
  }

  /** Most tags have one entry or none, which takes a fifth of the memory in an immutable map. */
  private static <K> Map<K, String> compact(Map<K, String> ordered) {
    return ordered.size() < 2 ? Map.copyOf(ordered) : Collections.unmodifiableMap(ordered);
  }
}
