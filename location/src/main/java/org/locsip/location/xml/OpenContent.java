package org.locsip.location.xml;

import jakarta.xml.bind.Unmarshaller;
import java.util.function.BiPredicate;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.util.StreamReaderDelegate;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Reads each {@link OpenElement} itself, and shows JAXB an empty placeholder for it. */
final class OpenContent extends StreamReaderDelegate {
  private final BiPredicate<String, QName> isOpen;
  private final Document owner = Dom.newDocument();

  /** The bound element that the reader is in, with its ancestors. They hold only namespaces. */
  private Node parent;

  private @Nullable Element open;
  private int event = START_ELEMENT;

  OpenContent(XMLStreamReader atRoot, BiPredicate<String, QName> isOpen) {
    super(atRoot);
    this.isOpen = isOpen;
    this.parent = owner.appendChild(Dom.declarations(atRoot, owner));
  }

  /** Hands each open element to the object that JAXB makes for it. */
  Unmarshaller.Listener listener() {
    return new Unmarshaller.Listener() {
      @Override
      public void beforeUnmarshal(Object target, Object holder) {
        if (target instanceof OpenElement standIn) {
          standIn.element = open;
        }
      }
    };
  }

  @Override
  public int next() throws XMLStreamException {
    if (open != null && event == START_ELEMENT) {
      event = END_ELEMENT;
      return event;
    }
    open = null;
    event = super.next();
    if (event == END_ELEMENT) {
      parent = parent.getParentNode();
    } else if (event == START_ELEMENT && isOpen.test(parent.getLocalName(), getName())) {
      open = (Element) parent.appendChild(Dom.element(getParent(), owner));
    } else if (event == START_ELEMENT) {
      parent = parent.appendChild(Dom.declarations(getParent(), owner));
    }
    return event;
  }

  @Override
  public int getEventType() {
    return event;
  }

  @Override
  public String getNamespaceURI() {
    return open != null ? OpenElement.NAMESPACE : super.getNamespaceURI();
  }

  @Override
  public String getLocalName() {
    return open != null ? OpenElement.NAME : super.getLocalName();
  }

  @Override
  public int getAttributeCount() {
    return open != null ? 0 : super.getAttributeCount();
  }

  @Override
  public int getNamespaceCount() {
    return open != null ? 0 : super.getNamespaceCount();
  }
}
