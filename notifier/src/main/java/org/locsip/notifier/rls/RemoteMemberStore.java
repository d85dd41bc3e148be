package org.locsip.notifier.rls;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.StoredBackEndDialog;
import org.locsip.notifier.event.EventQueue;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.Scheduler;

/**
 * Keeps a {@link RemoteMemberRecord} up to date. The other server's last event number is in the
 * same write as that event, so that after a crash a repeat is neither lost nor passed on twice.
 */
final class RemoteMemberStore {
  private static final Duration RETRY = Duration.ofSeconds(3);
  private static final CompletionStage<Void> DONE = CompletableFuture.completedStage(null);

  /** An event whose NOTIFY is answered once it is stored, with the other server's number. */
  private record Arriving(Instance event, long number) {}

  private final RetryingStore store;
  private final Scheduler scheduler;
  private final RemoteBacklog backlog;
  private final RemoteGrant grant;

  /** What the store was last given. Null for a fetch, and once the list has let go. */
  private @Nullable RemoteMemberRecord record;

  private CompletionStage<Void> lastWrite = DONE;
  private long instanceId = ThreadLocalRandom.current().nextLong();
  private long remoteNumber;
  private @Nullable Arriving arriving;
  private RemoteMemberRecord.@Nullable Nested nested;

  RemoteMemberStore(ListContext context, RemoteBacklog backlog, RemoteGrant grant) {
    store = context.store();
    scheduler = context.notifier().scheduler();
    this.backlog = backlog;
    this.grant = grant;
  }

  /** From now on it is stored, unless it was restored and so is already. */
  void open(DialogId list, UserId member) {
    if (record == null) {
      record =
          new RemoteMemberRecord(
              list, member, null, List.of(), null, QueueState.UNUSED, 0, 0, null);
    }
  }

  void restore(RemoteMemberRecord saved, Set<Stored.Key> unclaimed) {
    record = saved;
    nested = saved.nested();
    instanceId = saved.instanceId();
    remoteNumber = saved.remoteNumber();
    backlog.restore(saved, store, unclaimed);
    saved.undelivered().forEach(event -> grant.restore(event.body(), saved.grantTag()));
  }

  /** Without {@code forGood}, the records are left to the list's next node. */
  void close(boolean forGood) {
    if (forGood && record != null && !record.isEmpty()) {
      lastWrite = store.remove(record.key());
    }
    record = null;
    backlog.close(forGood);
  }

  void nestIn(RemoteMemberRecord.Nested place) {
    nested = place;
  }

  long instanceId() {
    return instanceId;
  }

  @Nullable StoredBackEndDialog dialog() {
    return record == null ? null : record.dialog();
  }

  // The other server's events

  /** Its numbers start again in each dialog. */
  void restartNumbers() {
    remoteNumber = 0;
  }

  boolean isRepeat(@Nullable Event event) {
    return event != null && event.number() <= remoteNumber;
  }

  /** Stores a crossing. {@link #takeArriving} follows, whether or not that works. */
  CompletionStage<Void> saveArriving(Instance crossing, @Nullable Event numbered) {
    if (numbered != null) {
      // Not again if this write fails, and the event is repeated.
      backlog.addGap(Math.min(numbered.number() - 1 - remoteNumber, Integer.MAX_VALUE));
      remoteNumber = numbered.number() - 1;
    }
    arriving = new Arriving(crossing, numbered == null ? remoteNumber : numbered.number());
    return save();
  }

  @Nullable Instance takeArriving(boolean isAccepted) {
    Arriving taken = arriving;
    arriving = null;
    if (taken != null && isAccepted) {
      remoteNumber = taken.number();
    }
    return taken == null ? null : taken.event();
  }

  // Writes

  /** Tries until it works. */
  void saveThen(ShardKey home, Runnable stored) {
    var unused =
        save()
            .whenComplete(
                (done, failure) -> {
                  if (failure == null) {
                    stored.run();
                  } else {
                    scheduler.runAt(
                        scheduler.now().plus(RETRY), home, () -> saveThen(home, stored));
                  }
                });
  }

  CompletionStage<Void> save() {
    return save(dialog());
  }

  CompletionStage<Void> save(@Nullable StoredBackEndDialog dialog) {
    if (record == null) {
      return DONE;
    }
    EventQueue.Saved<Instance> saved =
        backlog.saved(store, record.key(), arriving == null ? null : arriving.event());
    RemoteMemberRecord next =
        new RemoteMemberRecord(
            record.list(),
            record.member(),
            dialog,
            saved.states(),
            saved.states().isEmpty() ? null : grant.tag(),
            saved.state(),
            arriving == null ? remoteNumber : arriving.number(),
            instanceId,
            nested);
    boolean isStored = next.equals(record) || (next.isEmpty() && record.isEmpty());
    if (!isStored || lastWrite.toCompletableFuture().isCompletedExceptionally()) {
      record = next;
      lastWrite = next.isEmpty() ? store.remove(next.key()) : store.save(next);
      Runnable cleanUp = backlog.cleanUp();
      lastWrite.thenRun(() -> scheduler.run(next.key().home(), cleanUp));
    }
    return lastWrite;
  }
}
