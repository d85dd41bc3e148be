package org.locsip.policy;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.locsip.policy.IdentityCondition.Unnamed;
import org.locsip.policy.Validity.Period;

/**
 * What a rule with our {@code pause} action does. In its periods watchers stay admitted and see
 * nothing, and a fix that was taken in one is never shown. The rule is written as an {@code
 * override} block, so a server that does not know the action shows nothing either.
 */
public final class Pause {
  /** Ends the period of a pause that lasts until it is resumed, as a validity must have an end. */
  public static final Instant OPEN_END = Instant.parse("9999-12-31T00:00:00Z");

  /**
   * For so long after a pause, filters start anew as they do when a schedule's period begins, and
   * so report no crossing that happened in it.
   */
  private static final Duration FILTERS_START_ANEW = Duration.ofHours(1);

  private Pause() {}

  /** The most that any watcher is granted. */
  static Decision limit(Rule pause, Instant now) {
    NavigableSet<Instant> changes =
        new TreeSet<>(pause.changes().filter(OPEN_END::isAfter).toList());
    Instant since = changes.floor(now);
    Instant until = changes.higher(now);
    if (pause.inForceAt(now)) {
      return Decision.upTo(
          List.of(pause.id()), new ConditionalGrants(List.of(), List.of(), since, until));
    }
    List<Rule> between = List.of(outsidePeriods(pause));
    if (since == null || !now.isBefore(since.plus(FILTERS_START_ANEW))) {
      return Decision.upTo(List.of(), new ConditionalGrants(between, between, null, until));
    }
    Instant next = ConditionalGrants.earlier(until, since.plus(FILTERS_START_ANEW));
    return Decision.upTo(List.of(), new ConditionalGrants(between, between, since, next));
  }

  private static Rule outsidePeriods(Rule pause) {
    List<Validity> outsideEach =
        pause.validities().get(0).periods().stream()
            .map(
                period ->
                    new Validity(
                        List.of(
                            new Period(Instant.MIN, period.from()),
                            new Period(period.until(), Instant.MAX))))
            .toList();
    return new Rule(
        pause.id(),
        Unnamed.ANYBODY,
        outsideEach,
        null,
        List.of(),
        Rule.Handling.ALLOW,
        Grant.UNRESTRICTED);
  }
}
