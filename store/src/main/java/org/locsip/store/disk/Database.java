package org.locsip.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import org.locsip.location.file.Fsync;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;

/**
 * The entries of all shards in a folder:
 *
 * <pre>
 * rocksdb/   the entries, each under its {@link RecordKey}
 * commits    see {@link CommitCount}
 * reserve    see {@link RemovalReserve}
 * </pre>
 *
 * <p>It opens for reading, which checks everything, changes nothing and needs no free space. It
 * takes writes from {@link #openForWriting} until one fails. One thread at a time may write.
 */
final class Database implements Closeable {
  static final String FOLDER = "rocksdb";

  /** The key of the number of commits. Each adds one, so a gap anywhere shows. */
  private static final byte[] COMMITS = {};

  private static final byte[] ONE = {1, 0, 0, 0, 0, 0, 0, 0};
  private static final long SPARE_BYTES = 1 << 20;
  static final Pattern FILE_NAME = Pattern.compile("\\d+\\.(sst|log)|MANIFEST-\\d+|CURRENT");

  private final Path folder;
  private final Path files;
  private final RemovalReserve reserve;

  /** Keeps RocksDB from being closed under a call, which would crash the JVM. */
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  private @Nullable RocksDB rocks;
  private @Nullable CommitCount count;
  private volatile boolean writable;
  private boolean closed;
  private long commits;

  private interface Call<T> {
    T on(RocksDB db) throws RocksDBException;
  }

  private Database(Path folder) throws IOException {
    this.folder = folder;
    files = folder.resolve(FOLDER);
    reserve = new RemovalReserve(folder);
    openForReading();
  }

  static Database open(Path folder) throws IOException {
    Database database = new Database(folder);
    try {
      database.verify();
      return database;
    } catch (IOException e) {
      database.close();
      throw e;
    }
  }

  /** Opens it even if some blocks of its tables are damaged. Reading those fails. */
  static Database unverified(Path folder) throws IOException {
    return new Database(folder);
  }

  /** Opens it, and first makes an empty one if the folder has never had one. */
  static Database create(Path folder) throws IOException {
    Path files = folder.resolve(FOLDER);
    if (!Files.exists(files) && CommitCount.read(folder) == 0) {
      Path draft = Files.createDirectories(folder.resolve("new"));
      PathUtils.cleanDirectory(draft);
      try {
        RocksDB.open(RocksOptions.CREATING, draft.toString()).closeE();
      } catch (RocksDBException e) {
        throw new IOException("cannot create " + files + ": " + e.getMessage(), e);
      }
      Fsync.move(draft, files);
      Fsync.parentOf(folder);
    }
    return open(folder);
  }

  static IOException closed() {
    return new IOException("the store is closed");
  }

  void verify() throws IOException {
    run(
        db -> {
          db.verifyChecksum();
          return true;
        });
  }

  boolean isWritable() {
    return writable;
  }

  /** Also carries out the removals in the reserve. If it fails, reading goes on. */
  void openForWriting() throws IOException {
    lock.writeLock().lock();
    try {
      if (closed) {
        throw closed();
      }
      // Opening writes the log into a table.
      long needed = bytes(".log") + SPARE_BYTES;
      if (folder.toFile().getUsableSpace() < needed) {
        throw new IOException("the disk needs " + needed + " bytes free");
      }
      // Checked again, since RocksDB is about to delete what it could not read.
      openForReading();
      try {
        closeFiles();
        rocks = RocksDB.open(RocksOptions.STRICT, files.toString());
        count = new CommitCount(folder);
        List<Entry> removals = new ArrayList<>();
        for (RecordKey key : reserve.keys()) {
          get(key).ifPresent(removals::add);
        }
        write(removals, List.of());
        reserve.clear();
        growReserve();
        Fsync.of(folder);
        writable = true;
      } catch (RocksDBException e) {
        openForReading();
        throw translate(e);
      }
    } finally {
      lock.writeLock().unlock();
    }
  }

  /** An entry whose key is in the reserve reads as a removal, with the stamp that it had. */
  Optional<Entry> get(RecordKey key) throws IOException {
    return run(db -> Optional.ofNullable(db.get(key.bytes())).map(value -> entry(key, value)));
  }

  List<Entry> scan(int shard) throws IOException {
    return run(
        db -> {
          List<Entry> entries = new ArrayList<>();
          try (RocksIterator all = db.newIterator(RocksOptions.SCANNING)) {
            for (all.seek(new byte[] {(byte) shard}); all.isValid(); all.next()) {
              RecordKey key = RecordKey.parse(all.key());
              if (key.shard() != shard) {
                break;
              }
              entries.add(entry(key, all.value()));
            }
            // A damaged block ends the scan, and only this says so.
            all.status();
          }
          return entries;
        });
  }

  /** Stores and deletes in one step, and returns once that is synced. */
  void commit(Collection<Entry> stored, Collection<Entry> deleted) throws IOException {
    if (!writable) {
      throw new IOException("the store takes no writes for now");
    }
    try {
      write(stored, deleted);
    } catch (IOException e) {
      writable = false;
      throw e;
    }
  }

  /** For after a failed commit: removes entries without any free space. */
  void removeInReserve(List<Entry> removed) throws IOException {
    writable = false;
    reserve.add(removed.stream().map(RecordKey::of).toList());
  }

  /** Keeps the reserve large enough to remove every entry. */
  void growReserve() throws IOException {
    reserve.growFor(run(db -> db.getLongProperty("rocksdb.estimate-num-keys")));
  }

