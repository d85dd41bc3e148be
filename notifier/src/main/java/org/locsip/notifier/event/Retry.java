package org.locsip.notifier.event;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.Backoff;
import org.locsip.notifier.model.Delivery;

/**
 * How a subscription's notifications have fared, and so whether and when the next is tried. A live
 * subscription is tried until it expires.
 *
 * @param failures the attempts that have failed in a row
 * @param notBefore the end of the pause before the next attempt
 * @param everAnswered whether any notification has had an answer. Until then, nothing shows that
 *     the subscriber is at the address that the SUBSCRIBE gave.
 * @param lastError how the last attempt ended, unless that was accepted
 */
record Retry(
    int failures,
    @Nullable Instant notBefore,
    boolean everAnswered,
    SendResult.@Nullable Kind lastError) {

  static final Retry NEW = new Retry(0, null, false, null);
  static final Retry ANSWERED = new Retry(0, null, true, null);

  /** For one that is over: about as long as a transaction would have lasted. */
  private static final int MAX_FAILURES_WHEN_OVER = 5;

  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(30));
  private static final Duration LONGEST_RETRY_AFTER = Duration.ofMinutes(1);
  private static final Duration WHILE_NOT_SERVED = Duration.ofMillis(200);

  /** What that result means for the notification, in a subscription that may be over. */
  Delivery judge(SendResult result, boolean isOver) {
    boolean givesUp = isOver && failures >= MAX_FAILURES_WHEN_OVER;
    return switch (result.kind()) {
      case ACCEPTED -> Delivery.DELIVERED;
      case REFUSED -> Delivery.REFUSED;
      case GONE -> Delivery.GONE;
      case BUSY -> givesUp ? Delivery.GONE : Delivery.DEFERRED;
      case UNREACHABLE -> givesUp ? Delivery.GONE : Delivery.UNCERTAIN;
      case TIMED_OUT -> isOver || !everAnswered ? Delivery.GONE : Delivery.UNCERTAIN;
      case NOT_CHARGED -> givesUp ? Delivery.GONE : Delivery.SEND_AGAIN;
      case RETURNED, NOT_SERVED, NO_CREDIT -> Delivery.SEND_AGAIN;
      case CANCELLED -> Delivery.UNCERTAIN;
    };
  }

  Retry after(SendResult result, Instant now) {
    return switch (result.kind()) {
      case ACCEPTED, GONE -> ANSWERED;
      case REFUSED -> new Retry(0, null, true, result.kind());
      case BUSY ->
          new Retry(failures + 1, now.plus(pause(result.retryAfter())), true, result.kind());
      case UNREACHABLE, TIMED_OUT, NOT_CHARGED ->
          new Retry(failures + 1, now.plus(pause(null)), everAnswered, result.kind());
      case NOT_SERVED -> pausedUntil(now.plus(WHILE_NOT_SERVED));
      case RETURNED, CANCELLED, NO_CREDIT -> this;
    };
  }

  private Duration pause(@Nullable Duration retryAfter) {
    return retryAfter == null
        ? BACKOFF.delay(failures)
        : Collections.max(
            List.of(BACKOFF.first(), Collections.min(List.of(retryAfter, LONGEST_RETRY_AFTER))));
  }

  Retry pausedUntil(Instant time) {
    return new Retry(failures, time, everAnswered, lastError);
  }

  /** A SUBSCRIBE shows that the subscriber is back. */
  Retry reset() {
    return everAnswered ? ANSWERED : NEW;
  }

  boolean isPaused(Instant now) {
    return notBefore != null && now.isBefore(notBefore);
  }
}
