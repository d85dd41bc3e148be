package org.locsip.location.xml;

/**
 * A document that is malformed or cannot be honoured. The message names the cause for the sender,
 * and holds no coordinates, since it is logged too.
 */
public class InvalidDocumentException extends Exception {
  private static final long serialVersionUID = 1L;

  public InvalidDocumentException(String message) {
    super(message);
  }

  public InvalidDocumentException(String message, Throwable cause) {
    super(message, cause);
  }
}
