package org.locsip.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.RocksIteratorInterface;
import org.rocksdb.SstFileReader;
import org.rocksdb.SstFileReaderIterator;

/** Reads what it can of a single server's shards, and changes none of their files. */
public final class Salvage implements Closeable {
  /**
   * What was found of a shard.
   *
   * @param exact false if entries may be missing, so that older ones may show in their place
   */
  public record Shard(Contents contents, boolean exact) {}

  private static final int BYTE_VALUES = 256;

  private final Path folder;
  private final Path scratch;
  private final boolean isFormat1;
  private final Set<String> damage = new LinkedHashSet<>();
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final List<Source> sources = new ArrayList<>();
  private final Set<RecordKey> removed = new HashSet<>();
  private @Nullable Database database;

  /** A table, or the log. RocksDB's two kinds of iterator share no method for the value. */
  private record Source(RocksIteratorInterface iterator, Supplier<byte[]> value) {}

  Salvage(Path folder, Path scratch, boolean isFormat1) throws IOException {
    this.folder = folder;
    this.scratch = scratch;
    this.isFormat1 = isFormat1;
    if (!isFormat1) {
      try {
        Database whole = Database.unverified(folder);
        opened.push(whole);
        database = whole;
        whole.verify();
      } catch (DamageException e) {
        damage.add(String.valueOf(e.getMessage()));
      }
    }
  }

  /** A line for each damage that has been found so far. */
  public List<String> damage() {
    return List.copyOf(damage);
  }

  public Shard read(int shard) throws IOException {
    if (isFormat1) {
      Contents log = Migration.read(folder, shard);
      Migration.damageOf(folder, shard, log)
          .ifPresent(e -> damage.add(String.valueOf(e.getMessage())));
      return new Shard(log, log.damagedBytes() == 0);
    }
    try {
      if (database != null) {
        return new Shard(Contents.of(database.scan(shard)), true);
      }
    } catch (DamageException e) {
      damage.add(String.valueOf(e.getMessage()));
    }
    if (sources.isEmpty()) {
      openEachFile();
    }
    List<Entry> found = new ArrayList<>();
    sources.forEach(source -> readAroundDamage(source, shard, found));
    found.removeIf(entry -> removed.contains(RecordKey.of(entry)));
    return new Shard(Contents.of(found), false);
  }

  @Override
  public void close() throws IOException {
    try {
      while (!opened.isEmpty()) {
        opened.pop().close();
      }
    } catch (Exception e) {
      throw new IOException(e);
    }
  }

  /** Without the manifest. Of an entry's versions in these files, the stamps tell the newest. */
  private void openEachFile() throws IOException {
    // Only a database reads a log, so an empty one is given copies of them.
    Database.create(scratch).close();
    Path empty = scratch.resolve(Database.FOLDER);
    for (Path file : StoreFolder.list(folder.resolve(Database.FOLDER))) {
      String name = file.getFileName().toString();
      if (name.endsWith(".log")) {
        byte[] log = Files.readAllBytes(file);
        RecordTypes.replaceUnknown(log);
        Files.write(empty.resolve("1" + name), log);
      } else if (name.endsWith(".sst")) {
        openTable(file);
      }
    }
    try {
      RocksDB logs = RocksDB.openReadOnly(RocksOptions.SALVAGING, empty.toString());
      opened.push(logs);
      RocksIterator entries = logs.newIterator();
      opened.push(entries);
      sources.add(new Source(entries, entries::value));
    } catch (RocksDBException e) {
      throw new IOException("cannot read the logs in " + folder + ": " + e.getMessage(), e);
    }
    removed.addAll(RemovalReserve.uncheckedKeys(folder));
  }

  private void openTable(Path file) {
    SstFileReader table = new SstFileReader(RocksOptions.SALVAGING);
    opened.push(table);
    try {
      table.open(file.toString());
      SstFileReaderIterator entries = table.newIterator(RocksOptions.SCANNING);
      opened.push(entries);
      sources.add(new Source(entries, entries::value));
    } catch (RocksDBException e) {
      damage.add(file + " cannot be read at all: " + e.getMessage());
    }
  }

  /** After a damaged block, it goes on at the next value of the key's second byte. */
  private static void readAroundDamage(Source source, int shard, List<Entry> found) {
    RocksIteratorInterface entries = source.iterator();
    for (int from = 0; from < BYTE_VALUES; from++) {
      for (entries.seek(new byte[] {(byte) shard, (byte) from});
          entries.isValid();
          entries.next()) {
        Entry entry = new Entry(source.value().get());
        if (entry.shard() != shard) {
          return;
        }
        found.add(entry);
      }
      try {
        entries.status();
        return;
      } catch (RocksDBException damaged) {
        // What it has found twice is merged.
      }
    }
  }
}
