package org.locsip.policy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Those of a watcher's rules that show only some fixes, between two changes of their schedules.
 *
 * @param present the same rules as they stand now. One with a schedule is left out while that does
 *     not hold, and otherwise covers only the present period: yesterday's last fix would reveal
 *     that none has come overnight
 * @param since when a schedule last changed; null if none does
 * @param until when one next does
 */
record ConditionalGrants(
    List<Rule> rules, List<Rule> present, @Nullable Instant since, @Nullable Instant until) {
  static final ConditionalGrants NONE = new ConditionalGrants(List.of(), List.of(), null, null);

  /** A schedule whose rule adds nothing to {@code forEveryFix} changes nothing. */
  static ConditionalGrants of(List<Rule> rules, Grant forEveryFix, Instant now) {
    List<Rule> present = new ArrayList<>();
    Instant since = null;
    Instant until = null;
    for (Rule rule : rules) {
      Schedule schedule = rule.schedule();
      if (schedule == null) {
        present.add(rule);
      } else if (!forEveryFix.plus(rule.grant()).equals(forEveryFix)) {
        Schedule.Interval interval = schedule.intervalAround(now);
        since = later(since, interval.start());
        until = earlier(until, interval.end());
        if (schedule.holdsAt(now)) {
          present.add(rule.within(interval));
        }
      }
    }
    List<Rule> all = List.copyOf(rules);
    return all.isEmpty()
        ? NONE
        : new ConditionalGrants(
            all, all.equals(present) ? all : List.copyOf(present), since, until);
  }

  static @Nullable Instant earlier(@Nullable Instant one, @Nullable Instant other) {
    return UsageChanges.combine(one, other, BinaryOperator.minBy(Instant::compareTo));
  }

  static @Nullable Instant later(@Nullable Instant one, @Nullable Instant other) {
    return UsageChanges.combine(one, other, BinaryOperator.maxBy(Instant::compareTo));
  }
}
