package org.locsip.policy;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Audience.Rank;
import org.locsip.policy.Rule.Handling;

/** A Target's location rules (LOCSIP 5.2.1.1 and Appendix C), as an immutable value. */
public final class Rules {

  /** The Target has no document. */
  public static final Rules NONE = new Rules(State.ABSENT, List.of(), Map.of(), null);

  private enum State {
    /** The default policy holds. */
    ABSENT,
    IN_FORCE,
    /** A list did not resolve, so the default policy holds, as far as the rest allows. */
    INVALID,
    /** What the Target wants is not known, so everybody is refused. */
    UNKNOWN
  }

  private final State state;
  private final List<Rule> rules;
  private final Map<String, Set<UserId>> lists;
  private final @Nullable String problem;

  private Rules(
      State state, List<Rule> rules, Map<String, Set<UserId>> lists, @Nullable String problem) {
    this.state = state;
    this.rules = rules;
    this.lists = lists;
    this.problem = problem;
  }

  static Rules of(List<Rule> rules) {
    return rules.stream().flatMap(Rules::anchorsOf).findAny().isEmpty()
        ? new Rules(State.IN_FORCE, rules, Map.of(), null)
        : new Rules(State.UNKNOWN, rules, Map.of(), "the lists have not been resolved");
  }

  /** Stands for a document that cannot be understood. It refuses everybody. */
  public static Rules unreadable(String problem) {
    return new Rules(State.UNKNOWN, List.of(), Map.of(), problem);
  }

  public boolean exists() {
    return state != State.ABSENT;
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
    String cause = null;
    for (Rule rule : rules) {
      for (String anchor : anchorsOf(rule).toList()) {
        ListMembers list = resolved.get(anchor);
        if (list != null) {
          members.computeIfAbsent(anchor, unused -> Set.copyOf(list.users()));
        }
        // Whoever is missing from a list of the blocked would go unblocked.
        boolean failed = list == null || (rule.handling() == Handling.BLOCK && !list.complete());
        if (failed && cause == null) {
          cause = "a list of rule " + excerpt(rule.id()) + " does not resolve";
        }
      }
    }
    if (cause != null) {
      return new Rules(State.INVALID, rules, members, cause);
    }
    return members.isEmpty() ? this : new Rules(State.IN_FORCE, rules, members, null);
  }

  /**
   * Decides whether a watcher may subscribe, and what it may then see.
   *
   * @param allowByDefault the operator's policy for a watcher whom no rule matches
   */
  public Decision decide(Watcher watcher, boolean allowByDefault, Instant now) {
    boolean admittedByDefault = allowByDefault && !watcher.anonymous();
    return switch (state) {
      case ABSENT -> Decision.byDefault(admittedByDefault, null);
      case IN_FORCE -> byRules(watcher, admittedByDefault, now);
      case INVALID ->
          admittedByDefault ? despiteLists(watcher, now) : Decision.byDefault(false, null);
      case UNKNOWN -> Decision.byDefault(false, null);
    };
  }

  /**
   * A lost list must not undo the rest of the document. So the default admits only a watcher whom
   * the document does not name, and whom that list might have allowed.
   */
  private Decision despiteLists(Watcher watcher, Instant now) {
    boolean named =
        applicable(about(watcher.identities()), now).stream().anyMatch(Rules::namesWatchers);
    boolean mayBeAllowed =
        rules.stream()
            .filter(rule -> rule.handling() == Handling.ALLOW && rule.inForceAt(now))
            .flatMap(Rules::anchorsOf)
            .anyMatch(anchor -> !lists.containsKey(anchor));
    return !named && mayBeAllowed
        ? Decision.byDefault(true, nextChange(rules.stream(), now))
        : byRules(watcher, true, now);
  }

  private Decision byRules(Watcher watcher, boolean admittedByDefault, Instant now) {
    List<Rule> byIdentity = about(watcher.identities());
    List<Rule> addressed = watcher.anonymous() ? about(Set.of()) : byIdentity;
    Stream<Rule> relevant =
        state == State.INVALID
            ? rules.stream()
            : Stream.concat(byIdentity.stream(), addressed.stream());
    Instant validUntil = nextChange(relevant, now);
    if (watcher.anonymous()) {
      List<Rule> byName =
          applicable(byIdentity, now).stream().filter(Rules::namesWatchers).toList();
      if (!byName.isEmpty() && !allow(byName)) {
        return Decision.refusedBy(byName, validUntil);
      }
    }
    List<Rule> applicable = applicable(addressed, now);
    if (applicable.isEmpty()) {
      return Decision.byDefault(admittedByDefault, validUntil);
    }
    if (!allow(applicable)) {
      return Decision.refusedBy(applicable, validUntil);
    }
    Rank rank = applicable.get(0).audience().rank();
    List<Rule> granting =
        addressed.stream()
            .filter(rule -> rule.handling() != Handling.BLOCK && rule.inForceAt(now))
            .filter(
                rule ->
                    rule.audience().rank() == rank || rule.audience() instanceof Audience.Anybody)
            .toList();
    return Decision.admittedBy(granting, validUntil);
  }

  private List<Rule> about(Set<UserId> identities) {
    return rules.stream().filter(rule -> rule.audience().includes(identities, lists)).toList();
  }

  /** Of the rules in force, those of the first rank that has any. */
  private static List<Rule> applicable(List<Rule> addressed, Instant now) {
    List<Rule> inForce = addressed.stream().filter(rule -> rule.inForceAt(now)).toList();
    Rank first =
        inForce.stream()
            .map(rule -> rule.audience().rank())
            .min(Comparator.naturalOrder())
            .orElse(Rank.OTHER_IDENTITY);
    return inForce.stream().filter(rule -> rule.audience().rank() == first).toList();
  }

  private static boolean allow(List<Rule> applicable) {
    return applicable.stream().anyMatch(rule -> rule.handling() == Handling.ALLOW);
  }

  private static boolean namesWatchers(Rule rule) {
    return rule.audience() instanceof Audience.Named || rule.audience() instanceof Audience.Listed;
  }

  private static @Nullable Instant nextChange(Stream<Rule> addressed, Instant now) {
    return addressed
        .flatMap(rule -> rule.validities().stream())
        .flatMap(validity -> validity.changesAfter(now))
        .min(Comparator.naturalOrder())
        .orElse(null);
  }

  private static Stream<String> anchorsOf(Rule rule) {
    return rule.audience() instanceof Audience.Listed listed
        ? listed.anchors().stream()
        : Stream.empty();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Rules that
            && state == that.state
            && Objects.equals(problem, that.problem)
            && rules.equals(that.rules)
            && lists.equals(that.lists));
  }

  @Override
  public int hashCode() {
    return Objects.hash(state, problem, rules, lists);
  }
}
