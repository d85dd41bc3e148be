package org.locsip.cli.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.TrackerTokens;
import org.locsip.cli.Run;
import org.locsip.cli.config.SettingSources;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Settings;
import org.locsip.sql.DocumentsFolder;
import org.locsip.sql.Postgresql;
import org.locsip.xdms.store.Database;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.PostgresqlCluster;
import org.locsip.xdms.store.Version;

class MigrateCommandTest {
  private static final DocumentId ID =
      new DocumentId("rls-services", new UserId("sip:alice@example.com"), "index");
  private static final Version VERSION = Version.next("\uFEFF<é/>\r\n".getBytes(UTF_8));

  private static PostgresqlCluster cluster;

  @TempDir Path folder;

  @BeforeAll
  static void startCluster(@TempDir Path files) throws Exception {
    cluster = new PostgresqlCluster(files);
  }

  @AfterAll
  static void stopCluster() throws Exception {
    if (cluster != null) {
      cluster.stop();
    }
  }

  @Test
  void everyTableMovesAndNoStartFindsAnEmptyDatabase() throws IOException {
    Path data = folder.resolve("data");
    DocumentsFolder documents = DocumentsFolder.in(data);
    Postgresql database =
        new Postgresql(cluster.url(), PostgresqlCluster.USER, PostgresqlCluster.PASSWORD);
    Files.writeString(
        folder.resolve("f.geojson"),
        "{\"type\":\"Polygon\",\"coordinates\":[[[0,0],[1,0],[1,1],[0,0]]]}");
    run(false, "users add alice@example.com");
    run(false, "fences put sites f.geojson --as bob@example.com");
    String tracker = run(false, "trackers issue alice@example.com --token-only").out().strip();
    String app = run(false, "apps add fleet --as bob@example.com --token-only").out().strip();
    withStore(false, store -> {});
    documents.requireDocumentsIn(database);
    withStore(false, store -> store.write(ID, null, VERSION, Set.of("sip:team@example.com")));
    byte[] h2 = Files.readAllBytes(documents.file());

    assertThatIOException()
        .isThrownBy(() -> documents.requireDocumentsIn(database))
        .withMessageContaining("locsip migrate");
    run(false, "migrate").assertFailed("LOCSIP_XDMS_JDBC_URL");
    assertThat(run(true, "migrate").out()).startsWith("Moved 1 document.");

    try (Stream<Path> files = Files.walk(data)) {
      assertThat(files).noneMatch(file -> file.toString().endsWith(".mv.db"));
    }
    withStore(
        true,
        store -> {
          assertThat(store.read(ID).orElseThrow()).usingRecursiveComparison().isEqualTo(VERSION);
          assertThat(store.documentOfService("sip:team@example.com")).contains(ID);
          assertThat(store.globalIndexTag(ID.auid())).isNotEqualTo("empty");
          assertThat(store.pendingChanges(9)).hasSize(1);
        });
    assertThat(new Accounts(data, database).verify("alice@example.com", "secret")).isPresent();
    assertThat(new TrackerTokens(data, database).verify(tracker)).isPresent();
    assertThat(new Applications(data, database).verify(app)).isPresent();
    assertThat(run(true, "fences list").out()).contains("sites 1 fence");
    documents.requireDocumentsIn(database);
    assertThatIOException()
        .isThrownBy(() -> documents.requireDocumentsIn(null))
        .withMessageContaining("were moved to PostgreSQL");
    assertThat(run(true, "migrate").out()).startsWith("Moved 0 documents.");

    // As a kill just after the commit leaves it.
    Files.write(documents.file(), h2);
    assertThat(run(true, "migrate").status()).isZero();
    assertThat(documents.file()).doesNotExist();

    Version later = Version.next(VERSION.content());
    withStore(true, store -> store.write(ID, VERSION.etag(), later, Set.of()));
    Files.write(documents.file(), h2);
    run(true, "migrate").assertFailed("holds other documents");
    assertThat(documents.file()).exists();
    withStore(
        true, store -> assertThat(store.read(ID).orElseThrow().etag()).isEqualTo(later.etag()));
  }

  private Map<String, String> environment(boolean postgresql) {
    Map<String, String> values = new HashMap<>(Map.of("LOCSIP_DATA", folder + "/data"));
    if (postgresql) {
      values.put("LOCSIP_XDMS_JDBC_URL", cluster.url());
      values.put("LOCSIP_XDMS_JDBC_USER", PostgresqlCluster.USER);
      values.put("LOCSIP_XDMS_JDBC_PASSWORD", PostgresqlCluster.PASSWORD);
    }
    return values;
  }

  private void withStore(boolean postgresql, Consumer<DocumentStore> work) {
    SettingSources sources = new SettingSources(Run.context(folder, environment(postgresql)));
    try (Database database = Database.open(sources.checked(Settings.all()))) {
      work.accept(new DocumentStore(database, Clock.systemUTC()));
    }
  }

  private Run run(boolean postgresql, String line) {
    return Run.of(
        Run.context(folder, environment(postgresql), "secret".getBytes(UTF_8)), line.split(" "));
  }
}
