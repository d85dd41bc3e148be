package org.locsip.notifier.enabler;

import java.time.Duration;
import org.locsip.notifier.model.Outcome.Refused;

/** There is no key to encrypt with for a watcher. The message tells that watcher why. */
public final class NoKeyException extends Exception {
  private static final long serialVersionUID = 1L;

  private static final Duration RETRY_AFTER = Duration.ofSeconds(10);

  private final boolean temporary;

  public NoKeyException(String cause) {
    this(cause, false);
  }

  /** It is {@code temporary} if the fault is the server's, and the watcher should ask again. */
  public NoKeyException(String cause, boolean temporary) {
    super(cause, null, false, false);
    this.temporary = temporary;
  }

  public boolean isTemporary() {
    return temporary;
  }

  /** The answer to the SUBSCRIBE that needed the key. */
  public Refused refusal() {
    String cause = String.valueOf(getMessage());
    return temporary
        ? new Refused(Refused.Kind.INTERNAL_ERROR, cause, RETRY_AFTER)
        : new Refused(Refused.Kind.FORBIDDEN, cause);
  }
}
