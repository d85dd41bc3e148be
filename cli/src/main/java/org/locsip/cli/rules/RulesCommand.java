package org.locsip.cli.rules;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Output;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.config.SettingSources;
import org.locsip.location.identity.UserId;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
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

  private static final String SEES_ITSELF =
      "a Target always sees its own exact location, whatever its rules say";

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
        "Without an option they see the exact location. This replaces what they had,"
            + " and lifts a block by their name."
      })
  void allow(
      @Mixin TargetOptions options,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER",
              converter = Converters.UserOrDomain.class,
              description = "Who may watch: a user, or *@DOMAIN.")
          String watcher,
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
    try (StoredRules rules = open(options)) {
      UserId allowed = rules.user(watcher);
      if (rules.isTarget(allowed) && !grant.unrestricted()) {
        throw new Failure(SEES_ITSELF);
      }
      boolean borrowed = rules.otherUri().uri() != null && rules.compiled().borrows();
      Edit edit = rules.change((editor, document) -> editor.allow(document, allowed, grant));
      String words =
          "%s may watch %s, and sees %s."
              .formatted(subject(allowed), rules.target(), RuleText.of(grant));
      RulesStatus status = rules.status();
      Optional<String> block = status.refusal(allowed, Instant.now());
      if (block.isPresent()) {
        throw notInForce(options, edit, "grant", PairNotes.locate(block.get(), rules, allowed));
      }
      print(options, edit, words, status.obstacle(), PairNotes.afterAllow(rules, borrowed));
    }
  }

  @Command(
      description = {
        "Refuse a watcher, whatever other rules allow.",
        "Their subscriptions end at once. It adds one rule, which unblock removes."
      })
  void block(
      @Mixin TargetOptions options,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER",
              converter = Converters.UserOrDomain.class,
              description = "Who may not watch: a user, or *@DOMAIN.")
          String watcher)
      throws InterruptedException {
    try (StoredRules rules = open(options)) {
      UserId blocked = rules.user(watcher);
      if (rules.isTarget(blocked)) {
        throw new Failure(SEES_ITSELF);
      }
      Edit edit = rules.change((editor, document) -> editor.block(document, blocked));
      RulesStatus status = rules.status();
      if (!status.refuses(blocked, Instant.now())) {
        throw notInForce(
            options, edit, "block", status.obstacle().orElse("The XDMS has not kept it."));
      }
      List<String> notes = new ArrayList<>();
      status.obstacleBesidesBlock().ifPresent(notes::add);
      notes.addAll(PairNotes.afterBlock(rules));
      Explanation.emergencyNote(rules.settings(), blocked).ifPresent(notes::add);
      String words = "%s is blocked from watching %s.".formatted(subject(blocked), rules.target());
      print(options, edit, words, Optional.empty(), notes);
    }
  }

  @Command(description = "Remove a block, and nothing else. What held before it holds again.")
  void unblock(
      @Mixin TargetOptions options,
      @Parameters(
              index = "1",
              paramLabel = "WATCHER",
              converter = Converters.UserOrDomain.class,
              description = "The user, or *@DOMAIN, that was blocked.")
          String watcher)
      throws InterruptedException {
    try (StoredRules rules = open(options)) {
      UserId unblocked = rules.user(watcher);
      Edit edit = rules.change((editor, document) -> editor.unblock(document, unblocked));
      RulesStatus status = rules.status();
      Optional<String> otherBlock = status.refusal(unblocked, Instant.now());
      if (otherBlock.isPresent()) {
        otherBlock = Optional.of(PairNotes.locate(otherBlock.get(), rules, unblocked));
      }
      String what = RuleText.of(unblocked);
      if (!edit.changed()) {
        throw new Failure(
            "the rules of %s have no block that names %s".formatted(rules.target(), what)
                + otherBlock.map(sentence -> ". " + sentence).orElse(""));
      }
      String words = "Removed the block of %s from the rules of %s.";
      print(
          options,
          edit,
          words.formatted(what, rules.target()),
          status.obstacle(),
          otherBlock.stream().toList());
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
    try (StoredRules rules = open(options)) {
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
      print(options, edit, words, rules.status().obstacle(), List.of());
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
    try (StoredRules rules = open(options)) {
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
    try (StoredRules rules = open(options)) {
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

  private StoredRules open(TargetOptions options) {
    return new StoredRules(
        new SettingSources(context()).checked(StoredRules.SETTINGS), options.target);
  }

  /** The watcher at the start of a sentence. */
  private static String subject(UserId watcher) {
    return RuleText.of(watcher).replaceFirst("^everybody", "Everybody");
  }

  private static void print(
      TargetOptions options,
      Edit edit,
      String intended,
      Optional<String> obstacle,
      List<String> more) {
    String outcome = obstacle.isEmpty() ? intended : "Stored, but not in force: " + intended;
    List<String> notes = new ArrayList<>(obstacle.stream().toList());
    notes.addAll(edit.notes());
    notes.addAll(more);
    options.output.json(
        () -> new RulesJson.Edited(edit.changed(), obstacle.isEmpty(), outcome, notes));
    options.output.text(outcome);
    notes.forEach(options.output::text);
  }

  /** A script that reads JSON still gets its line. */
  private static Failure notInForce(TargetOptions options, Edit edit, String what, String cause) {
    String outcome = "the " + what + " is stored, but not in force";
    List<String> notes = Stream.concat(Stream.of(cause), edit.notes().stream()).toList();
    options.output.json(() -> new RulesJson.Edited(edit.changed(), false, outcome, notes));
    return new Failure(outcome + ". " + String.join(" ", notes));
  }

  private static void list(Output output, List<RuleSummary> rules) {
    int width = rules.stream().mapToInt(rule -> rule.id().length()).max().orElse(0);
    for (RuleSummary rule : rules) {
      output.text("  " + rule.id() + " ".repeat(width - rule.id().length() + 2) + rule.sentence());
    }
  }
}
