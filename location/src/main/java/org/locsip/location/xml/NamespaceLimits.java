package org.locsip.location.xml;

import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.util.StreamReaderDelegate;

/**
 * Bounds a document's namespaces. For each name, the parser searches all the declarations in scope
 * and each reader compares the namespace, so many or long ones would make reading quadratic.
 */
final class NamespaceLimits extends StreamReaderDelegate {
  private static final int MAX_IN_SCOPE = 256;
  private static final int MAX_LENGTH = 1024;

  /** Not a syntax error: the document may be well-formed. */
  static final class Exceeded extends XMLStreamException {
    private static final long serialVersionUID = 1L;

    private Exceeded(String message) {
      super(message);
    }
  }

  private int inScope;

  NamespaceLimits(XMLStreamReader reader) {
    super(reader);
  }

  /** A tag is counted as it is left, so that the root's name can always be read. */
  @Override
  public int next() throws XMLStreamException {
    if (isStartElement()) {
      for (int i = getNamespaceCount() - 1; i >= 0; i--) {
        declare(String.valueOf(getNamespaceURI(i)));
      }
    } else if (isEndElement()) {
      inScope -= getNamespaceCount();
    }
    return super.next();
  }

  private void declare(String namespace) throws Exceeded {
    if (++inScope > MAX_IN_SCOPE) {
      throw new Exceeded("the namespaces in scope are over the limit of " + MAX_IN_SCOPE);
    }
    if (namespace.length() > MAX_LENGTH) {
      throw new Exceeded("a namespace is over the limit of " + MAX_LENGTH + " characters");
    }
  }
}
