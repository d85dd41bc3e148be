package org.locsip.benchmarks.load;

import org.jspecify.annotations.Nullable;

/** One Target as the generator knows it, from which it can tell what each update must cause. */
final class SimulatedTarget {
  private static final int UPDATES_PER_CROSSING = 5;

  final String name;
  final int number;
  final FenceLayout fences;

  /** The CSeq of the last NOTIFY to each watcher who has a lasting subscription. */
  final long[] notified;

  /** A Target has one operation at a time, so each NOTIFY has one that it can belong to. */
  @Nullable Operation current;

  @Nullable String entityTag;
  int updates;
  int subscribed;

  SimulatedTarget(String group, int number, int watchers, FenceLayout fences) {
    name = group + number;
    this.number = number;
    this.fences = fences;
    notified = new long[watchers];
  }

  String uri() {
    return "sip:" + name + "@example.com";
  }

  /** The first ten are each named in the Target's rules. */
  String watcher(int index) {
    return "sip:" + name + "w" + index % 10 + "@example.com";
  }

  /** Where that update, counted from 1, puts it: in each watcher's fence in turn, and out again. */
  int latitude(int update) {
    int crossings = crossings(update);
    return crossings % 2 == 0 ? fences.outside() : fences.inside(fenceOf(crossings));
  }

  boolean isInside() {
    return crossings(updates) % 2 == 1;
  }

  /** It varies by a metre, so that no fix is the same as the last. */
  int longitude(int update) {
    return FenceLayout.LONGITUDE + 1 + update % 9;
  }

  /** The watcher whose fence that update crosses, or -1. */
  int crossedBy(int update) {
    int crossings = crossings(update);
    return crossings == crossings(update - 1) ? -1 : fenceOf(crossings);
  }

  /** The Targets are out of step, so that crossings come evenly. */
  private int crossings(int update) {
    return Math.max(0, update - 1 + number % UPDATES_PER_CROSSING) / UPDATES_PER_CROSSING;
  }

  private int fenceOf(int crossings) {
    return (crossings - 1) / 2 % notified.length;
  }
}
