package org.locsip.policy;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;

/**
 * What a Target's rules say about one watcher: whether they may subscribe, and what they see of
 * each fix.
 *
 * <p>Admission never depends on the location, so a refusal reveals nothing about it. A decision is
 * immutable, and holds until {@link #validUntil} or a change of the rules. Every subscription keeps
 * one, so it refers to the rules and does not copy them.
 */
public final class Decision {

  /** For an emergency client, who bypasses the rules. */
  public static final Decision EMERGENCY = byDefault(true, null);

  /** For the Target itself, which may always see its own location. */
  public static final Decision OWN_LOCATION = byDefault(true, null);

  private final boolean admitted;
  private final List<String> ruleIds;
  private final @Nullable Instant validUntil;
  private final Grant forEveryFix;
  private final List<Rule> dependingOnFix;

  /** Other decisions, none of whose grants this one exceeds. */
  private final List<Decision> limits;

  private Decision(
      boolean admitted,
      List<String> ruleIds,
      @Nullable Instant validUntil,
      Grant forEveryFix,
      List<Rule> dependingOnFix,
      List<Decision> limits) {
    this.admitted = admitted;
    this.ruleIds = ruleIds;
    this.validUntil = validUntil;
    this.forEveryFix = forEveryFix;
    this.dependingOnFix = dependingOnFix;
    this.limits = limits;
  }

  static Decision byDefault(boolean admitted, @Nullable Instant validUntil) {
    Grant grant = admitted ? Grant.UNRESTRICTED : Grant.NOTHING;
    return new Decision(admitted, List.of(), validUntil, grant, List.of(), List.of());
  }

  static Decision refusedBy(List<Rule> rules, @Nullable Instant validUntil) {
    return new Decision(false, ids(rules), validUntil, Grant.NOTHING, List.of(), List.of());
  }

  static Decision admittedBy(List<Rule> rules, @Nullable Instant validUntil) {
    Grant forEveryFix =
        rules.stream()
            .filter(rule -> !rule.dependsOnFix())
            .map(Rule::grant)
            .reduce(Grant.NOTHING, Grant::plus);
    List<Rule> dependingOnFix = List.copyOf(rules.stream().filter(Rule::dependsOnFix).toList());
    return new Decision(true, ids(rules), validUntil, forEveryFix, dependingOnFix, List.of());
  }

  /** Admits only if both do, and then shows no more than either. */
  Decision limitedBy(Decision other) {
    Instant until =
        UsageChanges.combine(
            validUntil, other.validUntil, BinaryOperator.minBy(Instant::compareTo));
    if (!admitted || !other.admitted) {
      return (admitted ? other : this).until(until);
    }
    if (other.equals(this)
        || (other.forEveryFix.equals(Grant.UNRESTRICTED) && other.limits.isEmpty())) {
      return until(until);
    }
    return new Decision(
        true,
        Stream.concat(ruleIds.stream(), other.ruleIds.stream()).distinct().toList(),
        until,
        forEveryFix,
        dependingOnFix,
        Stream.concat(limits.stream(), Stream.of(other)).toList());
  }

  private Decision until(@Nullable Instant end) {
    return new Decision(admitted, ruleIds, end, forEveryFix, dependingOnFix, limits);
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

  /** What the watcher may see of this fix, given where and when it was taken. */
  public Grant grantFor(Fix fix) {
    Grant grant = forEveryFix;
    for (Rule rule : dependingOnFix) {
      if (rule.covers(fix)) {
        grant = grant.plus(rule.grant());
      }
    }
    for (Decision limit : limits) {
      grant = grant.intersection(limit.grantFor(fix));
    }
    return grant.showsLocation() ? grant : Grant.NOTHING;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Decision decision
        && admitted == decision.admitted
        && ruleIds.equals(decision.ruleIds)
        && Objects.equals(validUntil, decision.validUntil)
        && forEveryFix.equals(decision.forEveryFix)
        && dependingOnFix.equals(decision.dependingOnFix)
        && limits.equals(decision.limits);
  }

  @Override
  public int hashCode() {
    return Objects.hash(admitted, ruleIds, forEveryFix);
  }

  /** What it grants, as text that changes when that does, and is the same in every process. */
  public String describeGrants() {
    List<String> conditional = dependingOnFix.stream().map(StableGrantText::of).sorted().toList();
    List<String> upTo = limits.stream().map(Decision::describeGrants).toList();
    return forEveryFix + " and " + conditional + " up to " + upTo;
  }

  @Override
  public String toString() {
    return (admitted ? "admitted" : "refused") + (ruleIds.isEmpty() ? "" : " by " + ruleIds);
  }

  private static List<String> ids(List<Rule> rules) {
    return List.copyOf(rules.stream().map(Rule::id).toList());
  }
}
