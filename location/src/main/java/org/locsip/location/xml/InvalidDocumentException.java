package org.locsip.location.xml;

/**
 * A document that is malformed or cannot be honoured. The message names the cause for the sender,
 * and holds no coordinates, since it is logged too.
 */
public class InvalidDocumentException extends Exception {
  private static final long serialVersionUID = 1L;
  private static final int EXCERPT_LENGTH = 60;

  public InvalidDocumentException(String message) {
    super(message);
  }

  public InvalidDocumentException(String message, Throwable cause) {
    super(message, cause);
  }

  /** A name from the document, made fit for a message: short, and printable ASCII. */
  public static String excerpt(String name) {
    return excerpt(name, EXCERPT_LENGTH);
  }

  static String excerpt(String text, int maxLength) {
    String start = text.length() > maxLength ? text.substring(0, maxLength) + "..." : text;
    return start.replaceAll("[^ -~]", "?");
  }
}
