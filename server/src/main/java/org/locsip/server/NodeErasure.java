package org.locsip.server;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Erasures;
import org.locsip.accounts.LoggedPerson;
import org.locsip.encryption.EncryptedWatchers;
import org.locsip.fences.FenceStore;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.ErasedRecords;
import org.locsip.notifier.inspect.NodeQuery.Erase;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.server.setup.CredentialsSetup;
import org.locsip.server.setup.ServerContext;
import org.locsip.settings.DiameterSettings;
import org.locsip.settings.Settings;
import org.locsip.store.StoreNode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's part in erasing a person. Each step can be repeated, and all of them may wait. */
final class NodeErasure {
  private static final Logger LOG = LoggerFactory.getLogger(NodeErasure.class);

  /** For messages and writes that are on their way. A Target's record lags by up to 3 s. */
  private static final List<Duration> PAUSES =
      List.of(Duration.ofMillis(300), Duration.ofSeconds(1), Duration.ofSeconds(3));

  private static final Duration LAST_NOTIFICATION = Duration.ofMillis(1_500);
  private static final int TIMEOUT_SECONDS = 30;

  private final Settings settings;
  private final Path data;
  private final InstantSource clock;
  private final StoreNode node;
  private final CredentialsSetup credentials;
  private final FenceStore fences;
  private final List<PersonalState> modules;
  private final Erasures erasures;
  private volatile Erasures.Times outstanding;
  private boolean owesRepeat;

  /** Make it before anybody is served: it erases the accounts that a restore has brought back. */
  NodeErasure(
      ServerContext server,
      StoreNode node,
      CredentialsSetup credentials,
      FenceStore fences,
      List<PersonalState> modules)
      throws IOException {
    settings = server.settings();
    data = settings.get(Settings.DATA);
    clock = server.clock();
    this.node = node;
    this.credentials = credentials;
    this.fences = fences;
    this.modules = modules;
    erasures = new Erasures(data);
    outstanding = erasures.outstanding();
    owesRepeat = !outstanding.isEmpty();
    Erasures.Times all = erasures.all();
    if (!all.isEmpty() && eraseRows(all)) {
      compactTables();
    }
    for (Erasures.Unfinished each : erasures.unfinished()) {
      LOG.warn("An erasure is unfinished. Run: locsip subscriber erase {}", each.person().get(0));
    }
  }

  List<PersonalState> modules() {
    return modules;
  }

  /** A shard's records, without the locations of those whose erasure it may not have followed. */
  List<Stored> withoutErased(List<Stored> records, Scheduler scheduler) {
    Erasures.Times erased = outstanding;
    return erased.isEmpty()
        ? records
        : new ErasedRecords(node, scheduler).without(erased::test, records);
  }

  /** Once the shards are loaded, erases the rest of what {@link #withoutErased} has begun on. */
  synchronized void repeatIfOwed() {
    if (owesRepeat && node.isReady()) {
      try {
        eraseState(outstanding::test, true, LAST_NOTIFICATION);
        for (Duration pause : PAUSES) {
          eraseState(outstanding::test, false, pause);
        }
        node.sweepSoon().join();
        erasures.repeated();
        outstanding = erasures.outstanding();
        owesRepeat = false;
      } catch (IOException | CompletionException e) {
        LOG.debug("Erased people are not out of the store yet", e);
      }
    }
  }

  @Nullable Erase unfinished(List<UserId> person) throws IOException {
    for (UserId user : person) {
      Erasures.Unfinished found = erasures.unfinished(user).orElse(null);
      if (found != null) {
        return new Erase(found.person(), found.time(), found.pseudonym(), Erase.Step.CREDENTIALS);
      }
    }
    return null;
  }

  /** Returns a sentence for each thing that this step had to leave. */
  synchronized List<String> run(Erase erase) throws IOException {
    List<UserId> person = erase.person();
    List<String> left = new ArrayList<>();
    switch (erase.step()) {
      case CREDENTIALS -> {
        erasures.begin(new Erasures.Unfinished(person, erase.time(), erase.pseudonym()));
        outstanding = erasures.outstanding();
        eraseRows(Erased.allOf(person)::covers);
      }
      case SUBSCRIPTIONS -> eraseState(Erased.allOf(person), true, LAST_NOTIFICATION);
      case STORE -> left.addAll(clearStore(person));
      case FILES -> {
        node.sweepSoon().join();
        compactTables();
        erasures.requireCompaction();
        new LoggedPerson(data, person).replaceWith(erase.pseudonym());
        left.addAll(otherFiles(person));
      }
      case FINISH -> {
        erasures.finish(person, erase.time());
        outstanding = erasures.outstanding();
      }
    }
    return left;
  }

  private boolean eraseRows(BiPredicate<UserId, Instant> erased) throws IOException {
    Instant now = clock.instant();
    boolean any = credentials.accounts().erase(erased);
    any |= credentials.tokens().erase(erased, now);
    any |= credentials.applications().erase(erased, now);
    any |= fences.erase(erased);
    return any;
  }

  private void compactTables() throws IOException {
    credentials.accounts().table().compact();
    credentials.tokens().table().compact();
    credentials.applications().table().compact();
    fences.table().compact();
  }

  private void eraseState(Erased erased, boolean graceful, Duration pause) {
    PersonalState.all(modules.stream().map(it -> it.erase(erased, graceful).thenRun(() -> {})))
        .orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .thenRunAsync(
            () -> {}, CompletableFuture.delayedExecutor(pause.toMillis(), TimeUnit.MILLISECONDS))
        .join();
  }

  /** What counts is what the store holds afterwards, so that is read. */
  private List<String> clearStore(List<UserId> person) throws IOException {
    List<String> uris = person.stream().map(UserId::uri).toList();
    List<ShardKey> homes = List.of();
    for (Duration pause : PAUSES) {
      eraseState(Erased.allOf(person), false, pause);
      homes = node.homesOfRecordsWith(uris);
      if (homes.isEmpty()) {
        break;
      }
    }
    if (homes.stream().anyMatch(home -> uris.contains(home.text()))) {
      throw new IOException(
          "new fixes or subscriptions keep arriving, or the store takes no writes");
    }
    return homes.isEmpty()
        ? List.of()
        : List.of("Other watchers' subscriptions whose stored list or filter names this person.");
  }

  /** What the server writes or sets aside, and never changes. */
  private List<String> otherFiles(List<UserId> person) throws IOException {
    List<String> left = new ArrayList<>();
    Path charging = settings.get(DiameterSettings.CHARGING_FOLDER).orElse(data.resolve("charging"));
    if (Files.isDirectory(charging)) {
      left.add("Charging records, in " + charging + " and wherever they were sent.");
    }
    Path encrypted = data.resolve("keys/encrypted-watchers");
    if (new EncryptedWatchers(encrypted, settings.users()).includesAny(Set.copyOf(person))) {
      left.add("The certificate for encryption, and its line in " + encrypted + ".");
    }
    for (Path folder : List.of(data, data.resolve("store"))) {
      try (DirectoryStream<Path> copies =
          Files.newDirectoryStream(folder, "{before-restore-,damaged-,unused-}*")) {
        copies.forEach(copy -> left.add("The older data in " + copy + "."));
      }
    }
    return left;
  }
}
