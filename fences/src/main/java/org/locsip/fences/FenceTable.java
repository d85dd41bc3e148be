package org.locsip.fences;

import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Table;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.filters.FenceCollection.Fence;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;
import org.locsip.location.xml.InvalidDocumentException;

/** The collections in SQL, and each as an indexed {@link FenceCollection} in memory. */
final class FenceTable implements Table<Bucket> {

  /** The rows of one collection, and what they make. It is null for one that is removed. */
  private record Loaded(List<Bucket> buckets, @Nullable FenceCollection collection, long bytes) {}

  private final LongConsumer resized;

  private volatile Map<CollectionId, Loaded> loaded = Map.of();

  // These two spare reading a row the work of preparing its fences again.
  private Map<String, Bucket> rows = Map.of();
  private final Map<String, Bucket> written = new HashMap<>();

  /** {@code resized} is told each change in the bytes of heap that the collections take. */
  FenceTable(LongConsumer resized) {
    this.resized = resized;
  }

  @Nullable FenceCollection find(CollectionId id) {
    Loaded found = loaded.get(id);
    return found == null ? null : found.collection;
  }

  Map<CollectionId, FenceCollection> all() {
    Map<CollectionId, FenceCollection> all = new HashMap<>();
    loaded.forEach(
        (id, it) -> {
          if (it.collection != null) {
            all.put(id, it.collection);
          }
        });
    return all;
  }

  @Override
  public String name() {
    return "fences";
  }

  @Override
  public List<String> columns() {
    return List.of(
        "id VARCHAR(2200) PRIMARY KEY",
        "watcher VARCHAR(2000) NOT NULL",
        "collection VARCHAR(128) NOT NULL",
        "bucket INTEGER NOT NULL",
        "edited BIGINT NOT NULL",
        "fences BYTEA");
  }

  @Override
  public String id(Bucket row) {
    return row.id();
  }

  @Override
  public Object[] values(Bucket row) {
    written.put(row.id(), row);
    Map<String, Fence> fences = row.fences();
    return new Object[] {
      row.collection().owner().uri(),
      row.collection().name(),
      row.number(),
      row.revision(),
      fences == null ? null : BucketFormat.write(fences.values())
    };
  }

  @Override
  public Bucket read(ResultSet row) throws SQLException {
    String id = row.getString("id");
    Bucket known = written.getOrDefault(id, rows.get(id));
    byte[] bytes = row.getBytes("fences");
    try {
      return new Bucket(
          new CollectionId(new UserId(row.getString("watcher")), row.getString("collection")),
          row.getInt("bucket"),
          row.getLong("edited"),
          bytes == null
              ? null
              : BucketFormat.read(bytes, known == null ? Map.of() : known.fencesOrNone()));
    } catch (IOException | InvalidDocumentException | IllegalArgumentException e) {
      throw new SQLException(
          "the fences of the row " + id + " are unreadable: " + e.getMessage(), e);
    }
  }

  /** A collection is imported whole or not at all. */
  @Override
  public Collection<Bucket> merge(Map<String, Bucket> present, Collection<Bucket> imported) {
    Set<CollectionId> known =
        present.values().stream().map(Bucket::collection).collect(Collectors.toSet());
    return imported.stream().filter(row -> !known.contains(row.collection())).toList();
  }

  @Override
  public void loaded(Map<String, Bucket> now) {
    Map<CollectionId, List<Bucket>> buckets =
        now.values().stream().collect(Collectors.groupingBy(Bucket::collection));
    Map<CollectionId, Loaded> next = new HashMap<>();
    buckets.forEach(
        (id, parts) -> {
          parts.sort(Comparator.comparingInt(Bucket::number));
          Loaded before = loaded.get(id);
          next.put(id, before != null && before.buckets.equals(parts) ? before : assemble(parts));
        });
    resized.accept(
        HeapBytes.sum(next.values(), Loaded::bytes)
            - HeapBytes.sum(loaded.values(), Loaded::bytes));
    loaded = next;
    rows = now;
    written.clear();
  }

  private static Loaded assemble(List<Bucket> buckets) {
    long revision = buckets.stream().mapToLong(Bucket::revision).max().orElseThrow();
    List<Fence> fences =
        buckets.stream().flatMap(it -> it.fencesOrNone().values().stream()).toList();
    boolean exists = buckets.stream().anyMatch(it -> it.fences() != null);
    return new Loaded(
        buckets,
        exists ? new FenceCollection(revision, fences) : null,
        HeapBytes.sum(buckets, Bucket::heapBytes));
  }
}
