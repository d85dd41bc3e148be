package org.locsip.accounts;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Properties;
import org.h2.Driver;
import org.locsip.location.file.Fsync;
import org.locsip.sql.H2Copy;
import org.locsip.sql.Sql;

/**
 * A table in an H2 file of its own, in the data folder.
 *
 * <p>H2 lets only one process write a file, and the server and the commands both need this one. So
 * a writer changes a copy, which then replaces the file in one step. Readers need no lock, a kill
 * leaves the old file, and a backup can copy it at any time.
 */
final class H2Storage implements TableStorage {
  private static final String SUFFIX = ".mv.db";
  static final String FILE = "table" + SUFFIX;
  private static final String OPTIONS = ";FILE_LOCK=NO;TRACE_LEVEL_FILE=0";

  /** A lock on a file keeps out other processes, and not other threads. */
  private static final Object ONE_WRITER = new Object();

  private final Path data;
  private final Table<?> table;
  private final Path folder;
  private final Path file;
  private long modifiedWhenRead = -1;

  H2Storage(Path data, Table<?> table) {
    this.data = data;
    this.table = table;
    folder = data.resolve(table.name());
    file = folder.resolve(FILE);
  }

  @Override
  public boolean mayHaveChanged() throws IOException {
    return modified() != modifiedWhenRead;
  }

  @Override
  public boolean read(Work work) throws IOException, SQLException {
    long modified = modified();
    if (modified != 0) {
      try (Connection connection = connect(file, ";IFEXISTS=TRUE;ACCESS_MODE_DATA=r")) {
        work.on(new Sql(connection));
      }
    }
    modifiedWhenRead = modified;
    return modified != 0;
  }

  @Override
  public void write(Work work) throws IOException, SQLException {
    write(work, false);
  }

  @Override
  public void compact() throws IOException, SQLException {
    if (modified() != 0) {
      write(sql -> {}, true);
    }
  }

  private void write(Work work, boolean compacts) throws IOException, SQLException {
    Path lock = folder.resolve(".lock");
    Path draft = folder.resolve(".draft" + SUFFIX);
    synchronized (ONE_WRITER) {
      SecretFiles.createFolder(data, folder);
      SecretFiles.createIfMissing(data, lock);
      try (FileChannel writers = FileChannel.open(lock, WRITE, NOFOLLOW_LINKS)) {
        writers.lock();
        try {
          replace(draft, work, compacts);
        } finally {
          Files.deleteIfExists(draft);
        }
      }
    }
  }

  private void replace(Path draft, Work work, boolean compacts) throws IOException, SQLException {
    long before = modified();
    Files.deleteIfExists(draft);
    SecretFiles.createIfMissing(data, draft);
    try (FileChannel copy = FileChannel.open(draft, WRITE, NOFOLLOW_LINKS)) {
      if (before != 0 && !compacts) {
        Files.copy(file, Channels.newOutputStream(copy));
      }
      // A draft need not survive a crash, so H2 may reuse its old pages at once.
      try (Connection connection = connect(draft, ";RETENTION_TIME=0;MAX_COMPACT_TIME=0")) {
        if (compacts) {
          read(present -> H2Copy.copy(present.connection(), connection));
          modifiedWhenRead = -1;
        }
        Sql sql = new Sql(connection);
        TableStorage.createIfMissing(sql, table.name(), table.columns());
        connection.setAutoCommit(false);
        work.on(sql);
        connection.commit();
        // Closing alone would not report a full disk.
        sql.update("CHECKPOINT SYNC");
      }
      // Readers notice a change by this time, which some file systems count in whole seconds.
      long now = Math.max(System.currentTimeMillis(), before + 1_000);
      Files.setLastModifiedTime(draft, FileTime.fromMillis(now));
      copy.force(true);
    }
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    Fsync.of(folder);
  }

  void delete() throws IOException {
    Files.deleteIfExists(file);
  }

  /** 0 if there is no file. */
  private long modified() throws IOException {
    try {
      return Math.max(1, Files.getLastModifiedTime(file).toMillis());
    } catch (NoSuchFileException e) {
      return 0;
    }
  }

  private static Connection connect(Path file, String options) throws SQLException {
    String path = file.toAbsolutePath().toString();
    if (path.contains(";")) {
      throw new SQLException("H2 allows no semicolon in a path");
    }
    String name = path.substring(0, path.length() - SUFFIX.length());
    return new Driver().connect("jdbc:h2:file:" + name + OPTIONS + options, new Properties());
  }

  @Override
  public String toString() {
    return file.toString();
  }
}
