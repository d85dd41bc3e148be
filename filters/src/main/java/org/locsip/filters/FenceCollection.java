package org.locsip.filters;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.locsip.location.geodesy.Region;
import org.locsip.location.geodesy.RegionIndex;
import org.locsip.location.memory.HeapBytes;
import org.locsip.location.shape.Shape;

/** One revision of a collection of named fences, prepared and indexed. It is immutable. */
public final class FenceCollection {

  /** What a collection that does not exist counts as. */
  public static final FenceCollection EMPTY = new FenceCollection(0, List.of());

  /**
   * One fence.
   *
   * @param token its name, as {@link FenceNames#toToken} spells it
   * @param revision that of the collection when the fence was added, or got this shape
   */
  public record Fence(String token, Region region, long revision) {

    public String name() {
      return FenceNames.fromToken(token);
    }

    /** With its share of the collection's map and index. */
    public long heapBytes() {
      return 130 + HeapBytes.of(token) + HeapBytes.of(region);
    }
  }

  private final long revision;
  private final Map<String, Fence> byToken = new HashMap<>();
  private final RegionIndex<Fence> index;

  /** The revision grows with each edit, and no fence has a higher one. */
  public FenceCollection(long revision, Collection<Fence> fences) {
    this.revision = revision;
    fences.forEach(fence -> byToken.put(fence.token, fence));
    index = new RegionIndex<>(byToken.values(), Fence::region);
  }

  public long revision() {
    return revision;
  }

  public int size() {
    return byToken.size();
  }

  /** The region of the fence with this name, or null. */
  public @Nullable Region region(String name) {
    Fence fence = withToken(FenceNames.toToken(name));
    return fence == null ? null : fence.region;
  }

  /** All fences, in the order of their names. */
  public SortedMap<String, Shape> shapes() {
    SortedMap<String, Shape> shapes = new TreeMap<>();
    byToken.values().forEach(fence -> shapes.put(fence.name(), fence.region.shape()));
    return shapes;
  }

  @Nullable Fence withToken(String token) {
    return byToken.get(token);
  }

  /** Adds, by token, every fence that the Target may count as inside of, and a few others. */
  void addNear(@Nullable Estimate estimate, Map<String, Fence> found) {
    if (estimate != null) {
      index.forEachCandidate(estimate.footprint(), fence -> found.put(fence.token, fence));
    }
  }
}
