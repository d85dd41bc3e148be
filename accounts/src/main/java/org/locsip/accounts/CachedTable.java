package org.locsip.accounts;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.locsip.settings.PrivateFolder;
import org.locsip.settings.Settings;
import org.locsip.sql.Postgresql;
import org.locsip.sql.Sql;

/**
 * A table, and all its rows in memory.
 *
 * <p>In a command, each read asks the database. The server calls {@link #startServing} and then, on
 * a thread that may wait, {@link #refresh}. Its reads come from memory alone.
 */
public final class CachedTable<T> implements Closeable {
  public static final Duration REFRESH_INTERVAL = Duration.ofMillis(200);

  /** For so long after it last read the database, the server trusts what it has. */
  static final Duration MAX_AGE = Duration.ofSeconds(5);

  /** A file in the table's folder, which says that the server has moved the rows. */
  private static final String IN_POSTGRESQL = "in-postgresql";

  private interface Change {
    /** Returns whether there was anything to write. */
    boolean write() throws IOException;
  }

  private record Snapshot<T>(long revision, Map<String, T> rows) {
    static <T> Snapshot<T> empty() {
      return new Snapshot<>(0, Map.of());
    }
  }

  private final Table<T> table;
  private final Path data;
  private final Path folder;
  private final Path revisionFile;
  private final TableStorage storage;
  private final boolean shared;

  private volatile Snapshot<T> snapshot = Snapshot.empty();

  /** After a failure, the database may come back with other rows under the same revisions. */
  private boolean failed;

  private volatile @Nullable RevisionLock serving;
  private volatile LongSupplier nanoTime = System::nanoTime;
  private volatile long refreshed;

  public CachedTable(Table<T> table, Path data, @Nullable Postgresql database) {
    this.table = table;
    this.data = data;
    folder = data.resolve(table.name());
    revisionFile = data.resolve(table.name() + ".lock");
    shared = database != null;
    storage =
        database == null ? new H2Storage(data, table) : new PostgresqlStorage(database, table);
  }

  /**
   * Moves into the table what the data folder holds elsewhere: an earlier release's files and, for
   * PostgreSQL, H2's rows. They are deleted only after the commit, so a kill loses nothing.
   */
  public synchronized void moveIn() throws IOException {
    OldFiles<T> imported = importLocal();
    if (shared) {
      if (!isInPostgresql()) {
        SecretFiles.write(data, folder, IN_POSTGRESQL, "");
      }
      new H2Storage(data, table).delete();
    } else if (isInPostgresql()) {
      Files.delete(folder.resolve(IN_POSTGRESQL));
    }
    imported.delete();
  }

  /** Begins with {@link #moveIn}. */
  public synchronized void startServing(LongSupplier nanoTime) throws IOException {
    this.nanoTime = nanoTime;
    moveIn();
    PrivateFolder.createIfMissing(data);
    serving = new RevisionLock(data, revisionFile);
    refresh();
  }

  /** Reads what others have changed. */
  public synchronized void refresh() throws IOException {
    long began = nanoTime.getAsLong();
    load();
    refreshed = began;
    RevisionLock lock = serving;
    if (lock != null) {
      lock.loaded(snapshot.revision());
    }
  }

  /** Whether the server has read the database so lately that it can have missed no old change. */
  public boolean isCurrent() {
    return serving == null || nanoTime.getAsLong() - refreshed < MAX_AGE.toNanos();
  }

  /** Whether the data folder's server keeps the rows in PostgreSQL. */
  public boolean isInPostgresql() {
    return Files.exists(folder.resolve(IN_POSTGRESQL));
  }

  /** Writes the rows as an H2 table into another data folder, for a backup. */
  public void copyTo(Path otherData) throws IOException {
    Collection<T> all = rows().values();
    new CachedTable<>(table, otherData, null).write(none -> all);
  }

  /** The rows by id, for a decision to let somebody in. */
  Map<String, T> rows() throws IOException {
    if (!isCurrent()) {
      throw new StaleCacheException(table.name());
    }
    return lastKnownRows();
  }

  /** Never fails in the server. */
  public Map<String, T> lastKnownRows() throws IOException {
    if (serving == null) {
      change(rows -> List.of());
    }
    return snapshot.rows();
  }

  /** The rows as they were last read. */
  Map<String, T> cachedRows() {
    return snapshot.rows();
  }

  /** A value of the cached rows, which is computed again only when they have changed. */
  <R> Supplier<R> derived(Function<Collection<T>, R> function) {
    LoadingCache<Snapshot<T>, R> values =
        Caffeine.newBuilder()
            .weakKeys()
            .executor(Runnable::run)
            .build(of -> function.apply(of.rows().values()));
    return () -> values.get(snapshot);
  }

  /**
   * Writes the rows that the edit makes of the present ones, and returns whether it made any. In a
   * command, it returns once the change is in force.
   */
  public synchronized boolean change(Function<Map<String, T>, Collection<T>> edit)
      throws IOException {
    return inForce(() -> writeIfAny(edit));
  }

