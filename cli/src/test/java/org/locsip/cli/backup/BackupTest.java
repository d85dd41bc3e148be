package org.locsip.cli.backup;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.cli.Run;
import org.locsip.cli.common.DataLock;

/** Backup and restore of a stopped server's folder. ReleaseIT has a running one. */
class BackupTest {
  @TempDir Path folder;
  private Path backup;

  @BeforeEach
  void backUp() throws IOException {
    backup = folder.resolve("b.zip");
    for (String name : List.of("store/shards/001.log", "keys/secret", "log/audit.log")) {
      Path file = folder.resolve("data").resolve(name);
      Files.createDirectories(file.getParent());
      Files.writeString(file, name);
    }
    assertThat(run("data", "backup", "b.zip").status()).isZero();
  }

  @Test
  void theStateComesBackInPrivateFoldersWithoutTheLogs() throws IOException {
    assertThat(run("new data", "restore", "b.zip", "--roll-back=keys").status()).isZero();
    Path data = folder.resolve("new data");
    assertThat(data.resolve("store/shards/001.log")).hasContent("store/shards/001.log");
    assertThat(data.resolve("log/audit.log")).content().hasLineCount(1).contains(" restore ");
    assertThat(mode(data.resolve("keys"))).isEqualTo("rwx------");
    assertThat(mode(backup)).isEqualTo("rw-------");
  }

  @Test
  void aServerThatTheCommandDidNotStartIsNoticed() throws IOException {
    Path data = folder.resolve("data");
    try (FileChannel store =
        FileChannel.open(Files.createFile(data.resolve("store/lock")), WRITE)) {
      try (DataLock lock = new DataLock(data)) {
        assertThat(lock.isHeldByServer()).isFalse();
      }
      store.lock();
      try (DataLock lock = new DataLock(data)) {
        assertThat(lock.isHeldByServer()).isTrue();
      }
    }
  }

  @Test
  void aWrongFolderOrFileIsNamed() throws IOException {
    run("elsewhere", "backup", "c.zip").assertFailed("holds no server's data");
    run("data", "backup", "missing/c.zip").assertFailed("folder as " + folder.resolve("missing"));
    run("new", "restore", "missing.zip").assertFailed("no such file");
    Files.writeString(backup, "text");
    run("new", "restore", "b.zip").assertFailed("not a backup");
  }

  @Test
  void aDamagedBackupRestoresNothing() throws IOException {
    byte[] bytes = Files.readAllBytes(backup);
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    bytes[text.indexOf("keys/secret") + "keys/secret".length() + 3] ^= 1;
    Files.write(backup, bytes);
    run("new", "restore", "b.zip").assertFailed("damaged");
    assertThat(folder.resolve("new/store")).doesNotExist();
  }

  @Test
  void noFileLandsOutsideTheDataFolder() throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(backup))) {
      zip.setComment("locsip backup 1");
      zip.putNextEntry(new ZipEntry("store/../../../stray"));
    }
    run("new", "restore", "b.zip").assertFailed("belongs in no data folder");
    assertThat(folder.resolve("stray")).doesNotExist();
  }

  private Run run(String data, String... arguments) {
    return Run.of(Run.context(folder, Map.of("LOCSIP_DATA", data)), arguments);
  }

  private static String mode(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}
