package org.locsip.console.api;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.policy.Grant;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.xcap.Resource;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;

/** Reads and edits a Target's rules over XCAP, in whichever XDMS holds them. */
record Rules(XcapClient xcap, RulesEditor editor, Names names, Audit audit) {
  /** The version of the rules of a Target that has no document. */
  private static final String NO_DOCUMENT = "\"none\"";

  /**
   * The rules in words.
   *
   * @param version for If-Match, so that a change is made only to the rules that were shown
   * @param notes what else the last change did, or what still stands in its way
   */
  record Listing(String version, List<RuleSummary> rules, List<String> notes) {}

  private interface Reading<T> {
    T of(byte @Nullable [] document) throws InvalidDocumentException;
  }

  Listing list(UserId target) {
    Optional<Resource> document =
        Refusal.unlessFailed(xcap.get(XcapUri.rulesOf(target), target), "The rules cannot be read");
    return new Listing(version(document), read(document, editor::describe), List.of());
  }

  Listing decide(Operator operator, UserId target, Call call) throws IOException {
    RuleChange change = call.body(RuleChange.class);
    UserId watcher = names.read(Objects.requireNonNullElse(change.watcher(), ""));
    Grant grant = change.grant();
    if (grant == null) {
      Runnable line = () -> audit.blocked(operator, target, watcher);
      return save(target, call, document -> editor.block(document, watcher), line);
    }
    Runnable line = () -> audit.allowed(operator, target, watcher, grant);
    return save(target, call, document -> editor.allow(document, watcher, grant), line);
  }

  Listing remove(Operator operator, UserId target, String id, Call call) {
    Reading<Edit> removal =
        document -> {
          Edit edit = editor.removeRule(document, id);
          if (!edit.changed()) {
            throw new Refusal(404, "There is no such rule.");
          }
          return edit;
        };
    return save(target, call, removal, () -> audit.removedRule(operator, target, id));
  }

  /**
   * The XCAP client puts with If-Match, and edits again if another writer came between.
   *
   * @param auditLine is written once the change is stored, even if the caller has stopped waiting
   */
  private Listing save(UserId target, Call call, Reading<Edit> change, Runnable auditLine) {
    Optional<String> expected = call.header("If-Match");
    AtomicReference<Listing> after = new AtomicReference<>();
    var saving =
        xcap.update(
            XcapUri.rulesOf(target),
            target,
            present -> {
              if (expected.isPresent() && !expected.get().equals(version(present))) {
                throw new Refusal(
                    412, "Somebody has changed these rules. Check them, and try again.");
              }
              Edit edit = read(present, change);
              List<RuleSummary> rules = read(present, unused -> editor.describe(edit.document()));
              after.set(new Listing("", rules, edit.notes()));
              return edit.document();
            });
    Refusal.unlessFailed(saving.thenRun(auditLine), "The XDMS did not confirm the change");
    Listing saved = Objects.requireNonNull(after.get());
    return new Listing(saving.join().orElse(""), saved.rules(), saved.notes());
  }

  private static String version(Optional<Resource> document) {
    return document.map(Resource::etag).orElse(NO_DOCUMENT);
  }

  private static <T> T read(Optional<Resource> document, Reading<T> reading) {
    try {
      return reading.of(document.map(Resource::body).orElse(null));
    } catch (InvalidDocumentException e) {
      throw new Refusal(409, "The rule document is faulty: " + e.getMessage() + ".");
    }
  }
}