  private boolean inForce(Change change) throws IOException {
    if (serving != null) {
      return change.write();
    }
    if (!shared && isInPostgresql()) {
      throw new IOException(
          "the server keeps them in PostgreSQL: set %s, its user and its password as for the server"
              .formatted(Settings.XDMS_JDBC_URL.variable()));
    }
    try {
      // The sources stay, as a server that has yet to be restarted may be using them.
      importLocal();
      if (!change.write()) {
        return false;
      }
    } finally {
      storage.disconnect();
    }
    if (shared) {
      // Other nodes confirm nothing, but have then normally read it too.
      LockSupport.parkNanos(REFRESH_INTERVAL.multipliedBy(2).toNanos());
    }
    RevisionLock.awaitLoaded(revisionFile, snapshot.revision());
    return true;
  }

  /**
   * Deletes rows, and returns whether there were any, as {@link #change} does.
   *
   * @param tombstone a row that names nobody, by whose revision other caches learn of the change
   */
  public synchronized boolean erase(Predicate<T> erased, UnaryOperator<T> tombstone)
      throws IOException {
    return inForce(() -> deleteIfAny(erased, tombstone));
  }

  private boolean deleteIfAny(Predicate<T> erased, UnaryOperator<T> tombstone) throws IOException {
    load();
    if (snapshot.rows().values().stream().noneMatch(erased)) {
      return false;
    }
    try {
      storage.write(
          sql -> {
            catchUp(sql);
            Map<String, T> tombstones = new HashMap<>();
            for (T row : snapshot.rows().values().stream().filter(erased).toList()) {
              delete(sql, row);
              T next = tombstone.apply(row);
              tombstones.put(table.id(next), next);
            }
            for (T row : tombstones.values()) {
              put(sql, row);
            }
          });
    } catch (SQLException e) {
      throw failure(e);
    }
    load();
    return true;
  }

  /** Rids H2's file of whatever has been deleted or replaced. */
  public synchronized void compact() throws IOException {
    try {
      storage.compact();
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  private OldFiles<T> importLocal() throws IOException {
    if (shared) {
      CachedTable<T> local = new CachedTable<>(table, data, null);
      local.load();
      writeIfAny(rows -> table.merge(rows, local.cachedRows().values()));
    }
    OldFiles<T> files = table.oldFiles(folder);
    writeIfAny(rows -> table.merge(rows, files.rows()));
    return files;
  }

  private boolean writeIfAny(Function<Map<String, T>, Collection<T>> edit) throws IOException {
    load();
    return !edit.apply(snapshot.rows()).isEmpty() && write(edit);
  }

  private boolean write(Function<Map<String, T>, Collection<T>> edit) throws IOException {
    List<T> written = new ArrayList<>();
    try {
      storage.write(
          sql -> {
            catchUp(sql);
            written.addAll(edit.apply(snapshot.rows()));
            for (T row : written) {
              put(sql, row);
            }
          });
    } catch (SQLException e) {
      throw failure(e);
    }
    load();
    return !written.isEmpty();
  }

  private void put(Sql sql, T row) throws SQLException {
    List<Object> values = new ArrayList<>(List.of(table.id(row)));
    values.addAll(Arrays.asList(table.values(row)));
    values.add(snapshot.revision() + 1);
    if (snapshot.rows().containsKey(table.id(row))) {
      delete(sql, row);
    }
    String places = String.join(", ", Collections.nCopies(values.size(), "?"));
    sql.update("INSERT INTO " + table.name() + " VALUES (" + places + ")", values.toArray());
  }

  private void delete(Sql sql, T row) throws SQLException {
    sql.update("DELETE FROM " + table.name() + " WHERE id = ?", table.id(row));
  }

  private void load() throws IOException {
    try {
      if ((failed || storage.mayHaveChanged()) && !storage.read(this::catchUp)) {
        publish(Snapshot.empty());
      }
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  private void catchUp(Sql sql) throws SQLException {
    String from = " FROM " + table.name();
    long latest = sql.select("SELECT MAX(revision)" + from, row -> row.getLong(1)).get(0);
    Snapshot<T> known = failed || latest < snapshot.revision() ? Snapshot.empty() : snapshot;
    if (latest != known.revision()) {
      Map<String, T> rows = new HashMap<>(known.rows());
      sql.select("SELECT *" + from + " WHERE revision > ?", table::read, known.revision())
          .forEach(row -> rows.put(table.id(row), row));
      if (rows.size() != sql.select("SELECT COUNT(*)" + from, row -> row.getInt(1)).get(0)) {
        // Some have been erased.
        rows.keySet()
            .retainAll(Set.copyOf(sql.select("SELECT id" + from, row -> row.getString(1))));
      }
      known = new Snapshot<>(latest, Collections.unmodifiableMap(rows));
    }
    publish(known);
    failed = false;
  }

  private void publish(Snapshot<T> next) {
    if (!next.equals(snapshot)) {
      table.loaded(next.rows());
    }
    snapshot = next;
  }

  /** One line and no cause, since a failed start shows only the innermost. */
  private IOException failure(SQLException cause) {
    failed = true;
    storage.disconnect();
    String line = String.valueOf(cause.getMessage()).strip().lines().findFirst().orElse("");
    return new IOException("cannot use " + storage + ": " + line);
  }

  @Override
  public synchronized void close() throws IOException {
    storage.disconnect();
    RevisionLock lock = serving;
    if (lock != null) {
      lock.close();
    }
  }
}
