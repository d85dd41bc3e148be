package org.locsip.location.xml;

/** A document that is not even well-formed XML, or that has a DOCTYPE. */
public final class MalformedXmlException extends InvalidDocumentException {
  private static final long serialVersionUID = 1L;

  MalformedXmlException(String message) {
    super(message);
  }

  public MalformedXmlException(String message, Throwable cause) {
    super(message, cause);
  }
}
