package org.locsip.notifier;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.SubscriptionRecord;

/** One subscription's record, and the store's copy of it. */
final class Filing {
  private static final CompletionStage<Boolean> NOTHING_TO_STORE =
      CompletableFuture.completedFuture(true);

  private final LiveSubscription live;

  /** Any thread may read it. */
  private volatile Subscription record;

  private long revision;
  private boolean stored;

  /** Whether the store's copy has a progress of its own, and in it fixes. */
  private boolean holdsProgress;

  /** The highest CSeq that the store is known to allow, and whether it is being asked for more. */
  private long reserved;

  private boolean reserving;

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

  /** A one-time fetch is not stored, as nothing can refresh it, unless it is for another node. */
  CompletionStage<Boolean> open() {
    record = record.with(record.dialog().reserving(1), record.terms());
    reserved = record.dialog().reservedSequence();
    stored = !record.terms().isFetch() || isForListElsewhere();
    return saveOnce(record, null);
  }

  /** Such a list outlives this node, and the Target's next node must recall what it was offered. */
  private boolean isForListElsewhere() {
    return record.list() != null
        && live.target.targets().shardOf(ShardKey.of(record.dialog().id())) == null;
  }

  /**
   * After a failed {@link #open}, which may have landed. The removal is tried once, or a full disk
   * would fill the heap with refusals. A member's is left to {@link #close}: its key is used again.
   */
  void disown() {
    if (stored && record.list() == null) {
      live.target.checkpoints().removeOnce(record.key());
      stored = false;
    }
  }

  void reopen(@Nullable Progress saved, boolean hasItsOwn) {
    stored = true;
    holdsProgress = hasItsOwn;
    revision = saved == null ? 1 : saved.revision();
  }

  boolean wasEverStored() {
    return revision > 0;
  }

  /** Stores what a refresh asks for. It takes effect with {@link #agree}. */
  CompletionStage<Boolean> propose(Subscription wanted) {
    return saveOnce(wanted, wanted.terms());
  }

  void agree(Subscription agreed) {
    record = agreed;
  }

  /** A change that nobody waits for. */
  void amend(SubscriptionParameters terms) {
    record = record.with(record.dialog(), terms);
    rewrite();
  }

  /** Puts the record in the place of a refused change, which may yet have reached the disk. */
  void rewrite() {
    var unused = save();
  }

  boolean holdsProgress() {
    return holdsProgress;
  }

  /**
   * The Target's record has this progress now. The copy here would keep its fixes on the disk until
   * the next refresh, long after they have ended.
   */
  void shed(Progress atTarget) {
    if (stored && holdsProgress && !live.storing && atTarget.revision() == revision) {
      holdsProgress = false;
      var unused = live.target.checkpoints().save(new SubscriptionRecord(record, null));
    }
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
            save(),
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

  private CompletionStage<Boolean> save() {
    return stored ? live.target.checkpoints().save(revised(record, null)) : NOTHING_TO_STORE;
  }

  private CompletionStage<Boolean> saveOnce(
      Subscription next, @Nullable SubscriptionParameters refreshed) {
    return stored ? live.target.checkpoints().saveOnce(revised(next, refreshed)) : NOTHING_TO_STORE;
  }

  private SubscriptionRecord revised(
      Subscription next, @Nullable SubscriptionParameters refreshed) {
    revision++;
    Progress progress =
        live.hasProgress() ? live.course().saved(revision, refreshed, refreshed != null) : null;
    holdsProgress |= progress != null;
    return new SubscriptionRecord(next, progress);
  }
}
