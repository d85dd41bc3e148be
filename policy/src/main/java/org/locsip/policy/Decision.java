package org.locsip.policy;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;

/**
 * What a Target's rules say about one watcher. Every subscription keeps one, so it only points into
 * the rules.
 */
public final class Decision {

  /** For an emergency client, who passes the rules. */
  public static final Decision EMERGENCY =
      new Decision(true, List.of(), null, Grant.UNRESTRICTED, List.of());

  private final boolean admitted;
  private final List<String> ruleIds;
  private final @Nullable Instant validUntil;
  private final Grant everywhere;
  private final List<Rule> dependingOnLocation;

  private Decision(
      boolean admitted,
      List<String> ruleIds,
      @Nullable Instant validUntil,
      Grant everywhere,
      List<Rule> dependingOnLocation) {
    this.admitted = admitted;
    this.ruleIds = ruleIds;
    this.validUntil = validUntil;
    this.everywhere = everywhere;
    this.dependingOnLocation = dependingOnLocation;
  }

  static Decision byDefault(boolean admitted, @Nullable Instant validUntil) {
    Grant grant = admitted ? Grant.UNRESTRICTED : Grant.NOTHING;
    return new Decision(admitted, List.of(), validUntil, grant, List.of());
  }

  static Decision refusedBy(List<Rule> rules, @Nullable Instant validUntil) {
    return new Decision(false, ids(rules), validUntil, Grant.NOTHING, List.of());
  }

  static Decision admittedBy(List<Rule> rules, @Nullable Instant validUntil) {
    Grant everywhere =
        rules.stream()
            .filter(rule -> rule.locationConditions().isEmpty())
            .map(Rule::grant)
            .reduce(Grant.NOTHING, Grant::plus);
    List<Rule> dependingOnLocation =
        rules.stream().filter(rule -> !rule.locationConditions().isEmpty()).toList();
    return new Decision(true, ids(rules), validUntil, everywhere, List.copyOf(dependingOnLocation));
  }

  /** Whether the watcher may subscribe. The Target's location plays no part in it. */
  public boolean admitted() {
    return admitted;
  }

  /** The rules that made this decision, in the document's order. None for the default policy. */
  public List<String> ruleIds() {
    return ruleIds;
  }

  /** When a {@code validity} condition could next change this decision; null for never. */
  public @Nullable Instant validUntil() {
    return validUntil;
  }

  /** What the watcher may see while the Target is at this fix. */
  public Grant grantFor(Fix fix) {
    Grant grant = everywhere;
    for (Rule rule : dependingOnLocation) {
      if (rule.covers(fix)) {
        grant = grant.plus(rule.grant());
      }
    }
    return grant.showsLocation() ? grant : Grant.NOTHING;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Decision decision
        && admitted == decision.admitted
        && ruleIds.equals(decision.ruleIds)
        && Objects.equals(validUntil, decision.validUntil)
        && everywhere.equals(decision.everywhere)
        && dependingOnLocation.equals(decision.dependingOnLocation);
  }

  @Override
  public int hashCode() {
    return Objects.hash(admitted, ruleIds, everywhere);
  }

  @Override
  public String toString() {
    return (admitted ? "admitted" : "refused") + (ruleIds.isEmpty() ? "" : " by " + ruleIds);
  }

  private static List<String> ids(List<Rule> rules) {
    return List.copyOf(rules.stream().map(Rule::id).toList());
  }
}
