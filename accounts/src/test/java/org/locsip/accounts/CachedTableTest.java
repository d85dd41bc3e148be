package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server and a command on one data folder. */
class CachedTableTest {
  private static final String BOB = "bob@example.com";

  @TempDir Path data;
  private long nanos;
  private Accounts command;
  private Accounts server;

  @BeforeEach
  void start() throws IOException {
    command = new Accounts(data);
    command.add(BOB, "sesame", false);
    server = new Accounts(data);
    server.table().startServing(() -> nanos);
  }

  @AfterEach
  void stop() throws IOException {
    server.table().close();
  }

  @Test
  void theServerReadsOnlyItsCache() throws IOException {
    command.remove(BOB);
    assertThat(server.find(BOB)).isPresent();

    server.table().refresh();

    assertThat(server.find(BOB)).isEmpty();
    assertThat(server.wasRemoved(BOB)).isTrue();
  }

  @Test
  void aCacheThatCannotBeRefreshedSoonAdmitsNobodyAndForgetsNothing() throws IOException {
    Path file = data.resolve("accounts").resolve(H2Storage.FILE);
    byte[] good = Files.readAllBytes(file);
    Files.writeString(file, "not a database\n".repeat(1_000));
    Files.setLastModifiedTime(file, FileTime.fromMillis(1_000));
    assertThatIOException().isThrownBy(server.table()::refresh).withMessageContaining("" + file);
    assertThat(server.find(BOB)).isPresent();

    nanos += CachedTable.MAX_AGE.toNanos();
    assertThatExceptionOfType(StaleCacheException.class).isThrownBy(() -> server.find(BOB));
    assertThat(server.lastKnown(BOB)).isPresent();

    Files.write(file, good);
    server.table().refresh();
    assertThat(server.verify(BOB, "sesame")).isPresent();
  }

  @Test
  void theDraftOfAKilledWriterDoesNoHarm() throws IOException {
    Files.writeString(data.resolve("accounts/.draft.mv.db"), "half");
    command.add("admin", "sesame", true);
    assertThat(new Accounts(data).list()).map(Account::name).containsExactly("admin", BOB);
  }

  @Test
  void theFileDoesNotGrowWithEachChange() throws IOException {
    for (int n = 0; n < 60; n++) {
      command.add(BOB, "password " + n, false);
    }
    assertThat(Files.size(data.resolve("accounts").resolve(H2Storage.FILE))).isLessThan(200_000);
  }

  @Test
  void aCommandWithoutTheServersDatabaseChangesNothing() throws IOException {
    Files.createFile(data.resolve("accounts/in-postgresql"));
    assertThatIOException()
        .isThrownBy(() -> command.remove(BOB))
        .withMessageContaining("LOCSIP_XDMS_JDBC_URL");
  }
}
