package org.locsip.cli.rules;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Output;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.ServerConnection;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.Schedule;
import org.locsip.policy.ScheduleText;
import org.locsip.policy.UsageChanges;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.policy.edit.RulesStatus;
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
      "  locsip rules allow --targets vans.txt dispatch@example.com \\",
      "      --during '" + ScheduleText.EXAMPLE + "'",
      "  locsip rules block alice@example.com dave@example.com",
      "  locsip rules block alice@example.com '*@example.org'",
      "  locsip rules unblock alice@example.com dave@example.com",
      "  locsip rules explain alice@example.com carol@example.com",
      "  locsip rules show alice@example.com",
      "  locsip rules remove alice@example.com carol@example.com"
    })
public final class RulesCommand extends Subcommand {
  /** The server shows nothing under a wider circle. */
  private static final int MAX_RADIUS = 5_000_000;

  private static final class EditOptions {
    @Parameters(
        arity = "1..2",
        paramLabel = "[TARGET] WATCHER",
        hideParamSyntax = true,
        description = "Whose rules they are, and who watches: a user, or *@DOMAIN.")
    List<String> names = List.of();

    @Option(
        names = "--targets",
        paramLabel = "FILE",
        order = 10,
        description = "In place of TARGET: a text or CSV file with one on each line.")
    @Nullable Path file;

    @Mixin Output output = new Output();
  }

  private static final class TargetOptions {
    @Parameters(
        index = "0",
        paramLabel = "TARGET",
        converter = Converters.User.class,
        description = "Whose rules they are.")
    String target = "";

    @Mixin Output output = new Output();
  }

