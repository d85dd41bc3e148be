package org.locsip.cli.backup;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.CachedTable;
import org.locsip.accounts.Erasures;
import org.locsip.accounts.LocalSecret;
import org.locsip.accounts.TrackerTokens;
import org.locsip.cli.common.Failure;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.FenceStore;
import org.locsip.location.file.Fsync;
import org.locsip.settings.PrivateFolder;
import org.locsip.settings.Settings;
import org.locsip.sql.Postgresql;
import org.locsip.store.disk.StoreSnapshot;

/**
 * A data folder's state as a zip file. Its files are only appended to or replaced whole, so a copy
 * from a running server is what a kill would have left. H2's file and the store are the exceptions.
 */
final class Backup {
  static final String STORE = "store";
  static final String DATABASE = "xdms";
  static final String FENCES = "fences";
  static final String CHARGING = "charging";

  /** Not the logs, and nothing that a start makes anew. */
  static final List<String> FOLDERS =
      List.of(
          STORE,
          DATABASE,
          "keys",
          "accounts",
          "trackers",
          "applications",
          FENCES,
          CHARGING,
          Erasures.FOLDER);

  private static final String FORMAT = "locsip backup 1";

  private Backup() {}

  /** The tables that have a folder each, while they are in H2. */
  static List<CachedTable<?>> tables(Path data, @Nullable Postgresql database, Settings settings) {
    return List.of(
        new Accounts(data, database).table(),
        new TrackerTokens(data, database).table(),
        new Applications(data, database).table(),
        new FenceStore(data, database, FenceLimits.of(settings)).table());
  }

  static boolean isDataFolder(Path data) {
    return FOLDERS.stream().anyMatch(name -> Files.isDirectory(data.resolve(name)));
  }

  /**
   * With {@code database}, that zip file of H2's stands in for the XDMS's folder. So does each
   * folder in {@code exported} for the one of its name.
   */
  static void write(Path data, @Nullable Path database, Path exported, Path file)
      throws IOException {
    // A temporary file is private, and the file with this name is never half a backup.
    Path draft = Files.createTempFile(file.toAbsolutePath().getParent(), ".locsip", ".part");
    try {
      try (ZipOutputStream zip =
          new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(draft)))) {
        zip.setLevel(Deflater.BEST_SPEED);
        zip.setComment(FORMAT);
        for (String folder : FOLDERS) {
          if (database != null && folder.equals(DATABASE)) {
            addDatabase(database, zip);
          } else {
            addFolder(Files.exists(exported.resolve(folder)) ? exported : data, folder, zip);
          }
        }
      }
      Fsync.move(draft, file);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static void addDatabase(Path database, ZipOutputStream zip) throws IOException {
    try (ZipFile copy = new ZipFile(database.toFile())) {
      for (ZipEntry entry : copy.stream().toList()) {
        try (InputStream in = copy.getInputStream(entry)) {
          add(DATABASE + "/" + entry.getName(), in, zip);
        }
      }
    }
  }

  private static void addFolder(Path data, String name, ZipOutputStream zip) throws IOException {
    if (!Files.isDirectory(data.resolve(name))) {
      return;
    }
    // The folder may be a link to another disk.
    Path folder = data.resolve(name).toRealPath();
    if (name.equals(STORE)) {
      StoreSnapshot.read(folder, (file, in) -> add(STORE + "/" + file, in, zip));
      return;
    }
    Files.walkFileTree(
        folder,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes unused)
              throws IOException {
            String entry = name + "/" + folder.relativize(file);
            // Whoever has this secret may act as anybody, and a start makes a new one.
            if (data.resolve(entry).equals(LocalSecret.file(data))) {
              return FileVisitResult.CONTINUE;
            }
            try (InputStream in = Files.newInputStream(file)) {
              add(entry, in, zip);
            } catch (NoSuchFileException gone) {
              // The running server has finished with it.
            }
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException e) throws IOException {
            return e instanceof NoSuchFileException
                ? FileVisitResult.CONTINUE
                : super.visitFileFailed(file, e);
          }
        });
  }

  private static void add(String name, InputStream content, ZipOutputStream zip)
      throws IOException {
    zip.putNextEntry(new ZipEntry(name));
    content.transferTo(zip);
  }

  /** Unpacks it into an empty folder, checking each file. */
  static void unpack(Path file, Path folder) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      if (!FORMAT.equals(zip.getComment())) {
        throw new Failure(file + " is not a backup that this locsip can read");
      }
      for (ZipEntry entry : zip.stream().toList()) {
        Path target = folder.resolve(entry.getName()).normalize();
        Path parent = Objects.requireNonNullElse(target.getParent(), target);
        if (FOLDERS.stream().noneMatch(name -> parent.startsWith(folder.resolve(name)))) {
          throw new ZipException("it holds a file that belongs in no data folder");
        }
        PrivateFolder.create(folder.resolve(folder.relativize(target).getName(0)));
        Files.createDirectories(parent);
        try (CheckedInputStream in =
                new CheckedInputStream(zip.getInputStream(entry), new CRC32());
            OutputStream out = Files.newOutputStream(target)) {
          in.transferTo(out);
          if (in.getChecksum().getValue() != entry.getCrc()) {
            throw new ZipException(entry.getName() + " does not match its checksum");
          }
        }
      }
    } catch (ZipException e) {
      throw new Failure(file + " is damaged, or not a backup: " + e.getMessage(), e);
    }
  }
}
