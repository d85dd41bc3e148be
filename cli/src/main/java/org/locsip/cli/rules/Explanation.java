package org.locsip.cli.rules;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Decision;
import org.locsip.policy.Grant;
import org.locsip.policy.PairedRules;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;
import org.locsip.policy.Wildcard;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesStatus;
import org.locsip.settings.Settings;

/**
 * What a Target's rules decide about one watcher, by the server's own evaluation.
 *
 * @param grant what the watcher sees of a new fix, wherever it is taken
 */
record Explanation(
    UserId target,
    String watcher,
    boolean admitted,
    Grant grant,
    List<RuleSummary> deciding,
    List<String> notes) {

  static final String ANONYMOUS = "anonymous";

  /** No location condition holds for it. */
  private static final Fix NOWHERE =
      new Fix(
          Instant.EPOCH,
          null,
          null,
          null,
          new Motion(0.0, List.of(), List.of()),
          UsageRules.NONE,
          Provenance.NONE);

  static Explanation of(StoredRules stored, String uri) throws InterruptedException {
    Settings settings = stored.settings();
    Watcher watcher =
        uri.equals(ANONYMOUS)
            ? new Watcher(Set.of(), true)
            : Watcher.parse(uri, settings.users()).orElseThrow();
    PairedRules both = stored.compiled();
    Rules rules = both.followed();
    UserId alias = stored.otherUri().uri();
    boolean allowByDefault = settings.get(Settings.ALLOW_BY_DEFAULT);
    Instant now = Instant.now();
    if (!watcher.anonymous() && stored.isTarget(stored.user(uri))) {
      return new Explanation(
          stored.target(),
          stored.user(uri).uri(),
          true,
          Grant.UNRESTRICTED,
          List.of(),
          List.of("A Target always sees its own location."));
    }
    Decision decision = both.decide(watcher, allowByDefault, now);
    UserId owner = alias != null && both.isDecidedByAlias(watcher, now) ? alias : stored.target();
    List<RuleSummary> deciding =
        stored.describe(stored.document(owner)).stream()
            .filter(rule -> decision.ruleIds().contains(rule.id()))
            .toList();

    List<String> notes = new ArrayList<>();
    if (stored.isLeftToGpm()) {
      notes.add(RuleText.LEFT_TO_GPM);
    }
    RulesStatus.of(both).obstacle().ifPresent(notes::add);
    if (rules.problem() == null && deciding.isEmpty()) {
      notes.add(
          (rules.exists() ? "No rule is about this watcher now" : "The Target has no rules")
              + (", and " + defaultPolicy(settings))
              + (allowByDefault && watcher.anonymous()
                  ? ", which admits no anonymous watcher."
                  : "."));
    }
    if (alias == null && !rules.hasOwnRules() && deciding.isEmpty()) {
      notes.add(mayBorrow(stored.target()));
    }
    notes.addAll(PairNotes.onRulesInForce(stored, both.borrows()));
    if (deciding.stream().anyMatch(rule -> rule.what().contains(RuleText.WHILE_AT))) {
      notes.add("A rule with a place adds its part only while the Target is there.");
    }
    if (both.isPaused(now)) {
      notes.add("The Target has paused sharing, on its own page.");
    } else if (decision.isOffSchedule()) {
      notes.add("It is now outside the hours of their schedule.");
    }
    if (decision.validUntil() != null) {
      notes.add("This may change at " + decision.validUntil() + ", when a period begins or ends.");
    }
    watcher.identities().forEach(user -> emergencyNote(settings, user).ifPresent(notes::add));
    String name = watcher.anonymous() ? ANONYMOUS : stored.user(uri).uri();
    return new Explanation(
        stored.target(),
        name,
        decision.admitted(),
        decision.grantFor(NOWHERE.at(now)),
        deciding,
        notes);
  }

  /** A URI that is not paired now may be at its next registration. */
  static String mayBorrow(UserId target) {
    return "If the Target has a %s URI with rules, it follows those."
        .formatted(target.isTel() ? "SIP" : "tel");
  }

  static Optional<String> emergencyNote(Settings settings, UserId watcher) {
    return RuleText.emergencyNote(settings.users(Settings.EMERGENCY_CLIENTS), watcher);
  }

  static String defaultPolicy(Settings settings) {
    return "the default policy is " + (settings.get(Settings.ALLOW_BY_DEFAULT) ? "allow" : "block");
  }

  String verdict() {
    String who =
        watcher.equals(ANONYMOUS)
            ? "An anonymous watcher"
            : Wildcard.domainOf(new UserId(watcher))
                .map("A user at %s whom no rule names"::formatted)
                .orElse(watcher);
    return admitted
        ? "%s may watch %s, and sees %s.".formatted(who, target, RuleText.of(grant))
        : "%s may not watch %s, and sees nothing.".formatted(who, target);
  }
}
