package org.locsip.filters;

import java.io.ByteArrayOutputStream;
import javax.xml.stream.XMLStreamException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlTree;
import org.w3c.dom.DOMException;
import org.w3c.dom.Element;

/** A document as a tree to edit. It keeps its prefixes, which paths use, and loses its comments. */
final class Dom {

  private Dom() {}

  static Element read(SafeXml xml, byte[] content) throws InvalidDocumentException {
    try {
      return XmlTree.read(xml.open(content, FilterReader.USUAL_PREFIXES));
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    } catch (DOMException e) {
      throw new InvalidDocumentException("the XML has a name that XML 1.0 does not allow", e);
    }
  }

  /** In UTF-8. */
  static byte[] write(Element root) throws InvalidDocumentException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      TransformerFactory.newDefaultInstance()
          .newTransformer()
          .transform(new DOMSource(root), new StreamResult(bytes));
    } catch (TransformerException e) {
      throw new InvalidDocumentException("the filter cannot be written as XML 1.0", e);
    }
    return bytes.toByteArray();
  }
}
