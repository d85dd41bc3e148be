package org.locsip.console.tracker;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Outcome;

/**
 * The answer to a tracker. An app sends a fix again unless it gets 200.
 *
 * @param outcome its name in the metrics
 */
record TrackerResponse(int status, String outcome, String text, @Nullable Duration retryAfter) {
  static final TrackerResponse STORED = new TrackerResponse(200, "stored", "stored", null);
  static final TrackerResponse NO_FIX =
      new TrackerResponse(200, "ignored", "ignored: it holds no fix", null);
  static final TrackerResponse UNAUTHORIZED =
      new TrackerResponse(401, "unauthorized", "the token is missing, unknown or revoked", null);

  private static final Duration SOON = Duration.ofSeconds(5);

  static TrackerResponse invalid(int status, String cause) {
    return new TrackerResponse(status, "invalid", cause, null);
  }

  static TrackerResponse failed(String cause) {
    return new TrackerResponse(503, "failed", cause, SOON);
  }

  static TrackerResponse of(Outcome outcome) {
    if (outcome instanceof Outcome.Refused refused) {
      int status =
          switch (refused.kind()) {
            case MALFORMED -> 400;
            case FORBIDDEN -> 403;
            case INTERNAL_ERROR -> 500;
            default -> 503;
          };
      return new TrackerResponse(status, "failed", refused.cause(), refused.retryAfter());
    }
    return STORED;
  }
}
