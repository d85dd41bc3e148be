package org.locsip.policy;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.policy.IdentityCondition.Rank;
import org.locsip.policy.Rule.Handling;

/**
 * A Target's location rules (LOCSIP 5.2.1.1 and Appendix C), as an immutable value.
 *
 * <p>{@link #decide} takes the rules that match a watcher. An {@code override} block refuses at
 * once. Otherwise only the rules of the first {@link Rank} that has any decide admission, and among
 * those {@code allow} beats {@code block}. With no matching rule, the operator's default policy
 * holds.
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

  private Rules(
      State state, List<Rule> rules, boolean ownRules, Lists lists, @Nullable String problem) {
    this.state = state;
    this.rules = rules;
    this.ownRules = ownRules;
    this.lists = lists;
    this.problem = problem;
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
        .filter(rule -> rule.overrides() || blocksByName(rule))
        .map(Rule::id)
        .toList();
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
                        .allMatch(validity -> validity.changesAfter(now).findAny().isPresent()));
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
      return Decision.byDefault(false, null);
    }
    return worstCase(watcher, matching -> byRules(watcher, matching, admittedByDefault, now));
  }

  /** For the URI that follows other rules: refuses whom these block, and admits all others. */
  Decision decideByBlocks(Watcher watcher, Instant now) {
    if (state == State.UNKNOWN) {
      return Decision.byDefault(false, null);
    }
    return worstCase(watcher, matching -> byBlocks(watcher, matching, now));
  }

  /**
   * The watcher may or may not be on each list that did not resolve, and gets the least of those
   * outcomes. Trying them one at a time is enough, since two rules give no less than the lesser.
   */
  private Decision worstCase(Watcher watcher, Function<List<Rule>, Decision> byMatchingRules) {
    List<Rule> matching = about(watcher.identities());
    Decision decision = byMatchingRules.apply(matching);
    if (watcher.identities().isEmpty()) {
      return decision;
    }
    for (Rule possible : lists.unresolved()) {
      if (!matching.contains(possible)) {
        List<Rule> ifListed = Stream.concat(matching.stream(), Stream.of(possible)).toList();
        decision = decision.limitedBy(byMatchingRules.apply(ifListed));
      }
    }
    return decision;
  }

  private Decision byBlocks(Watcher watcher, List<Rule> byIdentity, Instant now) {
    List<Rule> relevant = relevant(watcher, byIdentity);
    List<Rule> blocks = overriding(relevant, now);
    List<Rule> applicable = applicable(byIdentity, now);
    if (blocks.isEmpty() && !allow(applicable)) {
      blocks = applicable.stream().filter(Rules::blocksByName).toList();
    }
    Instant validUntil = nextChange(relevant, now);
    return blocks.isEmpty()
        ? Decision.byDefault(true, validUntil)
        : Decision.refusedBy(blocks, validUntil);
  }

  private Decision byRules(
      Watcher watcher, List<Rule> byIdentity, boolean admittedByDefault, Instant now) {
    List<Rule> relevant = relevant(watcher, byIdentity);
    Instant validUntil = nextChange(relevant, now);
    List<Rule> overriding = overriding(relevant, now);
    if (!overriding.isEmpty()) {
      return Decision.refusedBy(overriding, validUntil);
    }
    if (watcher.anonymous()) {
      List<Rule> byName =
          applicable(byIdentity, now).stream().filter(Rules::namesWatchers).toList();
      if (!byName.isEmpty() && !allow(byName)) {
        return Decision.refusedBy(byName, validUntil);
      }
    }
    List<Rule> addressed = watcher.anonymous() ? about(Set.of()) : byIdentity;
    List<Rule> applicable = applicable(addressed, now);
    if (applicable.isEmpty()) {
      return Decision.byDefault(admittedByDefault, validUntil);
    }
    if (!allow(applicable)) {
      return Decision.refusedBy(applicable, validUntil);
    }
    Rank rank = applicable.get(0).identityCondition().rank();
    List<Rule> granting =
        addressed.stream()
            .filter(rule -> !rule.blocks() && rule.inForceAt(now))
            .filter(
                rule ->
                    rule.identityCondition().rank() == rank
                        || rule.identityCondition() instanceof IdentityCondition.Anybody)
            .toList();
    return Decision.admittedBy(granting, validUntil);
  }

  /** A watcher who asks for privacy is subject to the rules for anonymous ones, and to its own. */
  private List<Rule> relevant(Watcher watcher, List<Rule> byIdentity) {
    return watcher.anonymous()
        ? Stream.concat(byIdentity.stream(), about(Set.of()).stream()).distinct().toList()
        : byIdentity;
  }

  private List<Rule> about(Set<UserId> identities) {
    return rules.stream()
        .filter(rule -> rule.identityCondition().includes(identities, lists.members()))
        .toList();
  }

  /** Rank does not matter to these, but {@code other-identity} still means those with no rule. */
  private static List<Rule> overriding(List<Rule> relevant, Instant now) {
    boolean named = relevant.stream().anyMatch(rule -> namesWatchers(rule) && rule.inForceAt(now));
    return relevant.stream()
        .filter(rule -> rule.overrides() && rule.inForceAt(now))
        .filter(rule -> !(named && rule.identityCondition() instanceof IdentityCondition.Others))
        .toList();
  }

  private static boolean blocksByName(Rule rule) {
    return rule.blocks() && rule.identityCondition().isByName();
  }

  /** Of the rules in force, those of the first rank that has any. */
  private static List<Rule> applicable(List<Rule> addressed, Instant now) {
    List<Rule> inForce = addressed.stream().filter(rule -> rule.inForceAt(now)).toList();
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
    return rule.identityCondition() instanceof IdentityCondition.Named
        || rule.identityCondition() instanceof IdentityCondition.Listed;
  }

  private static @Nullable Instant nextChange(List<Rule> relevant, Instant now) {
    return relevant.stream()
        .flatMap(rule -> rule.validities().stream())
        .flatMap(validity -> validity.changesAfter(now))
        .min(Comparator.naturalOrder())
        .orElse(null);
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
