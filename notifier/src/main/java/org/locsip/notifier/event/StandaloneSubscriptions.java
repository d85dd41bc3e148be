package org.locsip.notifier.event;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionData;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.SerialExecutor;

/**
 * The subscriptions of one kind that belong to no Target, such as those to lists. Each has an
 * executor and a timer of its own, in the shard of its dialog's tag. Any thread may call it.
 */
public final class StandaloneSubscriptions<
    R extends SubscriptionData<R> & Stored, S extends EventSource> {
  /** What differs between the kinds. */
  public interface Policy<R extends SubscriptionData<R>, S extends EventSource> {
    NotificationSink sinkFor(R record);

    /** See {@link DurableRecord.Owner#heapBytes}. */
    long heapBytes(R record);

    /** The subscription has stopped on this node. */
    void closed(NotifierSubscription<R, S> subscription);

    /** A task of the subscription has thrown. */
    default void failed(NotifierSubscription<R, S> subscription) {}

    /** Whether its tasks go ahead of the others on its thread. */
    default boolean isUrgent(R record) {
      return false;
    }

    default @Nullable Charges charges(R record) {
      return null;
    }

    /** See {@link SubscriptionHost#trace}. */
    default @Nullable TraceScope trace(R record, List<FeedEvent> events) {
      return null;
    }

    /** See {@link SubscriptionHost#ended}. */
    void ended(R record, EndCause cause);
  }

  private final Scheduler scheduler;
  private final RetryingStore store;
  private final MemoryBudget memory;
  private final double maxRate;
  private final Policy<R, S> policy;
  private final DialogRegistry<NotifierSubscription<R, S>> dialogs = new DialogRegistry<>();

  public StandaloneSubscriptions(
      Scheduler scheduler,
      RetryingStore store,
      MemoryBudget memory,
      double maxRate,
      Policy<R, S> policy) {
    this.scheduler = scheduler;
    this.store = store;
    this.memory = memory;
    this.maxRate = maxRate;
    this.policy = policy;
  }

  /** Makes a subscription, to be {@link #start}ed or {@link #resume}d. */
  public NotifierSubscription<R, S> create(
      R record, DurableRecord.Copy copy, Function<NotifierSubscription<R, S>, S> newSource) {
    return new Host(record, copy, newSource).subscription;
  }

  public void start(
      NotifierSubscription<R, S> subscription, Duration lifetime, Consumer<Outcome> reply) {
    if (register(subscription)) {
      subscription.executor().submit(reply, () -> subscription.start(lifetime, reply));
    } else {
      reply.accept(Refused.MOVED);
    }
  }

  /** Complete once the source has had its first event. */
  public CompletableFuture<Void> resume(
      NotifierSubscription<R, S> subscription, Consumer<S> firstEvent) {
    if (!register(subscription)) {
      return CompletableFuture.completedFuture(null);
    }
    return CompletableFuture.runAsync(
        () -> {
          if (!subscription.state().isFinal()) {
            subscription.resume(true, null);
            subscription.handle(firstEvent);
          }
        },
        subscription.executor());
  }

  private boolean register(NotifierSubscription<R, S> subscription) {
    boolean added = dialogs.add(subscription.record().dialog().id(), subscription);
    if (!added) {
      policy.closed(subscription);
    }
    return added;
  }

  /** See {@link NotifierSubscription#refresh}. */
  public void refresh(
      RefreshRequest refresh,
      Duration lifetime,
      Consumer<Outcome> reply,
      BiConsumer<S, PendingSubscribe> review) {
    NotifierSubscription<R, S> found = dialogs.find(refresh.dialog());
    if (found == null) {
      reply.accept(dialogs.absenceOf(refresh.dialog()));
    } else {
      found.executor().submit(reply, () -> found.refresh(refresh, lifetime, reply, review));
    }
  }

  /** The record of a live subscription, or null. */
  public @Nullable R find(DialogId dialog) {
    NotifierSubscription<R, S> found = dialogs.find(dialog);
    return found == null ? null : found.record();
  }

  public @Nullable NotifierSubscription<R, S> subscription(DialogId dialog) {
    return dialogs.find(dialog);
  }

  public Stream<R> records() {
    return dialogs.all().map(NotifierSubscription::record);
  }

  /** Complete once each live subscription whose record passes the test has had the event. */
  public CompletableFuture<?> visit(Predicate<R> test, Consumer<NotifierSubscription<R, S>> event) {
    return PersonalState.all(
        dialogs
            .all()
            .filter(it -> test.test(it.record()))
            .map(
                it ->
                    CompletableFuture.runAsync(
                        () -> {
                          if (!it.state().isFinal()) {
                            it.handle(source -> event.accept(it));
                          }
                        },
                        it.executor())));
  }

  public int size() {
    return dialogs.size();
  }

  public void open(int shard) {
    dialogs.open(shard);
  }

  /** Complete once each of the shard's subscriptions has stopped. None waits for its write. */
  public CompletionStage<Void> release(int shard) {
    return CompletableFuture.allOf(
            dialogs.release(shard).stream()
                .map(it -> CompletableFuture.runAsync(it::release, it.executor()::executeOutOfTurn))
                .toArray(CompletableFuture<?>[]::new))
        .thenRun(() -> store.release(shard));
  }

  private final class Host implements SubscriptionHost<R>, SerialExecutor.Owner {
    private final SerialExecutor executor;
    private final DeadlineTimer timer;
    private final NotifierSubscription<R, S> subscription;

    Host(R record, DurableRecord.Copy copy, Function<NotifierSubscription<R, S>, S> newSource) {
      executor =
          new SerialExecutor(
              scheduler,
              record.key().home(),
              OverloadThresholds.MAX_SUBSCRIPTION_QUEUE,
              policy.isUrgent(record),
              this);
      timer = executor.timer(() -> {}); // Its work is done by afterTask.
      subscription =
          new NotifierSubscription<>(this, record, copy, policy.sinkFor(record), newSource);
    }

    @Override
    public void afterTask() {
      subscription.wake();
    }

    @Override
    public void taskFailed() {
      policy.failed(subscription);
    }

    @Override
    public SerialExecutor executor() {
      return executor;
    }

    @Override
    public RetryingStore store() {
      return store;
    }

    @Override
    public MemoryBudget memory() {
      return memory;
    }

    @Override
    public long heapBytes(R record) {
      return HeapCost.STANDALONE + HeapCost.ofDialog(record) + policy.heapBytes(record);
    }

    @Override
    public Stored.Key keyOf(R record) {
      return record.key();
    }

    @Override
    public DurableRecord.Write toWrite(R record, boolean proposed) {
      return new DurableRecord.Write(record);
    }

    @Override
    public void wakeBy(@Nullable Instant deadline) {
      timer.fireBy(deadline);
    }

    @Override
    public boolean keepsRecordWhileEnding() {
      return false;
    }

    @Override
    public double maxRate() {
      return maxRate;
    }

    @Override
    public @Nullable Charges charges(R record) {
      return policy.charges(record);
    }

    @Override
    public void ended(R record, EndCause cause) {
      policy.ended(record, cause);
    }

    @Override
    public @Nullable TraceScope trace(R record, List<FeedEvent> events) {
      return policy.trace(record, events);
    }

    @Override
    public void stateChanged(SubscriptionState from, SubscriptionState to) {
      if (to.isFinal()) {
        timer.cancel();
        dialogs.remove(subscription.record().dialog().id(), subscription);
        policy.closed(subscription);
      }
    }
  }
}
