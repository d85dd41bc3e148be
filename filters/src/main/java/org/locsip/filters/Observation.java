package org.locsip.filters;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;

/**
 * All that a filter looks at. Each fix is what the rules let this watcher see, before {@link
 * Filter#select} (RFC 4661 3.6.1).
 *
 * @param current null when the location is unknown or withheld
 * @param previous the {@code current} of the preceding evaluation
 * @param lastSent the last location that the watcher was sent
 * @param others the visible fixes of {@link Filter#otherTargets}
 * @param maxAge how far apart in time two Targets' fixes may be, if the QoS limits that
 * @param fences the {@link Filter#collection} as it is now
 */
public record Observation(
    @Nullable Fix current,
    @Nullable Fix previous,
    @Nullable Fix lastSent,
    Map<UserId, Fix> others,
    @Nullable Duration maxAge,
    Instant now,
    FenceCollection fences) {

  /** For a filter that names no collection. */
  public Observation(
      @Nullable Fix current,
      @Nullable Fix previous,
      @Nullable Fix lastSent,
      Map<UserId, Fix> others,
      @Nullable Duration maxAge,
      Instant now) {
    this(current, previous, lastSent, others, maxAge, now, FenceCollection.EMPTY);
  }
}
