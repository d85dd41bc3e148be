package org.locsip.loadcontrol;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * How much heap a node's state may take, and how much it does by estimate. It never looks at the
 * heap itself, so the same state always gets the same answer, also after a restart.
 *
 * <p>New state is admitted up to the <em>limit</em>. Above that lies a <em>reserve</em> of a
 * twentieth, for what was accepted before and for emergencies. Threads that ask at the same moment
 * may each be admitted. It is thread-safe and takes no lock.
 *
 * <p>One shard may take only a part of the whole. A shard moves to another node in one piece, and
 * while it is loaded, its stored bytes are on the heap beside its objects.
 */
public final class MemoryBudget {
  /** The most that an ordinary subscription or fix takes. */
  public static final int SMALL_BYTES = 8 << 10;

  /** For the server without any state, and the requests that it has in hand. */
  private static final long SERVER_BYTES = 96 << 20;

  /** What more memory is wanted for. */
  public enum Demand {
    /** Must fit in the limit. */
    NEW,

    /** Of what exists, or passes soon. If it is small, it may use the reserve. */
    GROWTH,

    /** May use the reserve. If it is small, it is never refused. */
    EMERGENCY
  }

  private final long capacity;
  private final int nodes;
  private final AtomicLong used = new AtomicLong();
  private final AtomicLong refusals = new AtomicLong();
  private final AtomicLongArray usedByShard;
  private final long shardLimit;
  private volatile long limit;

  /**
   * Makes an empty budget, whose limit is zero until {@link #serve}.
   *
   * @param capacity the most bytes that this node can hold
   * @param nodes in the cluster, or 1
   */
  public MemoryBudget(long capacity, int nodes, int shards) {
    this.capacity = capacity;
    this.nodes = nodes;
    usedByShard = new AtomicLongArray(shards);
    shardLimit = Math.max(capacity / 4, capacity / shards * majority());
  }

  /**
   * That percentage of what the server itself leaves of a heap. The estimates are for references of
   * four bytes, and objects are up to half as large again without them.
   */
  public static long capacityOf(long heapBytes, int percent, boolean compressedReferences) {
    long bytes = Math.max(heapBytes - SERVER_BYTES, heapBytes / 4) / 100 * percent;
    return compressedReferences ? bytes : bytes / 3 * 2;
  }

  /**
   * The node serves this fraction of all shards now. A cluster goes on with a bare majority of its
   * nodes, so each keeps room for the fraction that it would have then.
   */
  public void serve(double fraction) {
    limit = (long) (capacity * Math.min(1, fraction * majority()));
  }

  /** Whether so many more bytes may be taken. It counts a refusal, but not the bytes. */
  public boolean admits(Demand demand, long bytes) {
    boolean small = bytes <= SMALL_BYTES;
    long ceiling =
        switch (demand) {
          case NEW -> limit;
          case GROWTH -> small ? withReserve() : limit;
          case EMERGENCY -> small ? Long.MAX_VALUE : withReserve();
        };
    boolean admitted = (bytes <= 0 && demand != Demand.NEW) || used.get() + bytes <= ceiling;
    if (!admitted) {
      refusals.incrementAndGet();
    }
    return admitted;
  }

  /** The same for a shard's state. Only what is small and not new may pass the shard's limit. */
  public boolean admits(int shard, Demand demand, long bytes) {
    if ((demand == Demand.NEW || bytes > SMALL_BYTES)
        && usedByShard.get(shard) + bytes > shardLimit) {
      refusals.incrementAndGet();
      return false;
    }
    return admits(demand, bytes);
  }

  /** Counts bytes that are taken, or with a negative number given back. */
  public void add(long bytes) {
    used.addAndGet(bytes);
  }

  /** The same for a shard's state. */
  public void add(int shard, long bytes) {
    if (bytes != 0) {
      usedByShard.addAndGet(shard, bytes);
      used.addAndGet(bytes);
    }
  }

  /** Whether more than this percentage of the limit is used. */
  public boolean isAbove(int percent) {
    return used.get() > limit / 100 * percent;
  }

  public long used() {
    return used.get();
  }

  public long limit() {
    return limit;
  }

  public long refusals() {
    return refusals.get();
  }

  public int nodes() {
    return nodes;
  }

  private int majority() {
    return nodes / 2 + 1;
  }

  private long withReserve() {
    return limit + limit / 20;
  }
}
