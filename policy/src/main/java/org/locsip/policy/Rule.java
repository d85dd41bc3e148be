package org.locsip.policy;

import java.time.Instant;
import java.util.List;
import org.locsip.location.Fix;

/** One rule of a loc-rules document (LOCSIP C.1.1). All of its conditions must hold. */
record Rule(
    String id,
    Audience audience,
    List<Validity> validities,
    List<LocationCondition> locationConditions,
    Handling handling,
    Grant grant) {

  /** The rule's {@code sub-handling}. */
  enum Handling {
    UNSTATED,
    BLOCK,
    ALLOW
  }

  boolean inForceAt(Instant now) {
    return validities.stream().allMatch(validity -> validity.holdsAt(now));
  }

  boolean covers(Fix fix) {
    return locationConditions.stream().allMatch(condition -> condition.holdsFor(fix));
  }
}
