package org.locsip.xdms.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xdms.PendingChanges;
import org.locsip.xdms.TestSettings;
import org.locsip.xdms.XcapResponse;
import org.locsip.xdms.store.DocumentStore.Write;

/** What must hold on every database. */
@Timeout(120)
abstract class StorageContract {
  private static final Instant NOW = Instant.parse("2030-01-02T03:04:05Z");
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final DocumentId LISTS = new DocumentId("resource-lists", ALICE, "index");
  private static final int WRITERS = 6;

  private Settings settings;
  private Database database;
  private DocumentStore store;

  /** The settings that name the database under test. */
  abstract Map<Setting<?>, Object> location();

  @BeforeEach
  void open() {
    settings = TestSettings.of(location());
    database = Database.open(settings);
    store = new DocumentStore(database, Clock.fixed(NOW, ZoneOffset.ofHours(2)));
  }

  @AfterEach
  void emptyAndClose() {
    database.query(sql -> sql.update("DELETE FROM xcap_document"));
    database.query(sql -> sql.update("DELETE FROM pending_change"));
    database.close();
  }

  private static Version version(String content) {
    return Version.next(content.getBytes(UTF_8));
  }

  @Test
  void manyAreStoredAllOrNoneAndReadInPages() {
    List<Write> writes = new ArrayList<>();
    for (String name : List.of("a", "B", "é")) {
      for (UserId owner : List.of(ALICE, BOB)) {
        writes.add(
            new Write(
                new DocumentId("resource-lists", owner, name), null, version(name), Set.of()));
      }
    }
    assertThat(store.write(writes)).isTrue();
    Write added = new Write(LISTS, null, version("new"), Set.of());
    Write stale = new Write(writes.get(0).id(), "other", version("stale"), Set.of());
    assertThat(store.write(List.of(added, stale))).isFalse();
    assertThat(store.write(List.of(added, writes.get(0)))).isFalse();

    List<DocumentStore.Entry> all = new ArrayList<>(store.entriesAfter(null, 4));
    all.addAll(store.entriesAfter(all.get(3).id(), 4));
    assertThat(all).hasSize(6).doesNotHaveDuplicates();
    assertThat(store.read(all))
        .hasSize(6)
        .allSatisfy(
            (id, version) -> assertThat(version.content()).asString(UTF_8).isEqualTo(id.name()));
  }

  @Test
  void theLargestDocumentComesBackUnderAnyName() {
    byte[] content = new byte[4 << 20];
    new Random(1).nextBytes(content);
    DocumentId id = new DocumentId("resource-lists", ALICE, "'; -- é𝄞" + "x".repeat(240));
    Version version = Version.next(content);

    assertThat(store.write(id, null, version, Set.of())).isTrue();
    assertThat(store.read(id).orElseThrow().content()).isEqualTo(content);
    assertThat(store.directory(ALICE))
        .containsExactly(new DocumentStore.Entry(id, version.etag(), NOW, content.length));
    assertThat(store.directory(BOB)).isEmpty();
    assertThat(store.known(Set.of(ALICE, BOB))).containsExactly(ALICE);
  }

  @Test
  void documentsAreFoundByWhomTheyNameAndErasedByTheirTime() {
    DocumentId bobs = new DocumentId("resource-lists", BOB, "index");
    store.write(LISTS, null, version("<entry uri='sip:bob@example.com.au'/>"), Set.of());
    store.write(bobs, null, version("é <entry uri=\"sip:alice@example.com\"/>"), Set.of());
    assertThat(store.ownersNaming(ALICE)).containsExactly(BOB);
    assertThat(store.ownersNaming(BOB)).isEmpty();

    assertThat(store.erase(NOW, (owner, time) -> true)).isFalse();
    assertThat(store.erase(NOW.plusSeconds(1), (owner, time) -> owner.equals(ALICE))).isTrue();
    assertThat(store.known(Set.of(ALICE, BOB))).containsExactly(BOB);
  }

