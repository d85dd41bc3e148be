package org.locsip.policy;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;
import org.locsip.policy.MatchingRules.Mode;

/**
 * A Target's location rules (LOCSIP 5.2.1.1 and Appendix C), as an immutable value.
 *
 * <p>{@link #decide} finds the rules that are about a watcher, and {@link MatchingRules} ranks
 * them. With no matching rule, the operator's default policy holds.
 *
 * <p>Faults never widen access. A document that cannot be understood refuses everybody, and with a
 * list that does not resolve, a watcher gets the least of what they would get on or off that list.
 */
public final class Rules {

  /**
   * A processing instruction in a {@code ruleset} that was made only to hold blocks. Such a
   * document does not stop its URI from following the Target's other one. Schemas ignore it.
   */
  public static final String BLOCKS_ONLY = "locsip-blocks-only";

  /** The Target has no document. */
  public static final Rules NONE = new Rules(State.ABSENT, List.of(), false, Lists.NONE, null);

  /** Each costs a watcher one more evaluation of the rules. Beyond it, everybody is refused. */
  private static final int MAX_UNRESOLVED = 64;

  private enum State {
    /** The default policy holds. */
    ABSENT,
    IN_FORCE,
    /** A list did not resolve, so the default policy holds, as far as the rest allows. */
    INVALID,
    /** What the Target wants is not known, so everybody is refused. */
    UNKNOWN
  }

  /**
   * What is known of the lists.
   *
   * @param members by anchor
   * @param unresolved the rules whose lists may have more members than those
   */
  private record Lists(Map<String, Set<UserId>> members, List<Rule> unresolved) {
    static final Lists NONE = new Lists(Map.of(), List.of());
  }

  private final State state;
  private final List<Rule> rules;
  private final boolean ownRules;
  private final Lists lists;
  private final @Nullable String problem;
  private final long heapBytes;

  private Rules(
      State state, List<Rule> rules, boolean ownRules, Lists lists, @Nullable String problem) {
    this.state = state;
    this.rules = rules;
    this.ownRules = ownRules;
    this.lists = lists;
    this.problem = problem;
    heapBytes =
        HeapBytes.sum(rules, Rule::heapBytes)
            + HeapBytes.sum(
                lists.members().values(), members -> HeapBytes.sum(members, HeapBytes::of));
  }

  static Rules of(List<Rule> rules, boolean own) {
    return rules.stream().flatMap(Rules::anchorsOf).findAny().isEmpty()
        ? new Rules(State.IN_FORCE, rules, own, Lists.NONE, null)
        : new Rules(State.UNKNOWN, rules, own, Lists.NONE, "the lists have not been resolved");
  }

  /** Stands for a document that cannot be understood. It refuses everybody. */
  public static Rules unreadable(String problem) {
    return new Rules(State.UNKNOWN, List.of(), true, Lists.NONE, problem);
  }

  /** An estimate for the memory budget, with the members of their lists. */
  public long heapBytes() {
    return heapBytes;
  }

  public boolean exists() {
    return state != State.ABSENT;
  }

  /**
   * False without a document, and for one that is marked {@link #BLOCKS_ONLY}. The URI then follows
   * its alias's rules. So a block never changes which rules the other watchers get.
   */
  public boolean hasOwnRules() {
    return ownRules;
  }

  /** Whether a fault hides whom the document blocks. That affects the Target's other URI too. */
  public boolean blocksAreUnknown() {
    return state == State.UNKNOWN || lists.unresolved().stream().anyMatch(Rule::blocks);
  }

  /** The ids of the blocks that hold for the Target's other URI too. */
  public List<String> sharedBlockIds() {
    return rules.stream()
        .filter(rule -> rule.overrides() || rule.blocksByName())
        .map(Rule::id)
        .toList();
  }

  /** Whether the Target hides from all watchers at that time. */
  public boolean isPaused(Instant now) {
    return rules.stream().anyMatch(rule -> rule.pauses() && rule.inForceAt(now));
  }

  /** Those on a list that the rules name. Null if it has not been resolved. */
  public @Nullable Set<UserId> members(String anchor) {
    return lists.members().get(anchor);
  }

  /** Why the Target's document is not in force, for an operator to read; null if all is well. */
  public @Nullable String problem() {
    return problem;
  }

