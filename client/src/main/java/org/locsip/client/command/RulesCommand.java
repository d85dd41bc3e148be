package org.locsip.client.command;

import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.UsageChanges;
import org.locsip.policy.edit.OtherUri;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RuleWords;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.settings.Settings;
import org.locsip.xcap.Resource;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Edits and explains a Target's rules, over XCAP. */
@Command(
    name = "rules",
    description = "Decide who may watch a Target, and how much they see.",
    footer = {
      "",
      "Examples:",
      "  locsip rules allow alice@example.com bob@example.com",
      "  locsip rules allow alice@example.com carol@example.com --radius 2km",
      "  locsip rules allow alice@example.com tel:+15550100 --civic city",
      "  locsip rules block alice@example.com dave@example.com",
      "  locsip rules explain alice@example.com carol@example.com",
      "  locsip rules show alice@example.com",
      "  locsip rules remove alice@example.com dave@example.com"
    })
final class RulesCommand {
  /** The server shows nothing under a wider circle. */
  private static final int MAX_RADIUS = 5_000_000;

  private static final class Whose {
    @Parameters(
        index = "0",
        paramLabel = "TARGET",
        converter = Values.User.class,
        description = "Whose rules they are.")
    String target = "";

    @Mixin Output output = new Output();
  }

  private static final class WatcherOrAnonymous implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return text.equals(Explanation.ANONYMOUS) ? text : new Values.User().convert(text);
    }
  }

  private final Surroundings surroundings;

  RulesCommand(Surroundings surroundings) {
    this.surroundings = surroundings;
  }

  @Command(
      description = {
        "Let a watcher see the Target.",
        "Without an option they see the exact location. This replaces what they had."
      })
  void allow(
      @Mixin Whose whose,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER",
              converter = Values.User.class,
              description = "Who may watch.")
          String watcher,
      @Option(
              names = "--radius",
              paramLabel = "DISTANCE",
              order = 1,
              converter = Values.Metres.class,
              description = "Show only a circle of this radius, such as 2km.")
          @Nullable Double radius,
      @Option(
              names = "--civic",
              paramLabel = "LEVEL",
              order = 2,
              description =
                  "Show only the address, down to country, region, city, building or full.")
          @Nullable CivicLevel civic)
      throws InterruptedException {
    if (radius != null && (radius < 1 || radius > MAX_RADIUS)) {
      throw new IllegalArgumentException("--radius must be from 1m to 5000km");
    }
    Integer metres = radius == null ? null : (int) Math.ceil(radius - 1e-6);
    Grant grant =
        radius == null && civic == null
            ? Grant.UNRESTRICTED
            : new Grant(false, civic == null ? CivicLevel.NONE : civic, metres, UsageChanges.NONE);
    try (StoredRules rules = open(whose)) {
      Edit edit =
          rules.change((editor, document) -> editor.allow(document, rules.user(watcher), grant));
      String words = "%s may watch %s, and sees %s.";
      tell(
          whose,
          rules,
          edit,
          words.formatted(rules.user(watcher), rules.target(), RuleWords.of(grant)));
    }
  }

  @Command(
      description = {
        "Refuse a watcher, whatever other rules allow.",
        "Their subscriptions end at once."
      })
  void block(
      @Mixin Whose whose,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER",
              converter = Values.User.class,
              description = "Who may not watch.")
          String watcher)
      throws InterruptedException {
    try (StoredRules rules = open(whose)) {
      Edit edit = rules.change((editor, document) -> editor.block(document, rules.user(watcher)));
      String words =
          "%s is blocked from watching %s.".formatted(rules.user(watcher), rules.target());
      tell(whose, rules, edit, words, OtherUri.whenBlocked(rules.target()));
    }
  }

  @Command(description = "Take a watcher's name out of the rules, or remove one rule.")
  void remove(
      @Mixin Whose whose,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER|RULE",
              description = "A watcher, or a rule's id as show prints it.")
          String name)
      throws InterruptedException {
    try (StoredRules rules = open(whose)) {
      // An id is an XML name, which has none of these.
      boolean isWatcher = name.matches("(?s).*[:@+].*");
      String watcher = isWatcher ? new Values.User().convert(name) : "";
      Edit edit =
          rules.change(
              (editor, document) ->
                  isWatcher
                      ? editor.remove(document, rules.user(watcher))
                      : editor.removeRule(document, name));
      String what = isWatcher ? rules.user(watcher).uri() : "rule \"" + name + '"';
      if (!edit.changed()) {
        throw new Failure("the rules of %s have no %s".formatted(rules.target(), what));
      }
      tell(whose, rules, edit, "Removed %s from the rules of %s.".formatted(what, rules.target()));
    }
  }

  @Command(description = "List the Target's rules in words.")
  void show(
      @Mixin Whose whose,
      @Option(names = "--xml", order = 1, description = "Print the document as it is stored.")
          boolean xml)
      throws InterruptedException {
    Output output = whose.output;
    if (xml && output.isJson()) {
      throw new IllegalArgumentException("give either --xml or --json");
    }
    try (StoredRules rules = open(whose)) {
      Optional<Resource> document = rules.document();
      if (xml) {
        Resource stored = document.orElseThrow(() -> new Failure(rules.target() + " has no rules"));
        output.writer().print(stored.text());
        output.writer().flush();
        return;
      }
      List<RuleSummary> all = rules.describe(document);
      List<String> notes = new ArrayList<>(rules.obstacle().stream().toList());
      if (document.isEmpty()) {
        notes.add(OtherUri.whenAbsent(rules.target()));
      }
      output.json(
          () -> {
            JsonObject json = new JsonObject();
            json.addProperty("target", rules.target().uri());
            json.add("rules", Explanation.json(all));
            json.add("notes", Explanation.strings(notes));
            return json;
          });
      output.text(rules.target() + (all.isEmpty() ? " has no rules." : " has these rules:"));
      list(output, all);
      output.text("Where no rule matches, " + Explanation.defaultPolicy(rules.settings()) + ".");
      notes.forEach(output::text);
    }
  }

  @Command(description = "Say what a watcher would see, and which rules decide that.")
  void explain(
      @Mixin Whose whose,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER",
              converter = WatcherOrAnonymous.class,
              description = "A user, or the word anonymous.")
          String watcher)
      throws InterruptedException {
    try (StoredRules rules = open(whose)) {
      Explanation explanation = Explanation.of(rules, watcher);
      whose.output.json(explanation::json);
      whose.output.text(explanation.verdict());
      if (!explanation.deciding().isEmpty()) {
        whose.output.text(
            explanation.deciding().size() == 1 ? "This rule decides:" : "These rules decide:");
      }
      list(whose.output, explanation.deciding());
      explanation.notes().forEach(whose.output::text);
    }
  }

  private StoredRules open(Whose whose) {
    Settings settings =
        SettingSources.only(new SettingSources(surroundings).values(StoredRules.SETTINGS));
    return new StoredRules(settings, whose.target);
  }

  private static void tell(
      Whose whose, StoredRules rules, Edit edit, String intended, String... cautions)
      throws InterruptedException {
    Optional<String> obstacle = rules.obstacle();
    String outcome = obstacle.isEmpty() ? intended : "Stored, but not in force: " + intended;
    List<String> notes = new ArrayList<>(obstacle.stream().toList());
    notes.addAll(edit.notes());
    if (edit.created()) {
      notes.add(OtherUri.whenCreated(rules.target()));
    }
    notes.addAll(List.of(cautions));
    whose.output.json(
        () -> {
          JsonObject json = new JsonObject();
          json.addProperty("changed", edit.changed());
          json.addProperty("inForce", obstacle.isEmpty());
          json.addProperty("text", outcome);
          json.add("notes", Explanation.strings(notes));
          return json;
        });
    whose.output.text(outcome);
    notes.forEach(whose.output::text);
  }

  private static void list(Output output, List<RuleSummary> rules) {
    int width = rules.stream().mapToInt(rule -> rule.id().length()).max().orElse(0);
    for (RuleSummary rule : rules) {
      output.text("  " + rule.id() + " ".repeat(width - rule.id().length() + 2) + rule.sentence());
    }
  }
}
