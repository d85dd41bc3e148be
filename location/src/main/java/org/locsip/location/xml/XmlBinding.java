package org.locsip.location.xml;

import jakarta.xml.bind.JAXBContext;
import jakarta.xml.bind.JAXBException;
import jakarta.xml.bind.Unmarshaller;
import jakarta.xml.bind.ValidationEvent;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.w3c.dom.DOMException;

/** Binds documents to one annotated class. Thread-safe, and costly to make, so keep it. */
public final class XmlBinding<T> {

  private final Class<T> type;
  private final JAXBContext context;

  public XmlBinding(Class<T> type) {
    this.type = type;
    try {
      context = JAXBContext.newInstance(type);
    } catch (JAXBException e) {
      throw new IllegalStateException("cannot bind XML to " + type.getName(), e);
    }
  }

  /**
   * Reads a whole document. The root's name is the caller's to check. Elements that the class does
   * not map are skipped; a value that does not fit its field's type is refused.
   *
   * @param reader as {@link SafeXml#open(byte[])} returns it
   */
  public T read(XMLStreamReader reader) throws InvalidDocumentException {
    try {
      Unmarshaller unmarshaller = context.createUnmarshaller();
      unmarshaller.setEventHandler(XmlBinding::isHarmless);
      T value = unmarshaller.unmarshal(reader, type).getValue();
      SafeXml.finish(reader);
      if (value == null) {
        throw new InvalidDocumentException("the root element is nil");
      }
      return value;
    } catch (DOMException e) {
      throw Dom.illegalName(e);
    } catch (JAXBException | IllegalArgumentException e) {
      if (e.getCause() instanceof XMLStreamException fault) {
        throw SafeXml.malformed(fault);
      }
      // The cause quotes the value, which may be a coordinate, so it is left out.
      String element = reader.hasName() ? reader.getLocalName() : "the document";
      throw new InvalidDocumentException(
          InvalidDocumentException.excerpt(element) + " has a value of the wrong type");
    }
  }

  private static boolean isHarmless(ValidationEvent event) {
    return event.getLinkedException() == null && event.getSeverity() != ValidationEvent.FATAL_ERROR;
  }
}
