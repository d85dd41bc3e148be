package org.locsip.policy;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The times at which a rule is in force (RFC 4745 7.4). */
record Validity(List<Period> periods) {

  /** Includes its start, and not its end. */
  record Period(Instant from, Instant until) {}

  boolean holdsAt(Instant now) {
    return periods.stream()
        .anyMatch(period -> !now.isBefore(period.from) && now.isBefore(period.until));
  }

  /** When its periods begin and end. */
  Stream<Instant> changes() {
    return periods.stream().flatMap(period -> Stream.of(period.from, period.until));
  }
}
