package org.locsip.xdms.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Properties;
import org.flywaydb.core.Flyway;
import org.h2.Driver;
import org.jspecify.annotations.Nullable;
import org.locsip.location.file.Fsync;
import org.locsip.settings.PrivateFolder;
import org.locsip.settings.Settings;
import org.locsip.sql.DocumentsFolder;
import org.locsip.sql.H2Copy;
import org.locsip.sql.Postgresql;
import org.locsip.sql.Sql;
import org.locsip.xdms.store.ReopeningPool.Work;

/** A pool of connections to H2 or PostgreSQL, with the schema brought up to date. */
public final class Database implements AutoCloseable {
  static final int CONNECTIONS = 8;
  private static final int WAIT_MILLIS = 5_000;

  private static final String H2_OPTIONS =
      // By default H2 acknowledges a commit up to half a second before it writes it.
      ";WRITE_DELAY=0"
          // It keeps 45 s of old pages in case the disk lags. H2Writer takes over from both.
          + ";RETENTION_TIME=1000"
          // Its shutdown hook would close the file under requests that are still being answered.
          + ";DB_CLOSE_ON_EXIT=FALSE"
          // Compacting at a stop has lost data in some releases, and gains little in its 200 ms.
          + ";MAX_COMPACT_TIME=0"
          + ";FILE_LOCK=FS;TRACE_LEVEL_FILE=0;LOCK_TIMEOUT="
          + WAIT_MILLIS;

  private final ReopeningPool pool;
  private final H2Writer h2 = new H2Writer();

  /** H2's folder; null for PostgreSQL. */
  private final @Nullable Path folder;

  private Database(ReopeningPool pool, @Nullable Path folder) {
    this.folder = folder;
    this.pool = pool;
  }

  /**
   * Opens the database that the settings name.
   *
   * @throws StorageException with one line that says which database, and what is wrong with it
   */
  public static Database open(Settings settings) {
    return Postgresql.of(settings)
        .map(Database::postgresql)
        .orElseGet(() -> h2(DocumentsFolder.in(settings.get(Settings.DATA)).path()));
  }

  static Database h2(Path folder) {
    String problem = "the XDMS cannot open its database in " + folder;
    if (folder.toString().contains(";")) {
      throw new StorageException(problem + ": H2 allows no semicolon in a path");
    }
    try {
      PrivateFolder.create(folder);
    } catch (IOException e) {
      throw new StorageException(problem, e);
    }
    HikariConfig config = new HikariConfig();
    config.setDriverClassName("org.h2.Driver");
    config.setJdbcUrl("jdbc:h2:file:" + folder.resolve("documents") + H2_OPTIONS);
    // H2 lets go of its file with the last connection, so the pool never retires any.
    config.setMaxLifetime(0);
    ReopeningPool pool = new ReopeningPool(() -> connect(config, problem));
    try {
      // H2 syncs its file, and not the entry that names it.
      Fsync.of(folder);
    } catch (IOException e) {
      pool.close();
      throw new StorageException(problem, e);
    }
    return new Database(pool, folder);
  }

  static Database postgresql(Postgresql database) {
    HikariConfig config = new HikariConfig();
    config.setDriverClassName("org.postgresql.Driver");
    config.setJdbcUrl(database.url());
    config.setDataSourceProperties(database.properties());
    config.setConnectionInitSql(Postgresql.SYNC_COMMITS);
    String problem = "the XDMS cannot open " + database;
    return new Database(new ReopeningPool(() -> connect(config, problem)), null);
  }

  private static HikariDataSource connect(HikariConfig config, String problem) {
    config.setPoolName("xdms");
    config.setMaximumPoolSize(CONNECTIONS);
    config.setConnectionTimeout(WAIT_MILLIS);
    config.setValidationTimeout(WAIT_MILLIS / 2);
    config.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
    HikariDataSource pool;
    try {
      pool = new HikariDataSource(config);
    } catch (RuntimeException e) {
      throw new StorageException(problem, e);
    }
    try {
      Flyway.configure(Database.class.getClassLoader())
          .dataSource(pool)
          .locations("classpath:org/locsip/xdms/store")
          .failOnMissingLocations(true)
          // The accounts' tables may have come first.
          .baselineOnMigrate(true)
          .baselineVersion("0")
          .load()
          .migrate();
    } catch (RuntimeException e) {
      pool.close();
      throw new StorageException(problem, e);
    }
    return pool;
  }

  /** Runs statements that each stand alone. */
  <T> T query(Work<T> work) {
    try {
      return pool.withConnection(work);
    } catch (SQLException e) {
      throw new StorageException("the database failed", e);
    }
  }

  /**
   * Commits the work if it returns true. Returns false, with nothing changed, if it does not or if
   * another transaction took one of its keys first.
   */
  boolean commit(Work<Boolean> work) {
    try {
      return pool.withConnection(
          sql -> folder == null ? transact(sql, work) : h2.commit(sql, it -> transact(it, work)));
    } catch (SQLException e) {
      if (Sql.UNIQUE_VIOLATION.equals(e.getSQLState())) {
        return false;
      }
      throw new StorageException("the database failed", e);
    }
  }

  /** For a change that a crash may lose. H2 writes it with the next commit. */
  void commitLazily(Work<Boolean> work) {
    query(sql -> folder == null ? transact(sql, work) : h2.serially(sql, it -> transact(it, work)));
  }

  private static boolean transact(Sql sql, Work<Boolean> work) throws SQLException {
    sql.connection().setAutoCommit(false);
    boolean wanted = work.on(sql);
    if (wanted) {
      sql.connection().commit();
    }
    return wanted;
  }

  /**
   * Leaves a consistent copy of H2's file beside it, as {@code copy.zip}. Writers go on meanwhile.
   */
  public synchronized void copy() {
    if (folder == null) {
      throw new StorageException("the documents are in PostgreSQL");
    }
    Path draft = folder.resolve("copy.part");
    query(sql -> H2Writer.synced(sql, it -> it.update("BACKUP TO ?", draft.toString())));
    try {
      Files.move(draft, folder.resolve("copy.zip"), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new StorageException("the database cannot be copied", e);
    }
  }

  @Override
  public void close() {
    pool.close();
  }

  /** Once it is closed: replaces H2's file with one that holds nothing of any deleted row. */
  public void compact() throws IOException {
    if (folder == null) {
      return;
    }
    Path draft = folder.resolve("compacted.mv.db");
    Files.deleteIfExists(draft);
    try (Connection from = connectOnce(folder.resolve("documents"), ";IFEXISTS=TRUE");
        Connection to = connectOnce(folder.resolve("compacted"), "")) {
      H2Copy.copy(from, to);
      // Closing alone would not report a full disk.
      new Sql(to).update("CHECKPOINT SYNC");
    } catch (SQLException e) {
      Files.deleteIfExists(draft);
      // Its message may quote a document.
      throw new IOException("H2 has failed with error " + e.getErrorCode());
    }
    Fsync.move(draft, folder.resolve("documents.mv.db"));
    Files.deleteIfExists(folder.resolve("copy.zip"));
    Files.deleteIfExists(folder.resolve("copy.part"));
  }

  private static Connection connectOnce(Path name, String options) throws SQLException {
    String url = "jdbc:h2:file:" + name + H2_OPTIONS.replace(";WRITE_DELAY=0", "") + options;
    return new Driver().connect(url, new Properties());
  }
}
