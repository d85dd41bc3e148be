package org.locsip.location.xml;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import java.io.ByteArrayInputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** The one way that XML from outside is opened: no DOCTYPE, no fetching, and a bounded depth. */
public final class SafeXml {

  public static final int DEFAULT_MAX_DEPTH = 64;

  private final XMLInputFactory factory = new WstxInputFactory();

  public SafeXml(int maxDepth) {
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, maxDepth);
    factory.setProperty("com.ctc.wstx.lazyParsing", false);
  }

  /** Returns a reader that stands on the root element. */
  public XMLStreamReader open(byte[] document) throws InvalidDocumentException {
    try {
      XMLStreamReader reader = factory.createXMLStreamReader(new ByteArrayInputStream(document));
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

  /** Puts a parser's failure in one line. */
  public static InvalidDocumentException malformed(XMLStreamException e) {
    String cause = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
    return new MalformedXmlException("malformed XML: " + cause, e);
  }
}
