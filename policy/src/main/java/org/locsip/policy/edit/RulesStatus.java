package org.locsip.policy.edit;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.policy.PairedRules;
import org.locsip.policy.Watcher;
import org.locsip.policy.Wildcard;

/**
 * What the server makes of stored rules, so that a command or page reports what an edit did, and
 * not what it was meant to do. A {@link Wildcard} is judged as one more user of its domain.
 */
public final class RulesStatus {
  private final @Nullable PairedRules rules;
  private final @Nullable String obstacle;

  private RulesStatus(@Nullable PairedRules rules, @Nullable String obstacle) {
    this.rules = rules;
    this.obstacle = obstacle;
  }

  public static RulesStatus of(PairedRules rules) {
    return new RulesStatus(
        rules,
        RuleText.problem(rules.followed())
            .or(
                () ->
                    Optional.ofNullable(rules.other().problem())
                        .filter(problem -> rules.other().blocksAreUnknown())
                        .map("The blocks under the Target's other URI are unknown: %s."::formatted))
            .orElse(null));
  }

  /** For rules that cannot be read back, or that the server does not use. */
  public static RulesStatus unknown(String obstacle) {
    return new RulesStatus(null, obstacle);
  }

  /** A sentence on why the server does not follow the rules as they are written. */
  public Optional<String> obstacle() {
    return Optional.ofNullable(obstacle);
  }

  /** The same, worded to follow the message that a block is in force nevertheless. */
  public Optional<String> obstacleBesidesBlock() {
    return obstacle().map(sentence -> sentence.replaceFirst("^The rules", "The other rules"));
  }

  /** Whether the URI is known to have no rules of its own. */
  public boolean mayBorrow() {
    return rules != null && !rules.own().hasOwnRules();
  }

  /** Whether it is known to follow its other URI's rules. */
  public boolean borrows() {
    return rules != null && rules.borrows();
  }

  /** Whether the watcher is known to be refused, whatever the operator's default policy. */
  public boolean refuses(UserId watcher, Instant now) {
    return rules != null && !rules.decide(Watcher.of(watcher), true, now).admitted();
  }

  /** A sentence on the rules that refuse the watcher, if any do and nothing else is in the way. */
  public Optional<String> refusal(UserId watcher, Instant now) {
    if (rules == null || obstacle != null || !refuses(watcher, now)) {
      return Optional.empty();
    }
    List<String> ids =
        rules.decide(Watcher.of(watcher), true, now).ruleIds().stream()
            .map(id -> '"' + id + '"')
            .toList();
    return Optional.of(
        "%s %s still %s %s."
            .formatted(
                ids.size() == 1 ? "Rule" : "Rules",
                RuleText.series(ids),
                ids.size() == 1 ? "blocks" : "block",
                RuleText.of(watcher)));
  }
}
