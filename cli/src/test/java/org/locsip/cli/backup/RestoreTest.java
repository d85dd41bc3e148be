package org.locsip.cli.backup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.TrackerTokens;
import org.locsip.cli.Run;
import org.locsip.cli.common.DataLock;
import org.locsip.location.identity.UserId;

/** After the backup, Eve is blocked and removed, a password is changed and a token revoked. */
class RestoreTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final String ALL = "rules,accounts,trackers,applications,keys";
  private static final List<String> FILES =
      List.of("store/1.log", "xdms/documents.mv.db", "charging/spool/1", "keys/encrypted-watchers");

  @TempDir Path folder;
  private Path data;
  private String token;
  private String application;

  @BeforeEach
  void backUpAndRevoke() throws IOException {
    data = folder.resolve("data");
    Accounts accounts = new Accounts(data);
    accounts.add("eve@example.com", "eve's", false);
    accounts.add("admin", "old", true);
    token = new TrackerTokens(data).issue(ALICE, Instant.now());
    application =
        new Applications(data, null).add("fleet", ALICE, List.of(), List.of(), Instant.now());
    write("keys/secret", "secret");
    write("keys/local", "local");
    for (String name : FILES) {
      write(name, "old");
    }
    assertThat(run("backup b.zip").err()).isEmpty();

    accounts.remove("eve@example.com");
    new Applications(data, null).remove("fleet", Instant.now());
    accounts.add("admin", "new", true);
    new TrackerTokens(data).revoke(ALICE, Instant.now());
    for (String name : FILES) {
      write(name, "new");
    }
  }

  @Test
  void inPlaceOnlyTheStoreGoesBackAndNothingIsDeleted() throws IOException {
    Run restore = run("restore b.zip");

    assertNobodyIsLetInAgain();
    assertThat(restore.out())
        .contains("Kept the newer rules, accounts, trackers, applications, keys");
    try (Stream<Path> files = Files.list(data)) {
      Path aside = files.filter(it -> it.toString().contains("before-restore")).findAny().get();
      assertThat(aside.resolve("store/1.log")).hasContent("new");
    }
  }

  @Test
  void aFolderThatWasMovedAwayCanBeNamed() throws IOException {
    Path old = Files.move(data, folder.resolve("data.old"));
    run("restore b.zip").assertFailed("--keep-from", "--roll-back " + ALL);

    run("restore b.zip --keep-from data.old");

    assertNobodyIsLetInAgain();
    assertThat(old.resolve("store/1.log")).hasContent("new");
    assertThat(data.resolve("keys/local")).doesNotExist();
  }

  @Test
  void withoutNewerDataItSaysWhatWouldBeUndoneAndWantsEachPartNamed() throws IOException {
    FileUtils.deleteDirectory(data.toFile());
    run("restore b.zip").assertFailed("blocked since", "old passwords", "revoked tokens", ALL);
    run("restore b.zip --roll-back rules").assertFailed("--roll-back " + ALL);
    assertThat(Backup.isDataFolder(data)).isFalse();

    assertThat(run("restore b.zip --roll-back " + ALL).out()).contains("Rolled back the rules");

    FILES.forEach(name -> assertThat(data.resolve(name)).hasContent("old"));
    assertThat(new Accounts(data).verify("admin", "old")).isPresent();
    assertThat(new TrackerTokens(data).verify(token)).isPresent();
    assertThat(new Applications(data, null).verify(application)).isPresent();
  }

  @Test
  void oneLostPartIsRolledBackWithoutTheOthers() throws IOException {
    FileUtils.deleteDirectory(data.resolve("xdms").toFile());
    Run refused = run("restore b.zip");
    refused.assertFailed("has no rules");
    assertThat(refused.err().strip()).endsWith("--roll-back rules");
    assertThat(data.resolve("store/1.log")).hasContent("new");

    run("restore b.zip --roll-back rules");

    assertThat(data.resolve("xdms/documents.mv.db")).hasContent("old");
    assertThat(new Accounts(data).find("eve@example.com")).isEmpty();
    assertThat(new TrackerTokens(data).verify(token)).isEmpty();
  }

  @Test
  void aServerThatStartedOnAnEmptyFolderIsNotTakenForTheNewerData() throws IOException {
    FileUtils.deleteDirectory(data.toFile());
    write("keys/secret", "another");
    write("xdms/documents.mv.db", "empty");

    run("restore b.zip").assertFailed("no record of this backup");
    run("restore b.zip --keep-from data").assertFailed("not from the server of this backup");
  }

  @Test
  void aFolderThatWasRolledBackIsNoLongerNewerThanLaterBackups() {
    run("backup later.zip");
    run("restore b.zip --roll-back rules");
    run("restore later.zip").assertFailed("no record of this backup");
  }

  @Test
  void aBackupOfAnEarlierReleaseNeedsTheFolderNamed() throws IOException {
    new BackupHistory(data).clear();
    run("restore b.zip").assertFailed("no record of this backup", "--keep-from");
    run("restore b.zip --keep-from data");
    assertNobodyIsLetInAgain();
  }

  @Test
  void aNamedFolderMustBeTheOnlyOneWithData() throws IOException {
    run("restore b.zip --keep-from typo").assertFailed("typo holds no server's data");
    Files.createDirectories(folder.resolve("stale/accounts"));
    run("restore b.zip --keep-from stale").assertFailed("holds a server's data too");
  }

  @ParameterizedTest
  @ValueSource(strings = {"data", "elsewhere"})
  void aLostKeyComesFromTheBackup(String newer) throws IOException {
    Files.delete(data.resolve("keys/secret"));
    Files.move(data, folder.resolve(newer));
    run("restore b.zip --keep-from " + newer);
    assertNobodyIsLetInAgain();
  }

  @Test
  void aFolderThatAServerUsesIsLeftAlone() throws IOException {
    try (DataLock unused = new DataLock(data)) {
      run("restore b.zip").assertFailed("stop it first");
      Run.of(
              Run.context(folder, Map.of("LOCSIP_DATA", "new")),
              "restore b.zip --keep-from data".split(" "))
          .assertFailed("stop it first");
    }
  }

  @Test
  void rulesInPostgresqlAreSaidToStay() throws IOException {
    FileUtils.deleteDirectory(data.resolve("xdms").toFile());
    Files.writeString(
        folder.resolve("locsip.properties"), "locsip.xdms.jdbc.url=jdbc:postgresql:db");
    run("backup b.zip");
    assertThat(run("restore b.zip --roll-back rules").out())
        .contains("PostgreSQL are unchanged")
        .doesNotContain("Rolled back");
  }

  @Test
  void theCommandsSecretIsInNoBackup() throws IOException {
    try (ZipFile zip = new ZipFile(folder.resolve("b.zip").toFile())) {
      assertThat(zip.stream().map(ZipEntry::getName))
          .contains("keys/secret", "keys/encrypted-watchers")
          .doesNotContain("keys/local");
    }
  }

  private void assertNobodyIsLetInAgain() throws IOException {
    assertThat(data.resolve("store/1.log")).hasContent("old");
    FILES.stream().skip(1).forEach(name -> assertThat(data.resolve(name)).hasContent("new"));
    assertThat(data.resolve("keys/secret")).hasContent("secret");
    assertThat(new Accounts(data).find("eve@example.com")).isEmpty();
    assertThat(new Accounts(data).verify("admin", "new")).isPresent();
    assertThat(new TrackerTokens(data).verify(token)).isEmpty();
    assertThat(new Applications(data, null).verify(application)).isEmpty();
    TrackerTokens tokens = new TrackerTokens(data);
    tokens.table().refresh();
    assertThat(tokens.revoked()).as("whose fix the store holds").hasSize(1);
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(data.resolve(name).getParent());
    Files.writeString(data.resolve(name), text);
  }

  private Run run(String line) {
    return Run.of(Run.context(folder, Map.of()), line.split(" "));
  }
}
