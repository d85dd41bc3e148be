package org.locsip.cli.rules;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Output;
import org.locsip.cli.common.Text;
import org.locsip.cli.rules.TargetsFile.Line;
import org.locsip.location.identity.UserId;

/** Makes one edit to each Target of a file. A failure for one does not stop the others. */
final class BulkEdit {
  /** Enough for the XDMS to share its syncs, and few enough to leave it time for other clients. */
  private static final int AT_ONCE = 16;

  /** After this many in a row, the rest would only wait for their time-outs. */
  private static final int MAX_UNANSWERED = 2 * AT_ONCE;

  /** A note may name a Target's other URI, and then each has its own. */
  private static final int MAX_NOTES = 20;

  private final RulesConnection xdms;
  private final UserId watcher;
  private final WatcherEdit edit;
  private final AtomicInteger unanswered = new AtomicInteger();

  BulkEdit(RulesConnection xdms, UserId watcher, WatcherEdit edit) {
    this.xdms = xdms;
    this.watcher = watcher;
    this.edit = edit;
  }

  /** Names each line that fails, in the file's order, and then throws if any has. */
  void run(TargetsFile file, Output output, PrintWriter errors) throws InterruptedException {
    checkReachable(file);
    file.headings().forEach(heading -> output.text("Skipped the heading \"" + heading + "\"."));
    Map<String, EditOutcome> batched = xdms.isBuiltIn() ? inBatches(file) : Map.of();
    ExecutorService workers = Executors.newFixedThreadPool(AT_ONCE);
    List<EditOutcome> outcomes = new ArrayList<>();
    try {
      List<Future<EditOutcome>> pending =
          file.lines().stream().map(line -> workers.submit(() -> apply(line, batched))).toList();
      for (Line line : file.lines()) {
        EditOutcome it = pending.get(outcomes.size()).get();
        outcomes.add(it);
        output.json(
            () ->
                new RulesJson.EditedLine(
                    line.number(),
                    line.target(),
                    it.failed(),
                    it.changed(),
                    it.inForce(),
                    it.text(),
                    it.notes()));
        if (it.failed()) {
          errors.println(
              Text.oneLine(
                  file.path()
                      + ":"
                      + line.number()
                      + ": "
                      + line.target()
                      + ": "
                      + it.inOneLine()));
          errors.flush();
        }
      }
    } catch (ExecutionException e) {
      throw new IllegalStateException(e.getCause());
    } finally {
      workers.shutdownNow();
    }
    summarize(file.lines(), outcomes, output);
  }

  /** A server that is not running is one fault, and not one for each line. */
  private void checkReachable(TargetsFile file) throws InterruptedException {
    for (Line line : file.lines()) {
      if (line.fault() == null) {
        try {
          xdms.rulesOf(line.target()).document();
        } catch (Failure e) {
          if (RulesConnection.isUnreachable(e)) {
            throw new Failure("nothing was changed: " + e.getMessage(), e);
          }
        }
        return;
      }
    }
  }

  private Map<String, EditOutcome> inBatches(TargetsFile file) throws InterruptedException {
    List<String> targets =
        file.lines().stream().filter(line -> line.fault() == null).map(Line::target).toList();
    BatchEdit batch = new BatchEdit(xdms, watcher, edit);
    Map<String, EditOutcome> outcomes = new HashMap<>();
    for (int i = 0; i < targets.size(); i += BatchEdit.SIZE) {
      try {
        outcomes.putAll(
            batch.apply(targets.subList(i, Math.min(i + BatchEdit.SIZE, targets.size()))));
      } catch (Failure e) {
        // The rest are edited singly, which names the cause for each.
        break;
      }
    }
    return outcomes;
  }

  private EditOutcome apply(Line line, Map<String, EditOutcome> batched)
      throws InterruptedException {
    if (line.fault() != null) {
      return EditOutcome.notDone(line.fault());
    } else if (batched.containsKey(line.target())) {
      return batched.get(line.target());
    } else if (unanswered.get() >= MAX_UNANSWERED) {
      return EditOutcome.notDone("not tried, as the XDMS has stopped answering");
    }
    try {
      EditOutcome outcome = edit.apply(xdms.rulesOf(line.target()), watcher);
      unanswered.set(0);
      return outcome;
    } catch (Failure e) {
      if (RulesConnection.isUnreachable(e)) {
        unanswered.incrementAndGet();
      }
      return EditOutcome.notDone(String.valueOf(e.getMessage()));
    }
  }

  /** Each sentence once, with the number of Targets that it holds for. */
  private static void summarize(List<Line> lines, List<EditOutcome> outcomes, Output output) {
    Map<String, List<String>> texts = new LinkedHashMap<>();
    Map<String, List<String>> notes = new LinkedHashMap<>();
    for (int i = 0; i < lines.size(); i++) {
      EditOutcome outcome = outcomes.get(i);
      String target = lines.get(i).target();
      if (!outcome.failed()) {
        int at = outcome.text().lastIndexOf(target);
        String text =
            outcome.text().substring(0, at) + "\0" + outcome.text().substring(at + target.length());
        texts.computeIfAbsent(text, unused -> new ArrayList<>()).add(target);
        outcome
            .notes()
            .forEach(note -> notes.computeIfAbsent(note, unused -> new ArrayList<>()).add(target));
      }
    }
    texts.forEach((text, targets) -> output.text(text.replace("\0", named(targets))));
    notes.entrySet().stream()
        .sorted(Comparator.comparingInt(note -> -note.getValue().size()))
        .limit(MAX_NOTES)
        .forEach(note -> output.text("For " + named(note.getValue()) + ": " + note.getKey()));
    if (notes.size() > MAX_NOTES) {
      output.text(
          "There are " + (notes.size() - MAX_NOTES) + " more notes. --json prints them all.");
    }
    long failed = outcomes.stream().filter(EditOutcome::failed).count();
    if (failed > 0) {
      throw new Failure(
          "%d of %d Targets failed; repeating the command is harmless"
              .formatted(failed, lines.size()));
    }
  }

  private static String named(List<String> targets) {
    return targets.size() <= 3 ? String.join(", ", targets) : targets.size() + " Targets";
  }
}
