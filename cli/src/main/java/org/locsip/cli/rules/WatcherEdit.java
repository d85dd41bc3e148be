package org.locsip.cli.rules;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Failure;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Grant;
import org.locsip.policy.Schedule;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.policy.edit.RulesStatus;

/** What {@code allow}, {@code block} and {@code unblock} do to one Target's rules. */
interface WatcherEdit {
  String SEES_ITSELF = "a Target always sees its own exact location, whatever its rules say";

  /** Stores the edit, and reads the rules back. Throws a {@link Failure} if it cannot store it. */
  EditOutcome apply(StoredRules rules, UserId watcher) throws InterruptedException;

  static WatcherEdit allow(Grant grant, @Nullable Schedule schedule) {
    return (rules, watcher) -> {
      if (rules.isTarget(watcher) && (schedule != null || !grant.unrestricted())) {
        throw new Failure(SEES_ITSELF);
      }
      boolean borrowed = rules.otherUri().uri() != null && rules.compiled().borrows();
      Edit edit =
          rules.change((editor, document) -> editor.allow(document, watcher, grant, schedule));
      RulesStatus status = rules.status();
      Optional<String> block = status.refusal(watcher, Instant.now());
      if (block.isPresent()) {
        return EditOutcome.notInForce(edit, "grant", PairNotes.locate(block.get(), rules, watcher));
      }
      String words =
          "%s may watch %s, and sees %s."
              .formatted(subject(watcher), rules.target(), RuleText.of(grant, schedule));
      return EditOutcome.done(
          edit, words, status.obstacle(), PairNotes.afterAllow(rules, borrowed));
    };
  }

  static EditOutcome block(StoredRules rules, UserId watcher) throws InterruptedException {
    if (rules.isTarget(watcher)) {
      throw new Failure(SEES_ITSELF);
    }
    Edit edit = rules.change((editor, document) -> editor.block(document, watcher));
    RulesStatus status = rules.status();
    if (!status.refuses(watcher, Instant.now())) {
      return EditOutcome.notInForce(
          edit, "block", status.obstacle().orElse("The XDMS has not kept it."));
    }
    List<String> notes = new ArrayList<>();
    status.obstacleBesidesBlock().ifPresent(notes::add);
    notes.addAll(PairNotes.afterBlock(rules));
    Explanation.emergencyNote(rules.settings(), watcher).ifPresent(notes::add);
    String words = "%s is blocked from watching %s.".formatted(subject(watcher), rules.target());
    return EditOutcome.done(edit, words, Optional.empty(), notes);
  }

  /** {@code needsBlock} makes it a failure if there is no block to remove. */
  static WatcherEdit unblock(boolean needsBlock) {
    return (rules, watcher) -> {
      Edit edit = rules.change((editor, document) -> editor.unblock(document, watcher));
      RulesStatus status = rules.status();
      Optional<String> otherBlock = status.refusal(watcher, Instant.now());
      if (otherBlock.isPresent()) {
        otherBlock = Optional.of(PairNotes.locate(otherBlock.get(), rules, watcher));
      }
      String name = RuleText.of(watcher);
      if (needsBlock && !edit.changed()) {
        throw new Failure(
            "the rules of %s have no block that names %s".formatted(rules.target(), name)
                + otherBlock.map(sentence -> ". " + sentence).orElse(""));
      }
      String words =
          edit.changed()
              ? "Removed the block of %s from the rules of %s.".formatted(name, rules.target())
              : "No block names %s in the rules of %s.".formatted(name, rules.target());
      return EditOutcome.done(edit, words, status.obstacle(), otherBlock.stream().toList());
    };
  }

  /** The watcher at the start of a sentence. */
  private static String subject(UserId watcher) {
    return RuleText.of(watcher).replaceFirst("^everybody", "Everybody");
  }
}
