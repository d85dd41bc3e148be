package org.locsip.notifier;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.saved.Progress;
import org.locsip.notifier.saved.SubscriptionRecord;
import org.locsip.notifier.state.Stored;

/** One subscription's record, and the store's copy of it. */
final class Filing {
  static final Duration TRY_AGAIN = Duration.ofSeconds(1);

  private final LiveSubscription live;

  /** Any thread may read it. */
  private volatile Subscription record;

  private long revision;
  private boolean stored;

  /** The highest CSeq that the store is known to allow, and whether it is being asked for more. */
  private long reserved;

  private boolean reserving;
  private boolean rewriting;

  Filing(LiveSubscription live, Subscription record) {
    this.live = live;
    this.record = record;
    reserved = record.dialog().reservedSequence();
  }

  Subscription record() {
    return record;
  }

  long revision() {
    return revision;
  }

  boolean isStored() {
    return stored;
  }

  boolean isStoredAs(Stored.Key key) {
    return stored && record.key().equals(key);
  }

  /** A one-time fetch is never stored, as nothing can refresh it. */
  CompletionStage<Boolean> open() {
    record = record.with(record.dialog().reserving(1), record.terms());
    reserved = record.dialog().reservedSequence();
    stored = !record.terms().isFetch();
    return save(record, null);
  }

  void reopen(@Nullable Progress saved) {
    stored = true;
    revision = saved == null ? 1 : saved.revision();
  }

  boolean wasEverStored() {
    return revision > 0;
  }

  /** Stores what a refresh asks for. It takes effect with {@link #agree}. */
  CompletionStage<Boolean> propose(Subscription wanted) {
    return save(wanted, wanted.terms());
  }

  void agree(Subscription agreed) {
    record = agreed;
  }

  /** A change that nobody waits for. */
  void amend(Terms terms) {
    record = record.with(record.dialog(), terms);
    var unused = save(record, null);
  }

  /** A refused change may yet have reached the disk, so the record is written until it is there. */
  void rewrite() {
    if (rewriting || !stored) {
      return;
    }
    rewriting = true;
    Turns turns = live.target.turns();
    turns.await(
        save(record, null),
        false,
        saved -> {
          rewriting = !saved;
          if (!saved) {
            turns.alarm(this::rewriteAgain).ringBy(live.target.now().plus(TRY_AGAIN));
          }
        });
  }

  private void rewriteAgain() {
    rewriting = false;
    rewrite();
  }

  /** No CSeq is used before the store allows it, or a restart could use it again. */
  boolean allows(long sequence) {
    return sequence <= reserved;
  }

  boolean isReserving() {
    return reserving;
  }

  /** Asks the store for a block of CSeqs from this one on, and tells whether it has them. */
  void reserve(long sequence, Consumer<Boolean> then) {
    reserving = true;
    record = record.with(record.dialog().reserving(sequence), record.terms());
    long asked = record.dialog().reservedSequence();
    live.target
        .turns()
        .await(
            save(record, null),
            false,
            saved -> {
              reserving = false;
              reserved = saved ? asked : reserved;
              then.accept(saved);
            });
  }

  void close() {
    if (stored) {
      live.target.checkpoints().remove(record.key());
      // What it was last sent leaves the Target's record too.
      live.target.checkpoints().lags();
      stored = false;
    }
  }

  private CompletionStage<Boolean> save(Subscription next, @Nullable Terms refreshed) {
    if (!stored) {
      return CompletableFuture.completedFuture(true);
    }
    revision++;
    Progress progress =
        live.hasProgress() ? live.course().saved(revision, refreshed, refreshed != null) : null;
    return live.target.checkpoints().save(new SubscriptionRecord(next, progress));
  }
}
