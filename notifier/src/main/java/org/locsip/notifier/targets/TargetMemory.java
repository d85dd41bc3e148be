package org.locsip.notifier.targets;

import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.TargetRecord;

/** Counts in the memory budget what a Target holds besides its own state and its subscriptions. */
final class TargetMemory {
  private final MemoryBudget budget;
  private final int shard;
  private long counted;
  private long earlierFixes;
  private long fences;

  TargetMemory(MemoryBudget budget, int shard, @Nullable TargetRecord saved) {
    this.budget = budget;
    this.shard = shard;
    earlierFixes = saved == null ? 0 : HeapCost.ofEarlierFixes(saved);
    fences = saved == null ? 0 : HeapCost.ofFences(saved);
  }

  /** Looks through the watchers' fixes only where a fix is large, or has been. */
  void recordChanged(TargetRecord record, long stateBytes) {
    fences = HeapCost.ofFences(record);
    if (earlierFixes > 0 || stateBytes > MemoryBudget.SMALL_BYTES / 2) {
      earlierFixes = HeapCost.ofEarlierFixes(record);
    }
  }

  /** Cheap, as it follows each of the Target's tasks. */
  void recount(TargetRules rules, @Nullable Track track) {
    long trackBytes = track == null ? 0 : track.heapBytes();
    count(HeapCost.TARGET + rules.heapBytes() + trackBytes + earlierFixes + fences);
  }

  void release() {
    count(0);
  }

  private void count(long bytes) {
    budget.add(shard, bytes - counted);
    counted = bytes;
  }
}
