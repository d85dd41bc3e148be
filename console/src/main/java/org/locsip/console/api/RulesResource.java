package org.locsip.console.api;

import static org.locsip.policy.Rules.NONE;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.policy.Grant;
import org.locsip.policy.PairedRules;
import org.locsip.policy.Schedule;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.policy.edit.RulesStatus;
import org.locsip.settings.Settings;
import org.locsip.xcap.Resource;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;

/**
 * Reads and edits a Target's rules over XCAP, in whichever XDMS holds them. It shows what {@link
 * PairedRules} applies: the document that the URI follows, and the blocks of the other one.
 *
 * @param reports gives a Target's other URI, while it has one, and its watchers
 */
record RulesResource(
    XcapClient xcap,
    RulesEditor editor,
    UserNames names,
    ConsoleAudit audit,
    Function<UserId, TargetReport> reports,
    RulesHealth health) {

  /**
   * The rules in words.
   *
   * @param version for If-Match, so that a change is made only to the rules that were shown
   * @param borrowedFrom the Target's other URI, if they are stored under that
   * @param otherBlocks those of the other document that hold here too, if there are any
   * @param obstacle why the server does not follow the rules
   * @param inForce after a change: whether it has the effect that was asked for
   * @param notes what else that change did, or what still prevents its effect
   * @param warnings why a change that is in force may not do what the operator meant
   */
  record Listing(
      String version,
      @Nullable UserId borrowedFrom,
      List<RuleSummary> rules,
      @Nullable Blocks otherBlocks,
      @Nullable String obstacle,
      @Nullable Boolean inForce,
      List<String> notes,
      List<String> warnings) {

    Listing with(List<String> found) {
      return new Listing(
          version, borrowedFrom, rules, otherBlocks, obstacle, inForce, notes, found);
    }
  }

  record Blocks(UserId storedUnder, List<RuleSummary> rules) {}

  /** What is stored under one URI. */
  private record Document(UserId owner, Optional<Resource> resource, org.locsip.policy.Rules read) {
    String etag() {
      return resource.map(Resource::etag).orElse("\"none\"");
    }
  }

  /**
   * A Target's documents.
   *
   * @param other null if the Target has one URI
   */
  private record Documents(UserId target, Document followed, @Nullable Document other) {
    boolean isBorrowed() {
      return !followed.owner().equals(target);
    }

    /** Covers both, and says which is followed: two documents may have one entity tag. */
    String version() {
      if (other == null || (!isBorrowed() && other.resource().isEmpty())) {
        return followed.etag();
      }
      String tags = followed.etag() + (isBorrowed() ? "-alias-" : "-") + other.etag();
      return '"' + tags.replace("\"", "") + '"';
    }
  }

  private interface Reading<T> {
    T of(byte @Nullable [] document) throws InvalidDocumentException;
  }

  Listing list(UserId target) {
    TargetReport report = reports.apply(target);
    return listing(report, status(report), null, List.of());
  }

  /** With an {@code expected} version, only those rules are changed. */
  Listing decide(Operator operator, UserId target, RuleChange change, Optional<String> expected) {
    UserId watcher = names.readUserOrDomain(Objects.requireNonNullElse(change.watcher(), ""));
    Grant grant = change.grant();
    Schedule schedule = change.schedule();
    TargetReport report = reports.apply(target);
    boolean isTarget = watcher.equals(target) || watcher.equals(report.alias());
    if (isTarget && (schedule != null || !Grant.UNRESTRICTED.equals(grant))) {
      throw new ApiException(400, "A Target always sees its own exact location.");
    }
    Listing saved =
        grant == null
            ? block(operator, report, watcher, expected)
            : allow(operator, report, watcher, grant, schedule, expected);
    List<String> warnings = new ArrayList<>(nearMisses(report, saved.rules(), watcher));
    if (schedule != null || !Grant.UNRESTRICTED.equals(grant)) {
      RuleText.emergencyNote(health.settings().users(Settings.EMERGENCY_CLIENTS), watcher)
          .ifPresent(warnings::add);
    }
    return saved.with(warnings);
  }

  /** The user part of a SIP URI is case-sensitive (RFC 3261 19.1.4), which is easy to overlook. */
  private static List<String> nearMisses(
      TargetReport report, List<RuleSummary> rules, UserId watcher) {
    Stream<String> subscribed =
        report.subscriptions().stream()
            .flatMap(subscription -> subscription.watcher().identities().stream())
            .map(UserId::uri);
    Stream<String> named = rules.stream().flatMap(rule -> Stream.of(rule.who().split(",? ")));
    String typed = PercentEncoding.decodeLeniently(watcher.uri());
    return Stream.concat(subscribed, named)
        .filter(uri -> !uri.equals(watcher.uri()))
        .filter(uri -> PercentEncoding.decodeLeniently(uri).equalsIgnoreCase(typed))
        .distinct()
        .map("This rule does not apply to %s: upper and lower case differ."::formatted)
        .toList();
  }

  private Listing allow(
      Operator operator,
      TargetReport report,
      UserId watcher,
      Grant grant,
      @Nullable Schedule schedule,
      Optional<String> expected) {
    Documents documents = find(report, expected);
    Document followed = documents.followed();
    Edit edit =
        save(
            followed,
            expected.isPresent(),
            document -> editor.allow(document, watcher, grant, schedule),
            () -> audit.allowed(operator, followed.owner(), watcher, grant, schedule));
    RulesStatus status = status(report);
    Optional<String> block = status.refusal(watcher, Instant.now());
    List<String> notes = new ArrayList<>(block.stream().toList());
    notes.addAll(edit.notes());
    notes.addAll(untouched(documents));
    for (UserId also : otherIdentities(report, watcher)) {
      notes.add(
          "This watcher also subscribes as %s, whose rules are unchanged and may show more."
              .formatted(also));
    }
    return listing(report, status, block.isEmpty() && status.obstacle().isEmpty(), notes);
  }

  /** The one rule names each known identity, as the watcher may come back with any one alone. */
  private Listing block(
      Operator operator, TargetReport report, UserId watcher, Optional<String> expected) {
    Document followed = find(report, expected).followed();
    List<UserId> others = otherIdentities(report, watcher);
    List<UserId> identities = Stream.concat(Stream.of(watcher), others.stream()).toList();
    Edit edit =
        save(
            followed,
            expected.isPresent(),
            document -> editor.block(document, identities),
            () -> identities.forEach(each -> audit.blocked(operator, followed.owner(), each)));
    RulesStatus status = status(report);
    List<String> notes = new ArrayList<>(edit.notes());
    for (UserId also : others) {
      notes.add("This watcher also subscribes as %s, which the block names too.".formatted(also));
    }
    if (report.alias() != null) {
      UserId other = followed.owner().equals(report.target()) ? report.alias() : report.target();
      notes.add(RuleText.blockHoldsFor(other));
    }
    return listing(report, status, status.refuses(watcher, Instant.now()), notes);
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

  /** Without {@code storedUnder}, the rule is in the document that the Target follows. */
  Listing remove(
      Operator operator,
      UserId target,
      String id,
      Optional<String> storedUnder,
      Optional<String> expected) {
    ApiException absent = new ApiException(404, "There is no such rule.");
    Reading<Edit> removal =
        document -> {
          Edit edit = editor.removeRule(document, id);
          if (!edit.changed()) {
            throw absent;
          }
          return edit;
        };
    TargetReport report = reports.apply(target);
    Documents documents = find(report, expected);
    UserId owner = storedUnder.map(names::read).orElse(documents.followed().owner());
    Document document =
        owner.equals(documents.followed().owner()) ? documents.followed() : documents.other();
    if (document == null || !owner.equals(document.owner())) {
      throw absent;
    }
    boolean heldForBoth = document.read().sharedBlockIds().contains(id);
    save(document, expected.isPresent(), removal, () -> audit.removedRule(operator, owner, id));
    RulesStatus status = status(report);
    return listing(
        report,
        status,
        status.obstacle().isEmpty(),
        heldForBoth ? List.of() : untouched(documents));
  }

  private static List<String> untouched(Documents documents) {
    Document other = documents.other();
    return other == null || !other.read().hasOwnRules()
        ? List.of()
        : List.of(
            "This Target is also %s, whose own rules are unchanged.".formatted(other.owner()));
  }

  private Documents find(TargetReport report, Optional<String> expected) {
    Document own = fetch(report.target());
    Document theirs = report.alias() == null ? null : fetch(report.alias());
    Documents documents =
        theirs != null && new PairedRules(own.read(), theirs.read()).borrows()
            ? new Documents(own.owner(), theirs, own)
            : new Documents(own.owner(), own, theirs);
    if (expected.isPresent() && !expected.get().equals(documents.version())) {
      throw changedMeanwhile();
    }
    return documents;
  }

  private Document fetch(UserId owner) {
    Optional<Resource> resource =
        ApiException.await(xcap.get(XcapUri.rulesOf(owner), owner), "The rules cannot be read");
    return new Document(
        owner,
        resource,
        read(resource, body -> body == null ? NONE : health.reader().readStored(body)));
  }

  private RulesStatus status(TargetReport report) {
    return health.status(report.target(), report.alias());
  }

  /**
   * The XCAP client puts with If-Match, and edits again if another writer came between.
   *
   * @param onlyAsShown refuses instead, if the document is no longer that one
   * @param auditLine is written once the change is stored, even if the caller has stopped waiting
   */
  private Edit save(Document shown, boolean onlyAsShown, Reading<Edit> change, Runnable auditLine) {
    AtomicReference<Edit> made = new AtomicReference<>();
    var saving =
        xcap.update(
            XcapUri.rulesOf(shown.owner()),
            shown.owner(),
            present -> {
              if (onlyAsShown
                  && !present.map(Resource::etag).equals(shown.resource().map(Resource::etag))) {
                throw changedMeanwhile();
              }
              Edit edit = read(present, change);
              made.set(edit);
              return edit.document();
            });
    ApiException.await(saving.thenRun(auditLine), "The XDMS did not confirm the change");
    return Objects.requireNonNull(made.get());
  }

  private static ApiException changedMeanwhile() {
    return new ApiException(412, "Somebody has changed these rules. Check them, and try again.");
  }

  private Listing listing(
      TargetReport report, RulesStatus status, @Nullable Boolean inForce, List<String> notes) {
    Documents documents = find(report, Optional.empty());
    Document followed = documents.followed();
    return new Listing(
        documents.version(),
        documents.isBorrowed() ? followed.owner() : null,
        read(followed.resource(), editor::describe),
        documents.other() == null ? null : sharedBlocks(documents.other()),
        status.obstacle().orElse(null),
        inForce,
        notes,
        List.of());
  }

  private @Nullable Blocks sharedBlocks(Document other) {
    List<String> ids = other.read().sharedBlockIds();
    List<RuleSummary> blocks =
        read(other.resource(), editor::describe).stream()
            .filter(rule -> ids.contains(rule.id()))
            .toList();
    return blocks.isEmpty() ? null : new Blocks(other.owner(), blocks);
  }

  private static <T> T read(Optional<Resource> document, Reading<T> reading) {
    try {
      return reading.of(document.map(Resource::body).orElse(null));
    } catch (InvalidDocumentException e) {
      throw new ApiException(409, "The rule document is faulty: " + e.getMessage() + ".");
    }
  }
}