  @Test
  void aChangeThatItsNodeCouldNotAnnounceIsAnnouncedByAnother() throws Exception {
    List<DocumentChanged> missed = new ArrayList<>();
    Consumer<DocumentChanged> cutOff =
        change -> {
          missed.add(change);
          throw new IllegalStateException("cut off");
        };
    assertThat(new Node(settings, store).putList("If-None-Match", "*").status()).isEqualTo(201);
    assertThat(new Node(settings, store, cutOff).addEntry(1).status()).isEqualTo(503);
    // As a node leaves it that dies just after its commit.
    String last = store.read(LISTS).orElseThrow().etag();
    store.delete(LISTS, last);
    assertThat(store.delete(LISTS, "an older tag")).isFalse();
    PendingChanges failing = new PendingChanges(store, cutOff);
    failing.run();
    failing.run();

    List<DocumentChanged> announced = new ArrayList<>();
    PendingChanges other = new PendingChanges(store, announced::add);
    other.run();
    assertThat(announced).isEmpty();
    other.run();
    other.run();

    assertThat(announced)
        .containsExactlyInAnyOrder(
            missed.get(0), new DocumentChanged(LISTS.auid(), ALICE, LISTS.name(), last, null));
  }

  @Test
  void documentsThatWereStoredUnderAFinalDotMoveToTheNameWithoutIt() {
    UserId dotted = new UserId(ALICE.uri() + ".");
    UserId odd = new UserId("sip:%E2%80%8Beve@example.com");
    Version second = version("dotted lists");
    Version services = version("services");
    store.write(LISTS, null, version("lists"), Set.of());
    store.write(new DocumentId(LISTS.auid(), dotted, "index"), null, second, Set.of());
    store.write(new DocumentId(LISTS.auid(), odd, "index"), null, version("odd"), Set.of());
    Set<String> keys = Set.of("sip:a@b.", "sip:a@b.;list=c.", "sip:d@e.", "sip:d@e");
    store.write(new DocumentId("rls-services", dotted, "index"), null, services, keys);
    database.query(
        sql -> sql.update("DELETE FROM \"flyway_schema_history\" WHERE \"version\" > '1'"));

    database.close();
    open();

    DocumentId moved = new DocumentId("rls-services", ALICE, "index");
    assertThat(store.read(moved).orElseThrow().etag()).isEqualTo(services.etag());
    assertThat(store.read(LISTS).orElseThrow().content()).asString(UTF_8).isEqualTo("lists");
    DocumentId aside = new DocumentId(LISTS.auid(), ALICE, "index.final-dot-" + second.etag());
    assertThat(store.read(aside).orElseThrow().content()).isEqualTo(second.content());
    for (String key : List.of("sip:a@b", "sip:a@b;list=c.", "sip:d@e")) {
      assertThat(store.documentOfService(key)).as(key).contains(moved);
    }
    assertThat(store.known(Set.of(ALICE, dotted, odd))).containsExactlyInAnyOrder(ALICE, odd);
  }

  @Test
  void aWriteNeedsTheVersionThatItReplaces() {
    Version first = version("first");
    Version second = version("second");
    assertThat(store.write(LISTS, "none", first, Set.of())).isFalse();
    assertThat(store.write(LISTS, null, first, Set.of())).isTrue();
    assertThat(store.write(LISTS, null, second, Set.of())).isFalse();
    assertThat(store.write(LISTS, first.etag(), second, Set.of())).isTrue();
    assertThat(store.delete(LISTS, first.etag())).isFalse();
    assertThat(store.read(LISTS).orElseThrow().etag()).isEqualTo(second.etag());
    assertThat(store.delete(LISTS, second.etag())).isTrue();
    assertThat(store.read(LISTS)).isEmpty();
  }

  @Test
  void aDocumentAndItsServicesAreStoredTogetherOrNotAtAll() {
    DocumentId alices = new DocumentId("rls-services", ALICE, "index");
    DocumentId bobs = new DocumentId("rls-services", BOB, "index");
    Version version = version("alice's");
    assertThat(store.write(alices, null, version, Set.of("a", "{\"b,"))).isTrue();
    String indexTag = store.globalIndexTag("rls-services");

    assertThat(store.write(bobs, null, version("bob's"), Set.of("c", "a"))).isFalse();
    assertThat(store.read(bobs)).isEmpty();
    assertThat(store.documentOfService("c")).isEmpty();
    assertThat(store.globalIndexTag("rls-services")).isEqualTo(indexTag);
    assertThat(store.definedElsewhere(bobs, Set.of("{\"b,", "c"))).containsExactly("{\"b,");
    assertThat(store.definedElsewhere(alices, Set.of("a"))).isEmpty();
    assertThat(store.documentsWithServices("index", 9)).containsExactly(alices);

    store.delete(alices, version.etag());
    assertThat(store.globalIndexTag("rls-services")).isNotEqualTo(indexTag);
    assertThat(store.write(bobs, null, version("bob's"), Set.of("a"))).isTrue();
    assertThat(store.documentOfService("a")).contains(bobs);
    assertThat(store.write(alices, null, version("none"), Set.of())).isTrue();
  }

