package org.locsip.policy;

import org.locsip.location.xml.InvalidDocumentException;

/**
 * How to treat a flaw that can safely be read as a narrower grant. Any other flaw is always
 * refused.
 */
enum Strictness {
  /** For a document that is stored already, perhaps by an XDMS that checks nothing. */
  TOLERANT,
  /** For a document that is being stored, whose author can still get an error. */
  STRICT;

  void violatesSchema(String cause) throws InvalidDocumentException {
    if (this == STRICT) {
      throw new InvalidDocumentException(cause);
    }
  }

  void violatesConstraint(String phrase) throws ConstraintException {
    if (this == STRICT) {
      throw new ConstraintException(phrase);
    }
  }
}
