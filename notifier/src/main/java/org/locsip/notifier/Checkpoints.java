package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.RetryingStore;

/** Keeps a Target's stored record in step with it. */
final class Checkpoints {
  /**
   * How long the record may lag behind what watchers have been told, and so how old a NOTIFY can be
   * that is repeated after a crash. The next PUBLISH often saves the write.
   */
  private static final Duration LAG = Duration.ofSeconds(3);

  private final Target target;
  private final DeadlineTimer alarm;
  private boolean stored;
  private @Nullable Instant due;

  /** The last {@link #flush}, until the store has answered it. */
  private @Nullable CompletionStage<Boolean> flushing;

  Checkpoints(Target target, boolean stored) {
    this.target = target;
    this.stored = stored;
    alarm = target.turns().alarm(this::catchUp);
  }

  /** Stores the Target as it is about to be, standing still until it knows whether that worked. */
  void commit(
      List<Publication> publications, TargetRecord.@Nullable Pair pair, Consumer<Boolean> then) {
    CompletionStage<Boolean> write = save(publications, pair, target.now());
    target
        .turns()
        .hold(
            write,
            false,
            saved -> {
              if (!saved) {
                // A write that failed may yet have reached the disk.
                lags();
              }
              then.accept(saved);
            });
  }

  /** Stores the Target as it is, standing still until it knows whether that worked. */
  void commitAsItIs(Consumer<Boolean> then) {
    lags();
    target.turns().hold(flush(), false, then);
  }

  /** Something has changed that nobody has been promised. */
  void lags() {
    if (due == null && !target.turns().isClosed()) {
      due = target.now().plus(LAG);
      alarm.ringBy(due);
    }
  }

  private void catchUp() {
    if (DeadlineTimer.isDue(due, target.now())) {
      var unused = flush();
    } else {
      alarm.ringBy(due);
    }
  }

  /** Writes what lags, now. It must be the Target's turn. */
  CompletionStage<Boolean> flush() {
    if (due == null) {
      return flushing == null ? CompletableFuture.completedFuture(true) : flushing;
    }
    CompletionStage<Boolean> write =
        save(target.publications().all(), target.pairing().pair(), target.views().since());
    flushing = write;
    target
        .turns()
        .await(
            write,
            false,
            saved -> {
              flushing = write.equals(flushing) ? null : flushing;
              if (!saved) {
                lags();
              }
            });
    return write;
  }

  private CompletionStage<Boolean> save(
      List<Publication> publications, TargetRecord.@Nullable Pair pair, Instant since) {
    due = null;
    stored = true;
    List<Progress> progress = new ArrayList<>();
    List<TargetRecord.RangeWatchState> rangeWatches = new ArrayList<>(0);
    List<Runnable> onceStored = new ArrayList<>(0);
    for (Watch watch : target.watches()) {
      if (watch instanceof RangeWatch lookout) {
        rangeWatches.add(lookout.saved());
      } else if (watch instanceof LiveSubscription live && live.hasProgress()) {
        Progress own = live.progress();
        progress.add(own);
        Filing filing = live.course().delivery.filing;
        if (filing.holdsProgress()) {
          onceStored.add(() -> filing.shed(own));
        }
      }
    }
    CompletionStage<Boolean> write =
        saveOnce(
            new TargetRecord(
                target.id(),
                since,
                publications,
                pair,
                target.landmarks().byRadius(),
                target.landmarks().alias(),
                progress,
                rangeWatches));
    if (!onceStored.isEmpty()) {
      target
          .turns()
          .await(
              write,
              false,
              saved -> {
                if (saved) {
                  onceStored.forEach(target.turns()::guarded);
                }
              });
    }
    return write;
  }

  /** True once it is stored, and false if it cannot be. The store says why in the log. */
  CompletionStage<Boolean> saveOnce(Stored record) {
    return write(store -> store.saveOnce(record));
  }

  /** The same, but after a failure it is tried again until it is stored or replaced. */
  CompletionStage<Boolean> save(Stored record) {
    return write(store -> store.save(record));
  }

  /** Tries until it works, or a subscription that was ended would be back after a restart. */
  void remove(Stored.Key key) {
    var unused = write(store -> store.remove(key));
  }

  void removeOnce(Stored.Key key) {
    var unused = write(store -> store.removeOnce(key));
  }

  private CompletionStage<Boolean> write(Function<RetryingStore, CompletionStage<Void>> change) {
    if (target.turns().isClosed()) {
      return CompletableFuture.completedFuture(false);
    }
    AtomicInteger writes = target.tally().writes;
    writes.incrementAndGet();
    return change
        .apply(target.targets().store)
        .handle(
            (done, failure) -> {
              writes.decrementAndGet();
              return failure == null;
            });
  }

  /** Nothing is left of the Target, or it is another node's. */
  void close() {
    alarm.cancel();
    if (stored) {
      remove(TargetRecord.keyOf(target.id()));
    }
  }
}
