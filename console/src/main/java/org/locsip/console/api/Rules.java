package org.locsip.console.api;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.policy.Grant;
import org.locsip.policy.edit.OtherUri;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.xcap.Resource;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;

/**
 * Reads and edits a Target's rules over XCAP, in whichever XDMS holds them. As in the notifier, a
 * URI follows its own document, and its alias's only if it has none.
 *
 * @param reports tells of a Target's other URI, while it has one, and of its watchers
 */
record Rules(
    XcapClient xcap,
    RulesEditor editor,
    Names names,
    Audit audit,
    Function<UserId, TargetReport> reports,
    Obstacles obstacles) {

  /** The version of the rules of a Target that has no document. */
  private static final String NO_DOCUMENT = "\"none\"";

  /**
   * The rules in words.
   *
   * @param version for If-Match, so that a change is made only to the rules that were shown
   * @param borrowedFrom the Target's other URI, if they are stored under that
   * @param obstacle why the server does not follow them
   * @param notes what else the last change did, or what still stands in its way
   */
  record Listing(
      String version,
      @Nullable UserId borrowedFrom,
      List<RuleSummary> rules,
      @Nullable String obstacle,
      List<String> notes) {}

  /**
   * Where a Target's rules are.
   *
   * @param apart the alias, if it follows another document than the Target
   */
  private record Place(
      UserId target, UserId owner, Optional<Resource> document, @Nullable UserId apart) {

    /** Two documents may have one entity tag. */
    String version(@Nullable String etag) {
      if (etag == null) {
        return NO_DOCUMENT;
      }
      return owner.equals(target) ? etag : etag.replaceFirst("\"?$", "-alias\"");
    }
  }

  private record Saved(String version, Edit edit) {}

  private interface Reading<T> {
    T of(byte @Nullable [] document) throws InvalidDocumentException;
  }

  Listing list(UserId target) {
    Place place = find(reports.apply(target));
    String version = place.version(etag(place.document()));
    return listing(place, version, read(place.document(), editor::describe), List.of());
  }

  /** With an {@code expected} version, only those rules are changed. */
  Listing decide(Operator operator, UserId target, RuleChange change, Optional<String> expected) {
    UserId watcher = names.read(Objects.requireNonNullElse(change.watcher(), ""));
    Grant grant = change.grant();
    TargetReport report = reports.apply(target);
    return grant == null
        ? block(operator, report, watcher, expected)
        : allow(operator, report, watcher, grant, expected);
  }

  private Listing allow(
      Operator operator,
      TargetReport report,
      UserId watcher,
      Grant grant,
      Optional<String> expected) {
    Place place = find(report);
    Runnable line = () -> audit.allowed(operator, place.owner(), watcher, grant);
    Saved saved = save(place, expected, document -> editor.allow(document, watcher, grant), line);
    List<String> notes = new ArrayList<>(saved.edit().notes());
    notes.addAll(untouched(place));
    notes.addAll(mayHideBorrowed(report, saved));
    for (UserId also : otherIdentities(report, watcher)) {
      notes.add(
          "This watcher also subscribes as %s, whose rules are unchanged and may show more."
              .formatted(also));
    }
    return listing(place, saved, notes);
  }

  /** Under each of the watcher's identities, since a rule for any of them admits it. */
  private Listing block(
      Operator operator, TargetReport report, UserId watcher, Optional<String> expected) {
    Place place = find(report);
    List<String> notes = new ArrayList<>();
    Saved saved = blockInBoth(operator, place, watcher, expected, notes);
    notes.addAll(mayHideBorrowed(report, saved));
    if (report.alias() == null) {
      notes.add(OtherUri.whenBlocked(report.target()));
    }
    for (UserId also : otherIdentities(report, watcher)) {
      notes.add("This watcher also subscribes as %s, which is now blocked too.".formatted(also));
      saved = blockInBoth(operator, place, also, Optional.empty(), notes);
    }
    return listing(place, saved, notes);
  }

  private static List<String> mayHideBorrowed(TargetReport report, Saved saved) {
    return report.alias() == null && saved.edit().created()
        ? List.of(OtherUri.whenCreated(report.target()))
        : List.of();
  }

  private static List<UserId> otherIdentities(TargetReport report, UserId watcher) {
    return report.subscriptions().stream()
        .map(subscription -> subscription.watcher().identities())
        .filter(identities -> identities.contains(watcher))
        .flatMap(Collection::stream)
        .filter(identity -> !identity.equals(watcher))
        .distinct()
        .toList();
  }

  Listing remove(Operator operator, UserId target, String id, Optional<String> expected) {
    Reading<Edit> removal =
        document -> {
          Edit edit = editor.removeRule(document, id);
          if (!edit.changed()) {
            throw new Refusal(404, "There is no such rule.");
          }
          return edit;
        };
    Place place = find(reports.apply(target));
    Saved saved =
        save(place, expected, removal, () -> audit.removedRule(operator, place.owner(), id));
    return listing(
        place,
        saved,
        Stream.concat(saved.edit().notes().stream(), untouched(place).stream()).toList());
  }

  /** In both documents, or the watcher would see the same fixes under the other URI. */
  private Saved blockInBoth(
      Operator operator,
      Place place,
      UserId watcher,
      Optional<String> expected,
      List<String> notes) {
    Reading<Edit> block = document -> editor.block(document, watcher);
    Runnable line = () -> audit.blocked(operator, place.owner(), watcher);
    Saved saved = save(place, expected, block, line);
    notes.addAll(saved.edit().notes());
    UserId alias = place.apart();
    if (alias == null) {
      return saved;
    }
    Place other = new Place(alias, alias, Optional.empty(), null);
    try {
      save(other, Optional.empty(), block, () -> audit.blocked(operator, alias, watcher));
    } catch (Refusal refusal) {
      throw new Refusal(
          refusal.status,
          "The rules of %s now block %s, but those of %s may not. %s"
              .formatted(place.owner(), watcher, alias, refusal.getMessage()));
    }
    notes.add("The rules of %s now block %s too.".formatted(alias, watcher));
    return saved;
  }

  private static List<String> untouched(Place place) {
    return place.apart() == null
        ? List.of()
        : List.of(
            "This Target is also %s, whose own rules are unchanged.".formatted(place.apart()));
  }

  private Place find(TargetReport report) {
    UserId target = report.target();
    Optional<Resource> own = fetch(target);
    UserId alias = report.alias();
    Optional<Resource> theirs = alias == null ? Optional.empty() : fetch(alias);
    if (alias == null || theirs.isEmpty()) {
      return new Place(target, target, own, null);
    }
    return own.isPresent()
        ? new Place(target, target, own, alias)
        : new Place(target, alias, theirs, null);
  }

  private Optional<Resource> fetch(UserId owner) {
    return Refusal.unlessFailed(
        xcap.get(XcapUri.rulesOf(owner), owner), "The rules cannot be read");
  }

  /**
   * The XCAP client puts with If-Match, and edits again if another writer came between.
   *
   * @param auditLine is written once the change is stored, even if the caller has stopped waiting
   */
  private Saved save(
      Place place, Optional<String> expected, Reading<Edit> change, Runnable auditLine) {
    AtomicReference<Edit> made = new AtomicReference<>();
    var saving =
        xcap.update(
            XcapUri.rulesOf(place.owner()),
            place.owner(),
            present -> {
              if (expected.isPresent() && !expected.get().equals(place.version(etag(present)))) {
                throw new Refusal(
                    412, "Somebody has changed these rules. Check them, and try again.");
              }
              Edit edit = read(present, change);
              made.set(edit);
              return edit.document();
            });
    Refusal.unlessFailed(saving.thenRun(auditLine), "The XDMS did not confirm the change");
    return new Saved(
        saving.join().map(place::version).orElse(""), Objects.requireNonNull(made.get()));
  }

  private Listing listing(Place place, Saved saved, List<String> notes) {
    Edit edit = saved.edit();
    List<RuleSummary> rules = read(Optional.empty(), unused -> editor.describe(edit.document()));
    return listing(place, saved.version(), rules, notes);
  }

  private Listing listing(
      Place place, String version, List<RuleSummary> rules, List<String> notes) {
    UserId lender = place.owner().equals(place.target()) ? null : place.owner();
    return new Listing(version, lender, rules, obstacles.to(place.owner()).orElse(null), notes);
  }

  private static @Nullable String etag(Optional<Resource> document) {
    return document.map(Resource::etag).orElse(null);
  }

  private static <T> T read(Optional<Resource> document, Reading<T> reading) {
    try {
      return reading.of(document.map(Resource::body).orElse(null));
    } catch (InvalidDocumentException e) {
      throw new Refusal(409, "The rule document is faulty: " + e.getMessage() + ".");
    }
  }
}
