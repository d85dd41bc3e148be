package org.locsip.store.disk;

/**
 * Orders the writes to a shard, so that its copies agree however the writes reach them.
 *
 * @param generation rises whenever a cluster starts from its disks; 0 on a single server
 * @param epoch rises whenever a node takes the shard over
 * @param sequence rises with each write
 */
public record Stamp(long generation, long epoch, long sequence) implements Comparable<Stamp> {
  public static final Stamp ZERO = new Stamp(0, 0, 0);

  public Stamp next() {
    return new Stamp(generation, epoch, sequence + 1);
  }

  public boolean isAfter(Stamp other) {
    return compareTo(other) > 0;
  }

  public Stamp max(Stamp other) {
    return other.isAfter(this) ? other : this;
  }

  @Override
  public int compareTo(Stamp other) {
    if (generation != other.generation) {
      return Long.compare(generation, other.generation);
    }
    return epoch != other.epoch
        ? Long.compare(epoch, other.epoch)
        : Long.compare(sequence, other.sequence);
  }
}
