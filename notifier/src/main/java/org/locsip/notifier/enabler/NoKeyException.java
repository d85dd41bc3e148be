package org.locsip.notifier.enabler;

import org.locsip.notifier.model.Outcome.Refused;

/** There is no key to encrypt with for a watcher. The message tells that watcher why. */
public final class NoKeyException extends Exception {
  private static final long serialVersionUID = 1L;

  public NoKeyException(String cause) {
    super(cause, null, false, false);
  }

  /** The answer to the SUBSCRIBE that needed the key. */
  public Refused refusal() {
    return new Refused(Refused.Kind.FORBIDDEN, String.valueOf(getMessage()));
  }
}
