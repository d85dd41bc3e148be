package org.locsip.encryption;

/** No certificate of a watcher can be encrypted to. The message may be shown to that watcher. */
public final class UnusableCertificateException extends Exception {
  private static final long serialVersionUID = 1L;

  UnusableCertificateException(String cause) {
    super(cause, null, false, false);
  }
}
