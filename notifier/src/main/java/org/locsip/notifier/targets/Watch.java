package org.locsip.notifier.targets;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.TargetRecord;

/**
 * One watcher, as its Target sees it: a subscription, or a range filter of a subscription to
 * another Target. All that it learns of the location passes its {@link WatcherAccess}.
 */
public abstract class Watch {
  /** When to call {@link #wake}. All of a Target's watches share one timer. */
  @Nullable Instant wakeAt;

  /** What the watches add to the record of their Target, for one write. */
  public record Snapshot(
      List<Progress> progress,
      List<TargetRecord.RangeWatchState> rangeWatches,
      List<Runnable> onceStored) {}

  protected abstract void locationChanged();

  /** Whether the Target is to keep its recent fixes for {@link #lateFixesGathered}. */
  protected boolean usesLateFixes() {
    return false;
  }

  /** Whether the late fixes so far end in a visit that further ones could show to be shorter. */
  protected boolean awaitsMoreLateFixes(List<TargetRecord.TrackPoint> track) {
    return false;
  }

  /** Late fixes have come. These are they and their neighbours, in the order of time. */
  protected void lateFixesGathered(List<TargetRecord.TrackPoint> track) {}

  /** Whether anything that waits or is remembered may rest on a revoked source's fix. */
  protected boolean mayHoldWithdrawnFix() {
    return true;
  }

  /** New rules are on their way. Nothing may be sent until {@link #rulesArrived}. */
  protected abstract void rulesOutdated();

  protected abstract void rulesArrived();

  /** It may be woken with nothing due. */
  protected abstract void wake();

  /** The fixes that it wants of a positioning system, if any. */
  protected abstract @Nullable FixDemand demand();

  protected abstract void saveTo(Snapshot snapshot);

  /** The Target has left this node. */
  protected abstract void release();

  /**
   * For a watch that reports to another Target: complete once that has acted on every report so
   * far.
   */
  protected @Nullable CompletableFuture<?> reportsConfirmed() {
    return null;
  }
}