  /**
   * Rids the files of all that has been replaced or deleted, by moving what is new to the last
   * level. Only the shards that have changed are rewritten, which {@code compactRange} cannot do.
   *
   * @return false if RocksDB was itself at work on some of the files, so that it must be repeated
   */
  boolean purge() throws IOException {
    long upTo = run(RocksDB::getLatestSequenceNumber);
    run(
        db -> {
          db.flush(RocksOptions.FLUSHING);
          return true;
        });
    boolean done = true;
    for (int level = 0; level < RocksOptions.LAST_LEVEL; level++) {
      List<String> names = tables(level, upTo);
      // The files of level 0 overlap, so they go together.
      for (List<String> group :
          level == 0 ? List.of(names) : names.stream().map(List::of).toList()) {
        done &= group.isEmpty() || compact(group, level + 1);
      }
    }
    return done;
  }

  /** The size of the tables and the log. */
  long bytes() {
    return bytes(".sst") + bytes(".log");
  }

  @Override
  public void close() throws IOException {
    lock.writeLock().lock();
    try {
      closed = true;
      closeFiles();
    } finally {
      lock.writeLock().unlock();
    }
  }

  private void openForReading() throws IOException {
    closeFiles();
    for (String name : logsAndManifests()) {
      if (RecordTypes.replaceUnknown(Files.readAllBytes(files.resolve(name)))) {
        throw new DamageException(files.resolve(name), "a record is of an unknown type");
      }
    }
    long expected = CommitCount.read(folder);
    try {
      rocks = RocksDB.openReadOnly(RocksOptions.STRICT, files.toString());
      byte[] sum = rocks.get(COMMITS);
      commits = sum == null ? 0 : ByteBuffer.wrap(sum).order(ByteOrder.LITTLE_ENDIAN).getLong();
    } catch (RocksDBException e) {
      closeFiles();
      throw is(e, Status.Code.IOError) && !String.valueOf(e.getMessage()).contains("No such file")
          ? translate(e)
          : damage(String.valueOf(e.getMessage()));
    }
    if (commits < expected) {
      closeFiles();
      throw damage("%s of %s commits are missing".formatted(expected - commits, expected));
    }
  }

  private void closeFiles() throws IOException {
    writable = false;
    if (rocks != null) {
      rocks.close();
      rocks = null;
    }
    IOUtils.close(count);
  }

  private void write(Collection<Entry> stored, Collection<Entry> deleted) throws IOException {
    if (stored.isEmpty() && deleted.isEmpty()) {
      return;
    }
    run(
        db -> {
          try (WriteBatch batch = new WriteBatch()) {
            for (Entry entry : stored) {
              batch.put(RecordKey.of(entry).bytes(), entry.bytes());
            }
            for (Entry entry : deleted) {
              batch.delete(RecordKey.of(entry).bytes());
            }
            batch.merge(COMMITS, ONE);
            db.write(RocksOptions.SYNCED, batch);
            return true;
          }
        });
    Objects.requireNonNull(count).write(++commits);
  }

  private List<String> tables(int level, long upTo) throws IOException {
    return run(RocksDB::getLiveFilesMetaData).stream()
        .filter(file -> file.level() == level && file.smallestSeqno() <= upTo)
        .map(LiveFileMetaData::fileName)
        .toList();
  }

  private boolean compact(List<String> tables, int toLevel) throws IOException {
    return run(
        db -> {
          try {
            db.compactFiles(RocksOptions.COMPACTING, tables, toLevel, 0, null);
            return true;
          } catch (RocksDBException e) {
            // The files are being compacted, or have just been.
            if (is(e, Status.Code.Aborted) || is(e, Status.Code.InvalidArgument)) {
              return false;
            }
            throw e;
          }
        });
  }

  private Entry entry(RecordKey key, byte[] value) {
    Entry entry = new Entry(value);
    return reserve.keys().contains(key) ? entry.asRemoval() : entry;
  }

  private <T> T run(Call<T> call) throws IOException {
    lock.readLock().lock();
    try {
      if (rocks == null) {
        throw closed();
      }
      return call.on(rocks);
    } catch (RocksDBException e) {
      throw translate(e);
    } finally {
      lock.readLock().unlock();
    }
  }

  private IOException translate(RocksDBException e) {
    return is(e, Status.Code.Corruption)
        ? damage(String.valueOf(e.getMessage()))
        : new IOException(e.getMessage(), e);
  }

  /** RocksDB names a damaged table or manifest, but not a damaged log. */
  private DamageException damage(String how) {
    Matcher named = FILE_NAME.matcher(how);
    if (named.find()) {
      return new DamageException(files.resolve(named.group()), how);
    }
    return new DamageException(files, how + ", in " + String.join(" or ", logsAndManifests()));
  }

  private List<String> logsAndManifests() {
    return names().filter(name -> name.matches("\\d+\\.log|MANIFEST.*")).sorted().toList();
  }

  private static boolean is(RocksDBException e, Status.Code code) {
    return e.getStatus() != null && e.getStatus().getCode() == code;
  }

  private long bytes(String suffix) {
    return names()
        .filter(name -> name.endsWith(suffix))
        .mapToLong(name -> files.resolve(name).toFile().length())
        .sum();
  }

  private Stream<String> names() {
    return Stream.ofNullable(files.toFile().list()).flatMap(Arrays::stream);
  }
}
