package org.locsip.cli.rules;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.edit.RuleSummary;

/** What the {@code rules} commands print with {@code --json}. A component's name is its key. */
final class RulesJson {
  private RulesJson() {}

  record Edited(boolean changed, boolean inForce, String text, List<String> notes) {}

  /** One line of a file of Targets. */
  record EditedLine(
      int line,
      String target,
      boolean failed,
      boolean changed,
      boolean inForce,
      String text,
      List<String> notes) {}

  record Shown(String target, List<Rule> rules, List<String> notes) {}

  record Explained(
      String target,
      String watcher,
      boolean admitted,
      Sees sees,
      List<Rule> rules,
      List<String> notes) {}

  record Sees(boolean exact, @Nullable Integer radius, @Nullable String civic) {}

  record Rule(String id, String effect, String text) {}

  static Explained of(Explanation it) {
    Grant grant = it.grant();
    String civic = grant.civic() == CivicLevel.NONE ? null : grant.civic().token();
    Sees sees = new Sees(grant.unrestricted(), grant.radiusMetres(), civic);
    return new Explained(
        it.target().uri(), it.watcher(), it.admitted(), sees, of(it.deciding()), it.notes());
  }

  static List<Rule> of(List<RuleSummary> rules) {
    return rules.stream()
        .map(it -> new Rule(it.id(), it.effect().name().toLowerCase(Locale.ROOT), it.sentence()))
        .toList();
  }
}
