package org.locsip.policy;

import org.locsip.location.xml.InvalidDocumentException;

/**
 * Rules that their schema allows, but LOCSIP C.1.6 or common sense (RFC 6772 13.4) does not. An
 * XDMS answers with {@code constraint-failure}, and the message as its phrase.
 */
public final class ConstraintException extends InvalidDocumentException {
  private static final long serialVersionUID = 1L;

  ConstraintException(String phrase) {
    super(phrase);
  }
}
