package org.locsip.notifier.event;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Rates;

/**
 * What a sink reports of one attempt to deliver a notification.
 *
 * @param retryAfter the pause that a busy subscriber asks for
 * @param rates the new rates that the subscriber asks for (RFC 6446 9.3)
 * @param status for a trace: that of the answer, or 0 if there was none
 * @param failure for a trace: what went wrong, if the sink knows more than the kind says
 */
public record SendResult(
    Kind kind,
    @Nullable Duration retryAfter,
    @Nullable Rates rates,
    int status,
    @Nullable String failure) {

  /** How the attempt ended. */
  public enum Kind {
    ACCEPTED,

    /** An error that does not end the subscription, and that a retry would not mend. */
    REFUSED,

    /** An error that ends it (RFC 6665 4.2.2). */
    GONE,

    /** A temporary error. */
    BUSY,

    /** No connection could be made, or it was lost before the answer. */
    UNREACHABLE,
    TIMED_OUT,

    /** The sink has not passed it on, and will take it again. */
    RETURNED,

    /** The sink has given up on it, and will take it again. It may have arrived all the same. */
    CANCELLED,

    /** It was not sent, as this node cannot be sure that it still serves the shard. */
    NOT_SERVED,
    /** It was not sent, as its charge could not be debited or stored for now. */
    NOT_CHARGED,
    /** It was not sent, and online charging denies it. */
    NO_CREDIT
  }

  public SendResult(Kind kind) {
    this(kind, null, null, 0, null);
  }
}
