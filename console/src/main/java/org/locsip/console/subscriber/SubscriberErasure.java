package org.locsip.console.subscriber;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.SecretFiles;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.NodeQuery.Collect;
import org.locsip.notifier.inspect.NodeQuery.Collected;
import org.locsip.notifier.inspect.NodeQuery.Erase;
import org.locsip.notifier.inspect.NodeQuery.StepDone;
import org.locsip.server.Server;
import org.locsip.settings.Settings;
import org.locsip.xcap.XcapClient;

/**
 * Erases one person on every node. Each node records the erasure before it changes anything, so one
 * that breaks off is known as unfinished, with both URIs, and running it again finishes it.
 */
public final class SubscriberErasure {
  /**
   * What an erasure would remove.
   *
   * @param held how many there are of each kind, by the names of the export
   * @param unfinished whether an earlier one broke off
   */
  public record Plan(List<UserId> identities, Map<String, Integer> held, boolean unfinished) {}

  /**
   * What it has done.
   *
   * @param left a sentence for each thing that it had to leave
   * @param finished false while a node is down, whose logs and files it could not reach
   */
  public record Report(
      List<UserId> identities,
      String pseudonym,
      Map<String, Integer> erased,
      List<String> left,
      boolean finished) {}

  private final Server server;
  private final SubscriberExport export;
  private final OwnDocuments documents;

  /** The client is one of {@link Server#xdms}. */
  public SubscriberErasure(Server server, XcapClient xcap) {
    this.server = server;
    export = new SubscriberExport(server, xcap);
    documents = new OwnDocuments(xcap, server.xdms(), server.xml());
  }

  public Plan plan(UserId user) throws IOException {
    Erase begun = begun(user);
    List<UserId> person = identities(user, begun);
    return new Plan(person, count(person), begun != null);
  }

  /**
   * Runs every step on every node, and waits for them.
   *
   * @param audit writes the erasure's own line, in which the URIs are then replaced too
   * @throws IOException with a clause that says why it broke off
   */
  public Report erase(UserId user, Consumer<List<UserId>> audit) throws IOException {
    Erase begun = begun(user);
    List<UserId> person = identities(user, begun);
    String pseudonym = begun == null ? "~" + SecretFiles.newSecret(4) : begun.pseudonym();
    Map<String, Integer> held = count(person);
    audit.accept(person);
    Instant time = Instant.now();
    Set<String> left = new LinkedHashSet<>();
    int reached = Integer.MAX_VALUE;
    for (Erase.Step step : Erase.Step.values()) {
      if (step == Erase.Step.STORE && server.xdms().builtIn()) {
        // Not before the fixes are gone, or the default policy could show them to a blocked
        // watcher.
        for (UserId owner : person) {
          documents.deleteAll(owner);
        }
      } else if (step == Erase.Step.FINISH && reached < server.personalData().nodeCount()) {
        break;
      }
      List<StepDone> nodes =
          server.personalData().ask(new Erase(person, time, pseudonym, step), StepDone.class);
      nodes.forEach(node -> left.addAll(node.left()));
      reached = Math.min(reached, nodes.size());
    }
    left.addAll(leftElsewhere(person));
    return new Report(
        person, pseudonym, held, List.copyOf(left), reached >= server.personalData().nodeCount());
  }

  private @Nullable Erase begun(UserId user) throws IOException {
    return server
        .personalData()
        .ask(new Collect(List.of(user), Instant.now()), Collected.class)
        .stream()
        .flatMap(node -> Stream.ofNullable(node.unfinished()))
        .findFirst()
        .orElse(null);
  }

  /** An erasure that broke off may have ended the pair already. */
  private List<UserId> identities(UserId user, @Nullable Erase begun) throws IOException {
    return Stream.concat(
            server.personalData().identitiesOf(user).stream(),
            begun == null ? Stream.empty() : begun.person().stream())
        .distinct()
        .toList();
  }

  private Map<String, Integer> count(List<UserId> person) throws IOException {
    SubscriberExport.Data data = export.collect(person);
    Map<String, Integer> counts = new LinkedHashMap<>();
    counts.put("fixes", data.fixes().size());
    counts.put("watchers", data.watchers().size());
    counts.put("watching", data.watching().size());
    counts.put("documents", server.xdms().builtIn() ? data.documents().size() : 0);
    counts.put("fenceCollections", data.fenceCollections().size());
    counts.put("accounts", data.accounts().size());
    counts.put("trackerTokens", data.trackerTokens().size());
    counts.put("applications", data.applications().size());
    return counts;
  }

  private List<String> leftElsewhere(List<UserId> person) {
    Settings settings = server.settings();
    List<String> left = new ArrayList<>();
    String owners =
        person.stream()
            .flatMap(user -> server.documentSearch().ownersNaming().apply(user).stream())
            .map(UserId::uri)
            .distinct()
            .collect(Collectors.joining(", "));
    left.add(
        owners.isEmpty()
            ? "Any rules and lists of other people that name this person."
            : "Other people's rules and lists, which will apply to whoever gets the name next. Among"
                + " their owners: "
                + owners);
    left.add("Backups, exports, copies of the logs, and what watchers have received.");
    if (!server.xdms().builtIn()) {
      left.add("The documents in the XDMS at " + server.xdms().root() + ".");
    }
    left.add(
        settings.get(Settings.XDMS_JDBC_URL).isPresent()
            ? "Deleted rows in PostgreSQL's files and WAL, until it reuses their space."
            : "Deleted documents in H2's file, until the server's next clean stop.");
    if (settings.get(Settings.ALLOW_BY_DEFAULT)) {
      left.add(
          "No rules, so the default policy shows any new fix of this person to every watcher.");
    }
    return left;
  }
}