  private static final class WatcherOrAnonymous implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return text.equals(Explanation.ANONYMOUS)
          ? text
          : new Converters.UserOrDomain().convert(text);
    }
  }

  @Command(
      description = {
        "Let a watcher see the Target.",
        "Without an option they see the exact location, at any hour. This replaces what they had,"
            + " and lifts a block by their name."
      })
  void allow(
      @Mixin EditOptions options,
      @Option(
              names = "--radius",
              paramLabel = "DISTANCE",
              order = 1,
              converter = Converters.Metres.class,
              description = "Show only a circle of this radius, such as 2km.")
          @Nullable Double radius,
      @Option(
              names = "--civic",
              paramLabel = "LEVEL",
              order = 2,
              description =
                  "Show only the address, down to country, region, city, building or full.")
          @Nullable CivicLevel civic,
      @Option(
              names = "--during",
              paramLabel = "HOURS",
              order = 3,
              description = "Show only these hours, such as '" + ScheduleText.EXAMPLE + "'.")
          @Nullable String during)
      throws InterruptedException {
    if (radius != null && (radius < 1 || radius > MAX_RADIUS)) {
      throw new IllegalArgumentException("--radius must be from 1m to 5000km");
    }
    Integer metres = radius == null ? null : (int) Math.ceil(radius - 1e-6);
    Grant grant =
        radius == null && civic == null
            ? Grant.UNRESTRICTED
            : new Grant(false, civic == null ? CivicLevel.NONE : civic, metres, UsageChanges.NONE);
    Schedule schedule = during == null ? null : schedule(during);
    edit(options, WatcherEdit.allow(grant, schedule));
  }

  private static Schedule schedule(String text) {
    try {
      return ScheduleText.parse(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("--during: " + e.getMessage(), e);
    }
  }

  @Command(
      description = {
        "Refuse a watcher, whatever other rules allow.",
        "Their subscriptions end at once. It adds one rule, which unblock removes."
      })
  void block(@Mixin EditOptions options) throws InterruptedException {
    edit(options, WatcherEdit::block);
  }

  @Command(description = "Remove a block, and nothing else. What held before it holds again.")
  void unblock(@Mixin EditOptions options) throws InterruptedException {
    // Among many Targets, one without the block is no fault, so that the command can be repeated.
    edit(options, WatcherEdit.unblock(options.file == null));
  }

  private void edit(EditOptions options, WatcherEdit edit) throws InterruptedException {
    List<String> names = options.names;
    Path file = options.file;
    if (names.size() != (file == null ? 2 : 1)) {
      throw new IllegalArgumentException("give TARGET and WATCHER, or --targets FILE and WATCHER");
    }
    String watcher = new Converters.UserOrDomain().convert(names.get(names.size() - 1));
    if (file == null) {
      String target = new Converters.User().convert(names.get(0));
      try (ServerConnection server = ServerConnection.open(context());
          RulesConnection xdms = new RulesConnection(server)) {
        edit.apply(xdms.rulesOf(target), xdms.user(watcher)).print(options.output);
      }
    } else {
      try (ServerConnection server = ServerConnection.open(context());
          RulesConnection xdms = new RulesConnection(server)) {
        TargetsFile targets = TargetsFile.read(file, xdms.settings().users());
        new BulkEdit(xdms, xdms.user(watcher), edit).run(targets, options.output, err());
      }
    }
  }

  @Command(description = "Take a watcher's name out of the rules, or remove one rule.")
  void remove(
      @Mixin TargetOptions options,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER|RULE",
              description = "A user, *@DOMAIN, or a rule's id as show prints it.")
          String name)
      throws InterruptedException {
    try (ServerConnection server = ServerConnection.open(context());
        RulesConnection xdms = new RulesConnection(server)) {
      StoredRules rules = xdms.rulesOf(options.target);
      // An id is an XML name, which has none of these.
      boolean isWatcher = name.matches("(?s).*[:@+].*");
      String watcher = isWatcher ? new Converters.UserOrDomain().convert(name) : "";
      Edit edit =
          rules.change(
              (editor, document) ->
                  isWatcher
                      ? editor.remove(document, rules.user(watcher))
                      : editor.removeRule(document, name));
      String what = isWatcher ? RuleText.of(rules.user(watcher)) : "rule \"" + name + '"';
      if (!edit.changed()) {
        throw new Failure(
            "the rules of %s %s %s"
                .formatted(rules.target(), isWatcher ? "do not name" : "have no", what));
      }
      String words = "Removed %s from the rules of %s.".formatted(what, rules.target());
      EditOutcome.done(edit, words, rules.status().obstacle(), List.of()).print(options.output);
    }
  }

  @Command(description = "List the Target's rules in words.")
  void show(
      @Mixin TargetOptions options,
      @Option(names = "--xml", order = 1, description = "Print the document as it is stored.")
          boolean xml)
      throws InterruptedException {
    Output output = options.output;
    if (xml && output.isJson()) {
      throw new IllegalArgumentException("give either --xml or --json");
    }
    try (ServerConnection server = ServerConnection.open(context());
        RulesConnection xdms = new RulesConnection(server)) {
      StoredRules rules = xdms.rulesOf(options.target);
      Optional<Resource> document = rules.document();
      if (xml) {
        Resource stored = document.orElseThrow(() -> new Failure(rules.target() + " has no rules"));
        output.writer().print(stored.text());
        output.writer().flush();
        return;
      }
      List<RuleSummary> all = rules.describe(document);
      RulesStatus status = rules.status();
      List<String> notes = new ArrayList<>(status.obstacle().stream().toList());
      if (status.mayBorrow() && rules.otherUri().uri() == null) {
        notes.add(Explanation.mayBorrow(rules.target()));
      }
      notes.addAll(PairNotes.onRulesInForce(rules, status.borrows()));
      output.json(() -> new RulesJson.Shown(rules.target().uri(), RulesJson.of(all), notes));
      output.text(rules.target() + (all.isEmpty() ? " has no rules." : " has these rules:"));
      list(output, all);
      output.text("Where no rule matches, " + Explanation.defaultPolicy(rules.settings()) + ".");
      notes.forEach(output::text);
    }
  }

  @Command(description = "Say what a watcher would see, and which rules decide that.")
  void explain(
      @Mixin TargetOptions options,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER",
              converter = WatcherOrAnonymous.class,
              description = "A user, *@DOMAIN, or the word anonymous.")
          String watcher)
      throws InterruptedException {
    try (ServerConnection server = ServerConnection.open(context());
        RulesConnection xdms = new RulesConnection(server)) {
      StoredRules rules = xdms.rulesOf(options.target);
      Explanation explanation = Explanation.of(rules, watcher);
      options.output.json(() -> RulesJson.of(explanation));
      options.output.text(explanation.verdict());
      if (!explanation.deciding().isEmpty()) {
        options.output.text(
            explanation.deciding().size() == 1 ? "This rule decides:" : "These rules decide:");
      }
      list(options.output, explanation.deciding());
      explanation.notes().forEach(options.output::text);
    }
  }

  private static void list(Output output, List<RuleSummary> rules) {
    int width = rules.stream().mapToInt(rule -> rule.id().length()).max().orElse(0);
    for (RuleSummary rule : rules) {
      output.text("  " + rule.id() + " ".repeat(width - rule.id().length() + 2) + rule.sentence());
    }
  }
}
