package org.locsip.cli.rules;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Output;
import org.locsip.policy.edit.RulesEditor.Edit;

/**
 * What an edit of one Target's rules has done.
 *
 * @param failed whether that fails the command
 * @param inForce whether the server follows it, as far as reading the rules back shows
 */
record EditOutcome(
    boolean failed, boolean changed, boolean inForce, String text, List<String> notes) {
  static EditOutcome done(
      Edit edit, String intended, Optional<String> obstacle, List<String> more) {
    List<String> notes = new ArrayList<>(obstacle.stream().toList());
    notes.addAll(edit.notes());
    notes.addAll(more);
    String text = obstacle.isEmpty() ? intended : "Stored, but not in force: " + intended;
    return new EditOutcome(false, edit.changed(), obstacle.isEmpty(), text, notes);
  }

  static EditOutcome notInForce(Edit edit, String what, String cause) {
    List<String> notes = Stream.concat(Stream.of(cause), edit.notes().stream()).toList();
    return new EditOutcome(
        true, edit.changed(), false, "the " + what + " is stored, but not in force", notes);
  }

  static EditOutcome notDone(String cause) {
    return new EditOutcome(true, false, false, cause, List.of());
  }

  String inOneLine() {
    return notes.isEmpty() ? text : text + ". " + String.join(" ", notes);
  }

  /** Throws if it has failed. A script that reads JSON still gets its line. */
  void print(Output output) {
    output.json(() -> new RulesJson.Edited(changed, inForce, text, notes));
    if (failed) {
      throw new Failure(inOneLine());
    }
    output.text(text);
    notes.forEach(output::text);
  }
}
