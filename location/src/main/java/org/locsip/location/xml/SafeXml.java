package org.locsip.location.xml;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import java.io.StringReader;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;

/**
 * The one way that XML from outside is opened.
 *
 * <p>A reader from here has no DOCTYPE, fetches nothing, and is bounded in depth and in namespaces,
 * so time and memory stay proportional to the input. {@link Encodings} decodes the bytes. Every
 * failure is an {@link InvalidDocumentException} with one line for the sender. Thread-safe.
 */
public final class SafeXml {

  public static final int DEFAULT_MAX_DEPTH = 64;

  private static final int MAX_CAUSE_LENGTH = 160;
  private static final Pattern TOO_DEEP =
      Pattern.compile("Maximum Element Depth limit \\((\\d+)\\)");

  private final XMLInputFactory factory;
  private final XMLInputFactory withoutNamespaces;
  private final boolean limitsNamespaces;

  public SafeXml(int maxDepth) {
    this(maxDepth, true);
  }

  private SafeXml(int maxDepth, boolean limitsNamespaces) {
    this.limitsNamespaces = limitsNamespaces;
    factory = factory(maxDepth, true);
    withoutNamespaces = factory(maxDepth, false);
  }

  /** For documents that were accepted before, and those put together from them. */
  public static SafeXml forOwn(int maxDepth) {
    return new SafeXml(maxDepth, false);
  }

  /**
   * Returns a reader that stands on the root element. The document is known to be well-formed only
   * after {@link #finish}.
   */
  public XMLStreamReader open(byte[] document) throws InvalidDocumentException {
    return open(text(document));
  }

  /**
   * Like {@link #open(byte[])}, for a format whose authors leave some prefixes unbound.
   *
   * @param fallbackPrefixes namespaces by prefix, which hold wherever the document binds no other
   */
  public XMLStreamReader open(byte[] document, Map<String, String> fallbackPrefixes)
      throws InvalidDocumentException {
    String text = text(document);
    XMLStreamReader root = atRoot(withoutNamespaces, text);
    Map<String, String> missing = new TreeMap<>();
    fallbackPrefixes.forEach((prefix, namespace) -> missing.put("xmlns:" + prefix, namespace));
    for (int i = 0; i < root.getAttributeCount(); i++) {
      missing.remove(root.getAttributeLocalName(i));
    }
    int afterName = root.getLocation().getCharacterOffset() + 1 + root.getLocalName().length();
    StringBuilder bound = new StringBuilder().append(text, 0, afterName);
    missing.forEach((name, namespace) -> bound.append(" " + name + "=\"" + namespace + '"'));
    return open(bound.append(text, afterName, text.length()).toString());
  }

  private XMLStreamReader open(String text) throws InvalidDocumentException {
    XMLStreamReader reader = atRoot(factory, text);
    return limitsNamespaces ? new NamespaceLimits(reader) : reader;
  }

  /** Reads a whole document, and returns its root. */
  public XmlNode.Element read(byte[] document) throws InvalidDocumentException {
    return read(open(document));
  }

  /** Like {@link #read(byte[])}, for a document that is open already. */
  public static XmlNode.Element read(XMLStreamReader atRoot) throws InvalidDocumentException {
    try {
      XmlNode.Element root = XmlNode.Element.read(atRoot);
      finish(atRoot);
      return root;
    } catch (XMLStreamException e) {
      throw malformed(e);
    }
  }

  /** Moves from a start tag to its end tag. */
  public static void skip(XMLStreamReader reader) throws XMLStreamException {
    for (int depth = 1; depth > 0; ) {
      reader.next();
      depth += reader.isStartElement() ? 1 : reader.isEndElement() ? -1 : 0;
    }
  }

  /** Reads to the end, so that a cut-off document or content after the root is noticed. */
  public static void finish(XMLStreamReader reader) throws InvalidDocumentException {
    try {
      while (reader.hasNext()) {
        reader.next();
      }
      reader.close();
    } catch (XMLStreamException e) {
      throw malformed(e);
    }
  }

  /** Puts a parser's failure in one line. */
  public static InvalidDocumentException malformed(XMLStreamException e) {
    String cause = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
    if (e instanceof NamespaceLimits.Exceeded) {
      return new InvalidDocumentException(cause, e);
    }
    Matcher tooDeep = TOO_DEEP.matcher(cause);
    if (tooDeep.lookingAt()) {
      return new InvalidDocumentException("XML depth is over the limit of " + tooDeep.group(1), e);
    }
    Location where = e.getLocation();
    return new MalformedXmlException(
        "malformed XML: "
            + InvalidDocumentException.excerpt(cause, MAX_CAUSE_LENGTH)
            + (where == null ? "" : " (line " + where.getLineNumber() + ")"),
        e);
  }

  /** The text without byte order marks and white space around it. */
  private static String text(byte[] document) throws MalformedXmlException {
    String text = Encodings.decodeXml(document);
    int start = 0;
    int end = text.length();
    while (start < end && isPadding(text.charAt(start))) {
      start++;
    }
    // C programs count the string's terminator into Content-Length.
    while (start < end && (isPadding(text.charAt(end - 1)) || text.charAt(end - 1) == 0)) {
      end--;
    }
    int nul = text.indexOf(0, start);
    if (nul >= 0 && nul < end) {
      throw new MalformedXmlException(
          "malformed XML: it holds a NUL; UTF-16 needs a byte order mark");
    }
    return text.substring(start, end);
  }

  private static boolean isPadding(char c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t' || c == '\uFEFF';
  }

  private static XMLStreamReader atRoot(XMLInputFactory factory, String text)
      throws InvalidDocumentException {
    try {
      if (text.isEmpty()) {
        throw new XMLStreamException("the document is empty");
      }
      XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(text));
      while (reader.next() != XMLStreamConstants.START_ELEMENT) {
        if (reader.getEventType() == XMLStreamConstants.DTD) {
          throw new XMLStreamException("a DOCTYPE is not allowed");
        }
      }
      return reader;
    } catch (XMLStreamException e) {
      throw malformed(e);
    }
  }

  private static XMLInputFactory factory(int maxDepth, boolean namespaces) {
    XMLInputFactory factory = new WstxInputFactory();
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, namespaces);
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, maxDepth);
    // Lazy parsing would report faults as unchecked exceptions from getText.
    factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
    return factory;
  }
}
