package org.locsip.encryption;

/** No certificate of a watcher can be encrypted to. The message may be shown to that watcher. */
public final class UnusableCertificateException extends Exception {
  private static final long serialVersionUID = 1L;

  private final boolean temporary;

  UnusableCertificateException(String cause, boolean temporary) {
    super(cause, null, false, false);
    this.temporary = temporary;
  }

  /** Whether the fault is in the server's CRL, and not in the certificate. */
  public boolean isTemporary() {
    return temporary;
  }
}
