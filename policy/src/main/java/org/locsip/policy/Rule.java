package org.locsip.policy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.UsageRules;
import org.locsip.location.memory.HeapBytes;
import org.locsip.policy.LocationCondition.Place;

/** One rule of a loc-rules document (LOCSIP C.1.1). All of its conditions must hold. */
record Rule(
    String id,
    IdentityCondition identityCondition,
    List<Validity> validities,
    @Nullable Schedule schedule,
    List<LocationCondition> locationConditions,
    Handling handling,
    Grant grant) {

  /** The rule's {@code sub-handling}. */
  enum Handling {
    UNSTATED,
    BLOCK,
    /** A block with our {@code override} action, which beats every allow. */
    OVERRIDE,
    /** Such a block with our {@code pause} action too. See {@link Pause}. */
    PAUSE,
    ALLOW
  }

  boolean blocks() {
    return handling == Handling.BLOCK || overrides();
  }

  boolean overrides() {
    return handling == Handling.OVERRIDE || pauses();
  }

  boolean pauses() {
    return handling == Handling.PAUSE;
  }

  boolean blocksByName() {
    return blocks() && identityCondition.isByName();
  }

  /** When it may come into force, or lapse. */
  Stream<Instant> changes() {
    return validities.stream().flatMap(Validity::changes);
  }

  /** Whether the grant holds for some fixes only. */
  boolean dependsOnFix() {
    return !validities.isEmpty() || schedule != null || !locationConditions.isEmpty();
  }

  /** Its schedule plays no part in this, nor therefore in admission. */
  boolean inForceAt(Instant now) {
    return validities.stream().allMatch(validity -> validity.holdsAt(now));
  }

  /** A rule for working hours must not show, at their start, where the Target spent the night. */
  boolean covers(Fix fix) {
    return inForceAt(fix.timestamp())
        && (schedule == null || schedule.holdsAt(fix.timestamp()))
        && locationConditions.stream().allMatch(condition -> condition.holdsFor(fix));
  }

  /** With one period of its schedule in place of the whole. */
  Rule within(Schedule.Interval period) {
    List<Validity> times = new ArrayList<>(validities);
    if (period.start() != null && period.end() != null) {
      times.add(new Validity(List.of(new Validity.Period(period.start(), period.end()))));
    }
    return new Rule(id, identityCondition, times, null, locationConditions, handling, grant);
  }

  /** What it grants, and for which fixes, as text that is the same in every process. */
  String describeGrant() {
    List<List<String>> places =
        locationConditions.stream()
            .map(condition -> condition.places().stream().map(Place::describe).toList())
            .toList();
    return grant
        + " in "
        + places
        + " during "
        + validities
        + (schedule == null ? "" : " and " + schedule);
  }

  long heapBytes() {
    UsageRules.Note note = grant.usage().noteWell();
    return 200
        + HeapBytes.of(id)
        + identityCondition.heapBytes()
        + (schedule == null ? 0 : schedule.heapBytes())
        + HeapBytes.sum(validities, validity -> 48 + 80L * validity.periods().size())
        + HeapBytes.sum(locationConditions, it -> 48 + HeapBytes.sum(it.places(), Place::heapBytes))
        + (note == null ? 0 : HeapBytes.of(note.text()));
  }
}
