package org.locsip.notifier.event;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Rates;

/**
 * What a sink reports of one attempt to deliver a notification.
 *
 * @param retryAfter the pause that a busy subscriber asks for
 * @param rates the new rates that the subscriber asks for (RFC 6446 9.3)
 */
public record SendResult(Kind kind, @Nullable Duration retryAfter, @Nullable Rates rates) {
  /** How the attempt ended. */
  public enum Kind {
    ACCEPTED,
    /** An error that does not end the subscription. */
    REFUSED,
    /** An error that does (RFC 6665 4.2.2). */
    GONE,
    /** The subscriber is busy or out of reach. It is tried again a few times, after a pause. */
    BUSY,
    /** The sink has not passed it on, and will take it again. */
    RETURNED,
    /** Its retransmissions were stopped. It may have arrived all the same. */
    CANCELLED,
    /** It was not sent, as this node cannot be sure that it still serves the shard. */
    NOT_SERVED
  }

  public SendResult(Kind kind) {
    this(kind, null, null);
  }
}
