package org.locsip.store.format;

/** Bytes that are damaged, or in a format that this release does not know. */
public final class UnreadableRecordException extends RuntimeException {

  private static final long serialVersionUID = 1;

  UnreadableRecordException(String fault) {
    super("cannot read a stored record: " + fault);
  }

  UnreadableRecordException(String fault, Throwable cause) {
    this(fault);
    initCause(cause);
  }
}
