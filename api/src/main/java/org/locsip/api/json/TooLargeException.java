package org.locsip.api.json;

import org.locsip.location.xml.InvalidDocumentException;

/** A body that is past one of the limits, which the message names. */
public final class TooLargeException extends InvalidDocumentException {
  private static final long serialVersionUID = 1L;

  public TooLargeException(String message) {
    super(message);
  }
}
