package org.locsip.xdms.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Clock;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.MVStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.sql.Sql;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xdms.TestSettings;

class H2Test extends StorageContract {
  @TempDir static Path scratch;

  @Override
  Map<Setting<?>, Object> location() {
    return Map.of(Settings.DATA, scratch.resolve("my data"));
  }

  @Test
  void onlyItsOwnerCanEnterTheFolder() throws IOException {
    assertThat(Files.getPosixFilePermissions(scratch.resolve("my data/xdms")))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void compactingKeepsEveryRowAndNothingOfTheDeletedOnes(@TempDir Path data) throws IOException {
    Settings settings = TestSettings.of(Map.of(Settings.DATA, data));
    DocumentId id = new DocumentId("rls-services", new UserId("sip:bob@x"), "'; {é}");
    byte[] content = new byte[1 << 20];
    new Random(1).nextBytes(content);
    Database database = Database.open(settings);
    new DocumentStore(database, Clock.systemUTC())
        .write(id, null, Version.next(content), Set.of("sip:friends@x"));
    // Enough for inner pages in the index, which keep the keys of deleted rows.
    database.commit(
        sql ->
            0
                < sql.update(
                    "INSERT INTO xcap_document SELECT 'sip:' || X || CASEWHEN(MOD(X, 2) = 0, 'zelda', ''),"
                        + " 'a', 'n', 'e', NOW(), STRINGTOUTF8(REPEAT('x', 800)) FROM SYSTEM_RANGE(1, 4000)"));
    database.commit(sql -> 0 < sql.update("DELETE FROM xcap_document WHERE xui LIKE '%zelda'"));
    database.close();
    Path file = data.resolve("xdms/documents.mv.db");
    assertThat(Files.readString(file, ISO_8859_1).contains("zelda")).isTrue();

    database.compact();

    assertThat(Files.readString(file, ISO_8859_1).contains("zelda")).isFalse();
    try (Database again = Database.open(settings)) {
      DocumentStore store = new DocumentStore(again, Clock.systemUTC());
      assertThat(store.read(id).orElseThrow().content()).isEqualTo(content);
      assertThat(store.documentOfService("sip:friends@x")).contains(id);
      List<String> owners =
          again.query(sql -> sql.select("SELECT xui FROM xcap_document", row -> row.getString(1)));
      assertThat(owners.size()).isEqualTo(2001);
      store.delete(id, store.read(id).orElseThrow().etag());
      assertThat(store.documentOfService("sip:friends@x")).as("the cascade").isEmpty();
    }
  }

  /** H2 loses a commit in a few of a thousand races for a row, too seldom to test directly. */
  @Test
  void transactionsNeverOverlap(@TempDir Path data) throws Exception {
    AtomicInteger open = new AtomicInteger();
    try (Database database = Database.open(TestSettings.of(Map.of(Settings.DATA, data)))) {
      Callable<Integer> othersMet =
          () -> {
            AtomicInteger others = new AtomicInteger(-1);
            database.commit(
                sql -> {
                  others.set(open.getAndIncrement());
                  LockSupport.parkNanos(50_000_000);
                  open.decrementAndGet();
                  return true;
                });
            return others.get();
          };
      assertThat(runAll(Collections.nCopies(Database.CONNECTIONS, othersMet))).containsOnly(0);
    }
  }

  @Test
  void observersAreNotifiedOfAWriteWhoseOutcomeIsUnknown(@TempDir Path data) throws IOException {
    Settings settings = TestSettings.of(Map.of(Settings.DATA, data));
    List<DocumentChanged> heard = new ArrayList<>();
    InstantSource failing =
        () -> {
          throw new StorageException("the connection is lost");
        };
    try (Database database = Database.open(settings)) {
      DocumentStore store = new DocumentStore(database, failing.withZone(ZoneOffset.UTC));
      Node node = new Node(settings, store, heard::add);
      assertThat(node.putList("If-None-Match", "*").status()).isEqualTo(503);
    }
    assertThat(heard).extracting(DocumentChanged::name).containsExactly("index");
  }

  @Test
  void aFileThatH2HasGivenUpIsOpenedAgain(@TempDir Path data) throws Exception {
    Settings settings = TestSettings.of(Map.of(Settings.DATA, data));
    try (Database database = Database.open(settings)) {
      Node node = new Node(settings, new DocumentStore(database, Clock.systemUTC()));
      assertThat(node.putList("If-None-Match", "*").status()).isEqualTo(201);
      MVStore file;
      try (Connection other =
          DriverManager.getConnection("jdbc:h2:file:" + data.resolve("xdms/documents"))) {
        SessionLocal session = (SessionLocal) other.unwrap(JdbcConnection.class).getSession();
        file = session.getDatabase().getStore().getMvStore();
      }
      // What H2 does itself when a write fails.
      file.closeImmediately();
      assertThat(node.addEntry(1).status()).isEqualTo(503);
      assertThat(node.addEntry(1).status()).isEqualTo(201);
    }
  }

  @Test
  void aRunningServerHoldsItsFileAndOpensNoPort(@TempDir Path data) throws Exception {
    Process server = Node.startWriter(Map.of(Settings.DATA, data));
    try (BufferedReader lines = server.inputReader()) {
      assertThat(lines.readLine()).isEqualTo("201");
      assertRefused(data, "already in use");

      Path process = Path.of("/proc", "" + server.pid());
      assumeTrue(Files.exists(process), "only Linux lists a process's sockets");
      assertThat(internetSockets(process)).isEmpty();
    } finally {
      server.destroyForcibly().waitFor();
    }
  }

  /**
   * Between writes, the file is what a kill would leave. Finding the last commit in it is hardest
   * once H2 reuses freed room.
   */
  @Test
  void everyAnsweredWriteIsFoundInAFileThatWasNeverClosed(@TempDir Path data) throws Exception {
    Settings settings = TestSettings.of(Map.of(Settings.DATA, data));
    try (Database database = Database.open(settings)) {
      Node node = new Node(settings, new DocumentStore(database, Clock.systemUTC()));
      node.putList("If-None-Match", "*");
      for (int n = 0; n < 100; n++) {
        node.addEntry(n);
      }
      for (int n = 100; n < 140; n++) {
        String etag = node.addEntry(n).headers().get("ETag");
        Files.copy(data.resolve("xdms/documents.mv.db"), data.resolve(n + ".mv.db"));
        try (Connection copy =
            DriverManager.getConnection("jdbc:h2:file:" + data.resolve("" + n))) {
          assertThat(
                  new Sql(copy).select("SELECT etag FROM xcap_document", row -> row.getString(1)))
              .containsExactly(etag.replace("\"", ""));
        }
      }
    }
  }

  /** Without compaction this file has some 20 MB. */
  @Test
  void singleWritesLeaveASmallFileThatHasThemAll(@TempDir Path data) throws Exception {
    Path file = data.resolve("xdms/documents.mv.db");
    Random random = new Random(1);
    try (Database database = Database.open(TestSettings.of(Map.of(Settings.DATA, data)))) {
      DocumentStore store = new DocumentStore(database, Clock.systemUTC());
      for (int n = 1; n <= 1_500; n++) {
        UserId owner = new UserId("sip:" + random.nextLong() + "@example.com");
        DocumentId id = new DocumentId("resource-lists", owner, "index");
        store.write(id, null, Version.next(new byte[600]), Set.of());
        store.markApplied(store.pendingChanges(1));
        // More writes in a row than lie between two compactions.
        if (n > 1_440) {
          Files.copy(file, data.resolve("copy.mv.db"), StandardCopyOption.REPLACE_EXISTING);
          try (Connection copy =
              DriverManager.getConnection("jdbc:h2:file:" + data + "/copy;ACCESS_MODE_DATA=r")) {
            String query = "SELECT SUM(OCTET_LENGTH(content)) FROM xcap_document";
            assertThat(new Sql(copy).select(query, row -> row.getInt(1))).containsExactly(600 * n);
          }
        }
      }
    }
    assertThat(Files.size(file)).isLessThan(6 << 20);
  }

  @Test
  void aFolderThatWillNotDoIsNamedInOneLine(@TempDir Path data) throws IOException {
    assertRefused(data.resolve("a;b"), "semicolon");
    assertRefused(Files.createFile(data.resolve("file")), "Not a directory");

    Path damaged = Files.createDirectory(data.resolve("xdms")).resolve("documents.mv.db");
    Files.writeString(damaged, "not a database\n".repeat(1_000));
    assertRefused(data, "corrupted");
    assertThat(damaged).hasSize(15_000);
  }

  private static void assertRefused(Path data, String cause) {
    assertThatExceptionOfType(StorageException.class)
        .isThrownBy(() -> Database.open(TestSettings.of(Map.of(Settings.DATA, data))))
        .withMessageContainingAll("cannot open its database in " + data, cause)
        .withMessageNotContaining("\n");
  }

  private static List<String> internetSockets(Path process) throws IOException {
    List<String> open = new ArrayList<>();
    try (Stream<Path> descriptors = Files.list(process.resolve("fd"))) {
      for (Path descriptor : descriptors.toList()) {
        try {
          open.add(Files.readSymbolicLink(descriptor).toString());
        } catch (NoSuchFileException e) {
          open.add("closed meanwhile");
        }
      }
    }
    assertThat(open).anyMatch(file -> file.endsWith("documents.mv.db"));
    List<String> sockets = new ArrayList<>();
    for (String table : List.of("tcp", "tcp6", "udp", "udp6")) {
      Path file = process.resolve("net").resolve(table);
      sockets.addAll(Files.exists(file) ? Files.readAllLines(file) : List.of());
    }
    sockets.removeIf(row -> !open.contains("socket:[" + row.strip().split("\\s+")[9] + "]"));
    return sockets;
  }
}
