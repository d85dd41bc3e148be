package org.locsip.xdms.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.CachedTable;
import org.locsip.accounts.ClusterWatchers;
import org.locsip.accounts.TrackerTokens;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Settings;
import org.locsip.sql.Postgresql;
import org.locsip.sql.Sql;
import org.locsip.xdms.TestSettings;

/**
 * The accounts and tokens beside the documents, in one PostgreSQL that does not sync by default.
 */
class SharedAccountsTest {
  private static final String BOB = "bob@example.com";
  private static final UserId ALICE = new UserId("sip:alice@example.com");

  private static PostgresqlCluster cluster;
  private static Settings settings;
  private static Postgresql database;

  @TempDir Path one;
  @TempDir Path other;

  @BeforeAll
  static void startCluster(@TempDir Path folder) throws Exception {
    cluster = new PostgresqlCluster(folder);
    settings =
        TestSettings.of(
            Map.of(
                Settings.XDMS_JDBC_URL, cluster.url(),
                Settings.XDMS_JDBC_USER, PostgresqlCluster.USER,
                Settings.XDMS_JDBC_PASSWORD, PostgresqlCluster.PASSWORD));
    database = Postgresql.of(settings).orElseThrow();
    run("ALTER DATABASE postgres SET synchronous_commit = off");
  }

  @AfterAll
  static void stopCluster() throws Exception {
    if (cluster != null) {
      cluster.stop();
    }
  }

  @BeforeEach
  void loseTheDatabase() throws SQLException {
    run("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
  }

  @Test
  void theDocumentsCanFollowTheAccountsAndBothWaitForTheDisk() throws Exception {
    new Accounts(one, database).add(BOB, "sesame", false);
    try (Database documents = Database.open(settings);
        Connection connection = database.connect()) {
      assertThat(documents.query(SharedAccountsTest::commitMode)).isEqualTo("on");
      assertThat(commitMode(new Sql(connection))).isEqualTo("on");
    }
  }

  @Test
  void aSingleServersRowsMoveAtItsStartAndHoldOnAnotherNode() throws IOException {
    String token = new TrackerTokens(one).issue(ALICE, Instant.now());
    TrackerTokens server = new TrackerTokens(one, database);
    try (CachedTable<?> table = server.table()) {
      table.startServing(() -> 0);
      assertThat(one.resolve("trackers/table.mv.db")).doesNotExist();
      TrackerTokens elsewhere = new TrackerTokens(other, database);
      assertThat(elsewhere.verify(token)).isPresent();

      elsewhere.revoke(ALICE, Instant.now());
      table.refresh();

      assertThat(server.verify(token)).isEmpty();
      assertThat(server.revoked()).hasSize(1);
    }
  }

  @Test
  void aBackupsCopyRefillsALostDatabaseAndUndoesNothingInAnother() throws Exception {
    Accounts accounts = new Accounts(one, database);
    accounts.add(BOB, "old", false);
    accounts.add("eve@example.com", "old", false);
    accounts.table().copyTo(other);
    accounts.add(BOB, "new", false);
    accounts.remove("eve@example.com");

    assertThat(new Accounts(other, database).list())
        .containsExactly(accounts.verify(BOB, "new").orElseThrow());

    loseTheDatabase();
    assertThat(new Accounts(other, database).verify(BOB, "old")).isPresent();
  }

  @Test
  void aServerConnectsAgainAndRereadsADatabaseThatWasReplaced() throws Exception {
    new Accounts(other, database).add("eve@example.com", "old", false);
    Accounts server = new Accounts(one, database);
    try (CachedTable<?> table = server.table()) {
      table.startServing(() -> 0);
      loseTheDatabase();
      assertThatIOException().isThrownBy(table::refresh);
      new Accounts(other, database).add(BOB, "sesame", false);

      table.refresh();

      assertThat(server.list()).map(account -> account.name()).containsExactly(BOB);
    }
  }

  @Test
  void aWatcherStaysEncryptedEverywhereUntilNoNodeListsIt() throws IOException {
    try (ClusterWatchers first = new ClusterWatchers(one, database);
        ClusterWatchers second = new ClusterWatchers(other, database)) {
      first.update(Set.of(ALICE));
      second.update(Set.of());
      assertThat(second.includesAny(Set.of(ALICE))).isTrue();

      second.update(Set.of(ALICE));
      first.update(Set.of());
      second.update(Set.of(ALICE));
      first.update(Set.of());
      assertThat(first.includesAny(Set.of(ALICE))).isTrue();

      second.update(Set.of());
      first.update(Set.of());
      assertThat(first.includesAny(Set.of(ALICE))).isFalse();
    }
  }

  private static String commitMode(Sql sql) throws SQLException {
    return sql.select("SHOW synchronous_commit", row -> row.getString(1)).get(0);
  }

  private static void run(String command) throws SQLException {
    try (Connection connection = database.connect()) {
      new Sql(connection).update(command);
    }
  }
}