  @Test
  void oneOfManyConditionalWritersWins() throws Exception {
    assertThat(race((node, n) -> node.putList("If-None-Match", "*")))
        .containsOnlyOnce(201)
        .containsOnly(201, 412);
    for (int round = 0; round < 10; round++) {
      String etag = store.read(LISTS).orElseThrow().etag();
      assertThat(race((node, n) -> node.putList("If-Match", etag)))
          .containsOnlyOnce(200)
          .containsOnly(200, 412);
    }
  }

  @Test
  void noEditOfConcurrentWritersIsLost() throws Exception {
    new Node(settings, store).putList("If-None-Match", "*");
    for (int round = 0; round < 10; round++) {
      int first = round * WRITERS;
      assertThat(race((node, n) -> node.addEntry(first + n))).containsOnly(201);
    }
    for (int n = 0; n < 10 * WRITERS; n++) {
      assertThat(store.read(LISTS).orElseThrow().content()).asString(UTF_8).contains(Node.entry(n));
    }
  }

  @Test
  void oneOfManyUsersGetsAServiceUri() throws Exception {
    for (int round = 0; round < 10; round++) {
      String uri = "sip:fleet" + round + "@example.com";
      assertThat(race((node, n) -> node.putService("sip:user" + n + "@example.com", uri)))
          .filteredOn(status -> status != 409)
          .singleElement()
          .isIn(200, 201);
    }
  }

  @Test
  void observersAreCalledWithNoConnectionHeld() throws Exception {
    new Node(settings, store).putList("If-None-Match", "*");
    CyclicBarrier allObserving = new CyclicBarrier(Database.CONNECTIONS);
    List<Callable<Integer>> writers = new ArrayList<>();
    for (int n = 0; n < Database.CONNECTIONS; n++) {
      Node node = new Node(settings, store, change -> readWhenAllObserve(allObserving));
      int entry = n;
      writers.add(() -> node.addEntry(entry).status());
    }
    assertThat(runAll(writers)).containsOnly(201);
  }

  private void readWhenAllObserve(CyclicBarrier allObserving) {
    try {
      allObserving.await();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
    store.read(LISTS).orElseThrow();
  }

  @Test
  void anAnsweredWriteSurvivesAKill() throws Exception {
    database.close();
    Process child = Node.startWriter(location());
    int answered = 0;
    try (BufferedReader lines = child.inputReader()) {
      while (answered < 30) {
        assertThat(lines.readLine()).isEqualTo("201");
        answered++;
      }
      // Through the handle, so that the answers still in the pipe can be counted.
      child.toHandle().destroyForcibly();
      answered += lines.lines().filter("201"::equals).count();
    } finally {
      child.destroyForcibly().waitFor();
      open();
    }
    assertThat(child.exitValue()).isEqualTo(128 + 9);
    String document = new String(store.read(LISTS).orElseThrow().content(), UTF_8);
    for (int n = 0; n < answered; n++) {
      assertThat(document).contains(Node.entry(n));
    }
  }

  @Test
  void aDatabaseThatIsGoneGives503() throws IOException {
    database.close();
    XcapResponse response = new Node(settings, store).addEntry(0);
    open();
    assertThat(response.status()).isEqualTo(503);
    assertThat(response.headers()).containsKey("Retry-After");
  }

  private interface Request {
    XcapResponse send(Node node, int writer) throws IOException;
  }

  /** Each writer has a server of its own, so that they share nothing but the database. */
  private List<Integer> race(Request request) throws Exception {
    CyclicBarrier start = new CyclicBarrier(WRITERS);
    List<Callable<Integer>> writers = new ArrayList<>();
    for (int n = 0; n < WRITERS; n++) {
      Node node = new Node(settings, store);
      int writer = n;
      writers.add(
          () -> {
            start.await();
            return request.send(node, writer).status();
          });
    }
    return runAll(writers);
  }

  static List<Integer> runAll(List<Callable<Integer>> tasks) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(tasks.size());
    try {
      List<Integer> results = new ArrayList<>();
      for (Future<Integer> result : threads.invokeAll(tasks)) {
        results.add(result.get());
      }
      return results;
    } finally {
      threads.shutdownNow();
    }
  }
}
