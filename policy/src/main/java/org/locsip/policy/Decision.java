package org.locsip.policy;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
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
  public static final Decision EMERGENCY = byDefault(true);

  /** For the Target itself, which may always see its own location. */
  public static final Decision OWN_LOCATION = byDefault(true);

  /**
   * A period of one of the watcher's rules began or ended at {@code until}, so an older fix may
   * have been taken under a block or a smaller grant.
   */
  private record Past(Instant until, MatchingRules rules) {}

  private final boolean admitted;
  private final List<String> ruleIds;
  private final @Nullable Instant validUntil;
  private final Grant forEveryFix;
  private final ConditionalGrants dependingOnFix;
  private final @Nullable Past past;

  /** Other decisions, none of whose grants this one exceeds. */
  private final List<Decision> limits;

  private Decision(
      boolean admitted,
      List<String> ruleIds,
      @Nullable Instant validUntil,
      Grant forEveryFix,
      ConditionalGrants dependingOnFix,
      @Nullable Past past,
      List<Decision> limits) {
    this.admitted = admitted;
    this.ruleIds = ruleIds;
    this.validUntil = validUntil;
    this.forEveryFix = forEveryFix;
    this.dependingOnFix = dependingOnFix;
    this.past = past;
    this.limits = limits;
  }

  static Decision byDefault(boolean admitted) {
    Grant grant = admitted ? Grant.UNRESTRICTED : Grant.NOTHING;
    return new Decision(admitted, List.of(), null, grant, ConditionalGrants.NONE, null, List.of());
  }

  static Decision refusedBy(List<Rule> rules) {
    return new Decision(
        false, ids(rules), null, Grant.NOTHING, ConditionalGrants.NONE, null, List.of());
  }

  static Decision admittedBy(List<Rule> rules, Instant now) {
    Grant forEveryFix =
        rules.stream()
            .filter(rule -> !rule.dependsOnFix())
            .map(Rule::grant)
            .reduce(Grant.NOTHING, Grant::plus);
    ConditionalGrants dependingOnFix =
        ConditionalGrants.of(rules.stream().filter(Rule::dependsOnFix).toList(), forEveryFix, now);
    return new Decision(true, ids(rules), null, forEveryFix, dependingOnFix, null, List.of());
  }

  /** For {@link #limitedBy}: it admits everybody, and shows no more than these grants. */
  static Decision upTo(List<String> ruleIds, ConditionalGrants grants) {
    return new Decision(true, ruleIds, grants.until(), Grant.NOTHING, grants, null, List.of());
  }

  /** This decision as what the rules say between two of their changes. Null is an open end. */
  Decision during(@Nullable Instant start, @Nullable Instant end, MatchingRules rules) {
    Instant since = ConditionalGrants.later(start, dependingOnFix.since());
    Past before = admitted && since != null ? new Past(since, rules) : null;
    Instant until = ConditionalGrants.earlier(end, dependingOnFix.until());
    return new Decision(admitted, ruleIds, until, forEveryFix, dependingOnFix, before, limits);
  }

  /** Admits only if both do, and then shows no more than either. */
  Decision limitedBy(Decision other) {
    Instant until = ConditionalGrants.earlier(validUntil, other.validUntil);
    if (!admitted || !other.admitted) {
      return (admitted ? other : this).until(until);
    }
    boolean unlimited =
        other.forEveryFix.equals(Grant.UNRESTRICTED)
            && other.past == null
            && other.limits.isEmpty();
    if (unlimited || other.equals(this)) {
      return until(until);
    }
    return new Decision(
        true,
        Stream.concat(ruleIds.stream(), other.ruleIds.stream()).distinct().toList(),
        until,
        forEveryFix,
        dependingOnFix,
        past,
        Stream.concat(limits.stream(), Stream.of(other)).toList());
  }

  private Decision until(@Nullable Instant end) {
    return new Decision(admitted, ruleIds, end, forEveryFix, dependingOnFix, past, limits);
  }

  /** Whether the watcher may subscribe. The Target's location plays no part in it. */
  public boolean admitted() {
    return admitted;
  }

  /** The rules that made this decision, in the document's order. None for the default policy. */
  public List<String> ruleIds() {
    return ruleIds;
  }

  /**
   * When a {@code validity} or {@code schedule} could next change this decision; null for never.
   */
  public @Nullable Instant validUntil() {
    return validUntil;
  }

  /**
   * When a period of a schedule last began or ended; null if no schedule matters to the watcher.
   */
  public @Nullable Instant scheduleChangedAt() {
    Instant last = dependingOnFix.since();
    for (int i = 0; i < limits.size(); i++) {
      last = ConditionalGrants.later(last, limits.get(i).scheduleChangedAt());
    }
    return last;
  }

  /** Whether no fix can be shown until a period of a schedule begins, or a pause ends. */
  public boolean isOffSchedule() {
    return (dependingOnFix.since() != null
            && dependingOnFix.present().isEmpty()
            && !forEveryFix.showsLocation())
        || (!limits.isEmpty() && limits.stream().anyMatch(Decision::isOffSchedule));
  }

  /** What the watcher may see of this fix now, given where and when it was taken. */
  public Grant grantFor(Fix fix) {
    return grantFor(fix, ConditionalGrants::present);
  }

  /**
   * The same, but as if the schedules' periods in which it was taken had not ended. What a watcher
   * was granted at 17:59 may still be delivered at 18:01.
   */
  public Grant grantInItsPeriod(Fix fix) {
    return grantFor(fix, ConditionalGrants::rules);
  }

  private Grant grantFor(Fix fix, Function<ConditionalGrants, List<Rule>> counted) {
    Grant grant = forEveryFix;
    for (Rule rule : counted.apply(dependingOnFix)) {
      if (rule.covers(fix)) {
        grant = grant.plus(rule.grant());
      }
    }
    if (past != null && fix.timestamp().isBefore(past.until)) {
      grant =
          past.rules
              .decideByRulesInForce(fix.timestamp())
              .limit(grant, fix, ConditionalGrants::rules);
    }
    for (Decision limit : limits) {
      grant = limit.limit(grant, fix, counted);
    }
    return grant.showsLocation() ? grant : Grant.NOTHING;
  }

  /** The grant, if it is the same for every fix. */
  public @Nullable Grant uniformGrant() {
    boolean isUniform = dependingOnFix.rules().isEmpty() && past == null && limits.isEmpty();
    return !isUniform ? null : forEveryFix.showsLocation() ? forEveryFix : Grant.NOTHING;
  }

  /** One that shows everything leaves the grant's usage rules alone too. */
  private Grant limit(Grant grant, Fix fix, Function<ConditionalGrants, List<Rule>> counted) {
    Grant most = grantFor(fix, counted);
    return most.equals(Grant.UNRESTRICTED) ? grant : grant.intersection(most);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Decision decision
        && admitted == decision.admitted
        && ruleIds.equals(decision.ruleIds)
        && Objects.equals(validUntil, decision.validUntil)
        && forEveryFix.equals(decision.forEveryFix)
        && dependingOnFix.equals(decision.dependingOnFix)
        && Objects.equals(past, decision.past)
        && limits.equals(decision.limits);
  }

  @Override
  public int hashCode() {
    return Objects.hash(admitted, ruleIds, forEveryFix);
  }

  /** What it grants, as text that changes when that does, and is the same in every process. */
  public String describeGrants() {
    List<String> conditional =
        dependingOnFix.rules().stream().map(Rule::describeGrant).sorted().toList();
    List<String> upTo = limits.stream().map(Decision::describeGrants).toList();
    return forEveryFix + " and " + conditional + " up to " + upTo + describePast();
  }

  /** The other rules that have been in force, and may limit a fix of their time. */
  private String describePast() {
    if (past == null) {
      return "";
    }
    return past.rules.all().stream()
        .filter(rule -> !dependingOnFix.rules().contains(rule))
        .filter(rule -> rule.changes().anyMatch(change -> !change.isAfter(past.until)))
        .map(rule -> " after " + rule.handling() + " " + rule.describeGrant())
        .sorted()
        .collect(Collectors.joining());
  }

  @Override
  public String toString() {
    return (admitted ? "admitted" : "refused") + (ruleIds.isEmpty() ? "" : " by " + ruleIds);
  }

  private static List<String> ids(List<Rule> rules) {
    return List.copyOf(rules.stream().map(Rule::id).toList());
  }
}