  /** Whether a rule that has not lapsed for good obscures, or the document is not known. */
  public boolean mayObscureAfter(Instant now) {
    return state == State.UNKNOWN
        || rules.stream()
            .filter(rule -> rule.grant().radiusMetres() != null)
            .anyMatch(
                rule ->
                    rule.validities().stream()
                        .allMatch(validity -> validity.changes().anyMatch(now::isBefore)));
  }

  /** The URLs of the lists that the rules name. Until {@link #withLists}, they refuse everybody. */
  public Set<String> listAnchors() {
    return new LinkedHashSet<>(rules.stream().flatMap(Rules::anchorsOf).toList());
  }

  /**
   * These rules with their lists resolved.
   *
   * @param resolved the members by anchor, with no entry for a list that does not resolve
   */
  public Rules withLists(Map<String, ListMembers> resolved) {
    Map<String, Set<UserId>> members = new HashMap<>();
    List<Rule> unresolved = new ArrayList<>();
    for (Rule rule : rules) {
      boolean failed = false;
      for (String anchor : anchorsOf(rule).toList()) {
        ListMembers list = resolved.get(anchor);
        if (list != null) {
          members.computeIfAbsent(anchor, unused -> Set.copyOf(list.users()));
        }
        // Whoever is missing from a list of the blocked would go unblocked.
        failed |= list == null || (rule.blocks() && !list.complete());
      }
      if (failed) {
        unresolved.add(rule);
      }
    }
    Lists known = new Lists(members, unresolved);
    if (!unresolved.isEmpty()) {
      String cause = "a list of rule " + excerpt(unresolved.get(0).id()) + " does not resolve";
      State next = unresolved.size() > MAX_UNRESOLVED ? State.UNKNOWN : State.INVALID;
      return new Rules(next, rules, ownRules, known, cause);
    }
    return members.isEmpty() ? this : new Rules(State.IN_FORCE, rules, ownRules, known, null);
  }

  /**
   * Decides whether a watcher may subscribe, and what it may then see.
   *
   * @param allowByDefault the operator's policy for a watcher whom no rule matches
   */
  public Decision decide(Watcher watcher, boolean allowByDefault, Instant now) {
    boolean admittedByDefault = allowByDefault && !watcher.anonymous();
    if (state == State.UNKNOWN || (state == State.INVALID && !admittedByDefault)) {
      return Decision.byDefault(false);
    }
    return worstCase(
        watcher, admittedByDefault ? Mode.ADMIT_BY_DEFAULT : Mode.REFUSE_BY_DEFAULT, now);
  }

  /** For the URI that follows other rules: refuses whom these block, and admits all others. */
  Decision decideByBlocks(Watcher watcher, Instant now) {
    if (state == State.UNKNOWN) {
      return Decision.byDefault(false);
    }
    return worstCase(watcher, Mode.BLOCKS_ONLY, now);
  }

  /**
   * The watcher may or may not be on each list that did not resolve, and gets the least of those
   * outcomes. Trying them one at a time is enough, since two rules give no less than the lesser.
   */
  private Decision worstCase(Watcher watcher, Mode mode, Instant now) {
    MatchingRules matching =
        new MatchingRules(
            about(watcher), watcher.anonymous() ? about(new Watcher(Set.of(), true)) : null, mode);
    Decision decision = matching.decide(now);
    for (Rule rule : rules) {
      if (rule.pauses()) {
        decision = decision.limitedBy(Pause.limit(rule, now));
      }
    }
    if (watcher.identities().isEmpty()) {
      return decision;
    }
    for (Rule possible : lists.unresolved()) {
      if (!matching.byIdentity().contains(possible)) {
        decision = decision.limitedBy(matching.with(possible).decide(now));
      }
    }
    return decision;
  }

  private List<Rule> about(Watcher watcher) {
    return rules.stream()
        .filter(rule -> !rule.pauses())
        .filter(rule -> rule.identityCondition().includes(watcher, lists.members()))
        .toList();
  }

  private static Stream<String> anchorsOf(Rule rule) {
    return rule.identityCondition() instanceof IdentityCondition.Listed listed
        ? listed.anchors().stream()
        : Stream.empty();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Rules that
            && state == that.state
            && Objects.equals(problem, that.problem)
            && ownRules == that.ownRules
            && rules.equals(that.rules)
            && lists.equals(that.lists));
  }

  @Override
  public int hashCode() {
    return Objects.hash(state, problem, rules, lists);
  }
}
