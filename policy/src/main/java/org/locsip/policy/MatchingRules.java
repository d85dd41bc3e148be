package org.locsip.policy;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.policy.IdentityCondition.Rank;
import org.locsip.policy.IdentityCondition.Unnamed;
import org.locsip.policy.Rule.Handling;

/**
 * The rules of one document that are about one watcher, whatever their periods.
 *
 * <p>An {@code override} block refuses at once. Otherwise only the rules of the first {@link Rank}
 * that has any decide admission, and among those {@code allow} beats {@code block}.
 *
 * @param byIdentity those that match the identities which the watcher asserts
 * @param asAnonymous those that match an anonymous watcher; null unless this is one
 */
record MatchingRules(List<Rule> byIdentity, @Nullable List<Rule> asAnonymous, Mode mode) {
  /** What becomes of a watcher whom no rule decides on. */
  enum Mode {
    ADMIT_BY_DEFAULT,
    REFUSE_BY_DEFAULT,
    /** The URI follows other rules. These refuse whom they block by name, and admit all others. */
    BLOCKS_ONLY
  }

  /** With one more rule that matches by identity. */
  MatchingRules with(Rule rule) {
    return new MatchingRules(
        Stream.concat(byIdentity.stream(), Stream.of(rule)).toList(), asAnonymous, mode);
  }

  /** The decision now, which shows no more of an earlier fix than was granted when it was taken. */
  Decision decide(Instant now) {
    NavigableSet<Instant> changes = new TreeSet<>();
    all().forEach(rule -> rule.changes().forEach(changes::add));
    return decideByRulesInForce(now).during(changes.floor(now), changes.higher(now), this);
  }

  /** Takes no account of what held before that time, or will hold after it. */
  Decision decideByRulesInForce(Instant time) {
    List<Rule> overriding = overriding(time);
    if (!overriding.isEmpty()) {
      return Decision.refusedBy(overriding);
    }
    List<Rule> applicable = applicable(byIdentity, time);
    if (mode == Mode.BLOCKS_ONLY) {
      List<Rule> blocks = applicable.stream().filter(Rule::blocksByName).toList();
      return blocks.isEmpty() || allow(applicable)
          ? Decision.byDefault(true)
          : Decision.refusedBy(blocks);
    }
    if (asAnonymous == null) {
      return byRank(byIdentity, applicable, time);
    }
    // Asking for privacy does not escape a block by name.
    List<Rule> byName = applicable.stream().filter(MatchingRules::namesWatchers).toList();
    return byName.isEmpty() || allow(byName)
        ? byRank(asAnonymous, applicable(asAnonymous, time), time)
        : Decision.refusedBy(byName);
  }

  private Decision byRank(List<Rule> addressed, List<Rule> applicable, Instant time) {
    if (applicable.isEmpty()) {
      return Decision.byDefault(mode == Mode.ADMIT_BY_DEFAULT);
    }
    if (!allow(applicable)) {
      return Decision.refusedBy(applicable);
    }
    Rank rank = applicable.get(0).identityCondition().rank();
    List<Rule> granting =
        addressed.stream()
            .filter(rule -> !rule.blocks() && rule.inForceAt(time))
            .filter(
                rule ->
                    rule.identityCondition().rank() == rank
                        || rule.identityCondition() == Unnamed.ANYBODY)
            .toList();
    return Decision.admittedBy(granting, time);
  }

  /** A watcher who asks for privacy is subject to the rules for anonymous ones, and to its own. */
  List<Rule> all() {
    return asAnonymous == null
        ? byIdentity
        : Stream.concat(byIdentity.stream(), asAnonymous.stream()).distinct().toList();
  }

  /** Rank does not matter to these, but {@code other-identity} still means those with no rule. */
  private List<Rule> overriding(Instant time) {
    List<Rule> inForce = all().stream().filter(rule -> rule.inForceAt(time)).toList();
    boolean named = inForce.stream().anyMatch(MatchingRules::namesWatchers);
    return inForce.stream()
        .filter(Rule::overrides)
        .filter(rule -> !(named && rule.identityCondition() == Unnamed.OTHERS))
        .toList();
  }

  /** Of the rules in force, those of the first rank that has any. */
  private static List<Rule> applicable(List<Rule> addressed, Instant time) {
    List<Rule> inForce = addressed.stream().filter(rule -> rule.inForceAt(time)).toList();
    Rank first =
        inForce.stream()
            .map(rule -> rule.identityCondition().rank())
            .min(Comparator.naturalOrder())
            .orElse(Rank.OTHER_IDENTITY);
    return inForce.stream().filter(rule -> rule.identityCondition().rank() == first).toList();
  }

  private static boolean allow(List<Rule> applicable) {
    return applicable.stream().anyMatch(rule -> rule.handling() == Handling.ALLOW);
  }

  private static boolean namesWatchers(Rule rule) {
    return !(rule.identityCondition() instanceof Unnamed);
  }
}
