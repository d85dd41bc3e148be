package org.locsip.notifier.event;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.Backoff;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether and when a notification is sent again, given how often the subscriber has been busy. */
final class RetryPolicy {
  private static final Logger LOG = LoggerFactory.getLogger(RetryPolicy.class);

  /** With pauses that double from a second, about as long as a transaction would have lasted. */
  private static final int MAX_RETRIES = 5;

  private static final Duration MAX_PAUSE = Duration.ofMinutes(1);
  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), MAX_PAUSE);
  private static final Duration WHILE_NOT_SERVED = Duration.ofMillis(200);

  private RetryPolicy() {}

  static Delivery judge(SendResult result, int retries) {
    return switch (result.kind()) {
      case ACCEPTED -> Delivery.DELIVERED;
      case REFUSED -> Delivery.REFUSED;
      case GONE -> Delivery.GONE;
      case BUSY -> retries == MAX_RETRIES ? Delivery.GONE : Delivery.SEND_AGAIN;
      case RETURNED, NOT_SERVED -> Delivery.SEND_AGAIN;
      case CANCELLED -> Delivery.UNCERTAIN;
    };
  }

  /** The end of the pause before the next notification, if there is to be one. */
  static @Nullable Instant retryAt(SendResult result, int retries, Instant now) {
    if (result.kind() != SendResult.Kind.BUSY) {
      return result.kind() == SendResult.Kind.NOT_SERVED ? now.plus(WHILE_NOT_SERVED) : null;
    }
    Duration pause = result.retryAfter() == null ? BACKOFF.delay(retries) : result.retryAfter();
    return now.plus(pause.compareTo(MAX_PAUSE) < 0 ? pause : MAX_PAUSE);
  }

  static int retriesAfter(SendResult result, int retries) {
    return switch (result.kind()) {
      case ACCEPTED, REFUSED -> 0;
      case BUSY -> retries + 1;
      default -> retries;
    };
  }

  /**
   * For a sink that throws. Without a result of some kind, the subscription would wait for ever.
   */
  static SendResult resultOf(Throwable fault) {
    LOG.error("A NOTIFY could not be sent", fault);
    return new SendResult(SendResult.Kind.BUSY);
  }
}
