package org.locsip.notifier.enabler;

/** There is no key to encrypt with for a watcher. The message tells that watcher why. */
public final class NoKeyException extends Exception {
  private static final long serialVersionUID = 1L;

  public NoKeyException(String cause) {
    super(cause, null, false, false);
  }
}
