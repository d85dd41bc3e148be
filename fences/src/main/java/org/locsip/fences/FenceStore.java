package org.locsip.fences;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.CachedTable;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.filters.FenceCollection.Fence;
import org.locsip.filters.FenceCollections;
import org.locsip.filters.FenceNames;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.sql.Postgresql;

/**
 * The fence collections of all watchers: in SQL, and prepared in memory. In the server, reads never
 * wait, and go on with what was last loaded while SQL is down. An edit waits until it is in force.
 * An {@link IOException} means that the database or the cluster has failed.
 */
public final class FenceStore implements FenceCollections {

  /** The server around a store. A command has none. */
  public interface Node {
    /** The collections take so many more bytes of heap, or fewer. */
    default void resized(long bytes) {}

    /** Throws if an edit could not reach the other nodes. */
    default void beforeEdit() throws IOException {}

    /** Returns once the other nodes have read the edit. */
    default void afterEdit() throws IOException {}
  }

  private final FenceTable collections;
  private final CachedTable<Bucket> table;
  private final FenceLimits limits;
  private final Node node;

  /** For a command. */
  public FenceStore(Path data, @Nullable Postgresql database, FenceLimits limits) {
    this(data, database, limits, new Node() {});
  }

  public FenceStore(Path data, @Nullable Postgresql database, FenceLimits limits, Node node) {
    collections = new FenceTable(node::resized);
    table = new CachedTable<>(collections, data, database);
    this.limits = limits;
    this.node = node;
  }

  public CachedTable<?> table() {
    return table;
  }

  /** A reader for one upload, with this store's limits. */
  public GeoJsonReader reader() {
    return new GeoJsonReader(limits);
  }

  @Override
  public @Nullable FenceCollection find(CollectionId id) {
    return collections.find(id);
  }

  /** All of them, by owner and then by name. */
  public SortedMap<CollectionId, FenceCollection> list() throws IOException {
    var unused = table.lastKnownRows();
    SortedMap<CollectionId, FenceCollection> all =
        new TreeMap<>(
            Comparator.comparing((CollectionId id) -> id.owner().uri())
                .thenComparing(CollectionId::name));
    all.putAll(collections.all());
    return all;
  }

  /**
   * Makes or replaces a whole collection of circles and polygons. A fence with the same name and
   * shape as before counts as unchanged. Returns whether the collection is new.
   */
  public synchronized boolean put(CollectionId id, Map<String, Shape> fences)
      throws InvalidDocumentException, IOException {
    limits.checkFences(fences.size());
    Map<String, Region> prepared = prepare(id, fences);
    return edit(id, before -> prepared) == null;
  }

  /**
   * Adds or moves one fence, and makes the collection if need be. Returns whether the fence is new.
   */
  public synchronized boolean putFence(CollectionId id, String name, Shape shape)
      throws InvalidDocumentException, IOException {
    Map<String, Region> prepared = prepare(id, Map.of(name, shape));
    Map<String, Region> old =
        edit(
            id,
            before -> {
              Map<String, Region> after = before == null ? new HashMap<>() : new HashMap<>(before);
              after.putAll(prepared);
              return after;
            });
    return old == null || !old.containsKey(FenceNames.toToken(name));
  }

  /** Returns whether there was such a collection. Subscriptions that name it go on. */
  public synchronized boolean remove(CollectionId id) throws IOException {
    node.beforeEdit();
    boolean removed = table.erase(row -> row.collection().equals(id), Bucket::tombstone);
    node.afterEdit();
    return removed;
  }

  /** Deletes the collections whose owner and time of edit pass the test. */
  public synchronized boolean erase(BiPredicate<UserId, Instant> erased) throws IOException {

    return table.erase(
        row -> erased.test(row.collection().owner(), Instant.ofEpochMilli(row.revision())),
        Bucket::tombstone);
  }

  /** Returns whether there was such a fence. The collection stays, also if it is then empty. */
  public synchronized boolean removeFence(CollectionId id, String name) throws IOException {
    String token = FenceNames.toToken(name);
    CollectionEdit edit = new CollectionEdit(id, before -> without(before, token), null);
    commit(edit);
    Map<String, Region> old = edit.before();
    return old != null && old.containsKey(token);
  }

  private static @Nullable Map<String, Region> without(
      @Nullable Map<String, Region> regions, String token) {
    if (regions == null) {
      return null;
    }
    Map<String, Region> rest = new HashMap<>(regions);
    rest.remove(token);
    return rest;
  }

  /** By token. A fence that the collection has already takes no more time or memory. */
  private Map<String, Region> prepare(CollectionId id, Map<String, Shape> fences)
      throws InvalidDocumentException {
    FenceCollection known = Objects.requireNonNullElse(find(id), FenceCollection.EMPTY);
    Map<String, Region> prepared = new HashMap<>();
    long bytes = 0;
    long points = 0;
    for (Map.Entry<String, Shape> fence : fences.entrySet()) {
      String token = FenceNames.toToken(fence.getKey());
      Region region = known.region(fence.getKey());
      if (region == null || !region.shape().equals(fence.getValue())) {
        region = regionOf(fence.getKey(), fence.getValue());
        bytes += new Fence(token, region, 0).heapBytes();
        limits.checkRoom(bytes);
      }
      points += region.outlinePoints();
      limits.checkAllVertices(points);
      prepared.put(token, region);
    }
    return prepared;
  }

  private Region regionOf(String name, Shape shape) throws InvalidDocumentException {
    if (!GeoJsonReader.isName(name)) {
      throw GeoJsonReader.fault(
          name, "a name has 1 to 64 visible characters, and no space at either end");
    } else if (shape instanceof Shape.Polygon polygon) {
      limits.checkVertices(name, polygon.vertexCount());
    } else if (!(shape instanceof Shape.Circle)) {
      throw GeoJsonReader.fault(name, "it must be a circle or a polygon");
    }
    try {
      return Region.of(shape);
    } catch (InvalidDocumentException e) {
      throw GeoJsonReader.fault(name, String.valueOf(e.getMessage()));
    }
  }

  /** Returns the regions that the collection had, or null if there was none. */
  private @Nullable Map<String, Region> edit(CollectionId id, CollectionEdit.Change change)
      throws FenceLimitException, IOException {
    CollectionEdit edit = new CollectionEdit(id, change, limits);
    commit(edit);
    edit.throwIfRefused();
    return edit.before();
  }

  private void commit(CollectionEdit edit) throws IOException {
    node.beforeEdit();
    table.change(edit::rowsToWrite);
    // Also if nothing was written: this may be the retry of an edit that a node has yet to read.
    node.afterEdit();
  }
}
