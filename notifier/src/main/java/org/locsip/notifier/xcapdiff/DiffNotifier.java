package org.locsip.notifier.xcapdiff;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.StandaloneSubscriptions;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.policy.Watcher;

/**
 * The notifier of the xcap-diff event package (RFC 5875). Any thread may call it, and no call
 * blocks. A request is answered through its {@code reply}, before any NOTIFY that it causes.
 */
public final class DiffNotifier implements ShardState, PersonalState {
  private static final Refused TOO_MANY =
      new Refused(
          Refused.Kind.BUSY,
          "over the limit of "
              + SubscriberIndex.MAX_FOR_A_USER
              + " xcap-diff subscriptions for a user",
          Duration.ofMinutes(1));

  private final DiffContext context;
  private final SubscriberIndex subscribers = new SubscriberIndex();
  private final StandaloneSubscriptions<DiffSubscription, DiffSource> subscriptions;

  public DiffNotifier(DiffContext context) {
    this.context = context;
    subscriptions =
        new StandaloneSubscriptions<>(
            context.scheduler(),
            new RetryingStore(context.store(), context.scheduler()),
            context.memory(),
            Double.POSITIVE_INFINITY,
            new DiffPolicy(context, subscribers));
  }

  /** A new subscription, or with no lifetime a one-time fetch. */
  public void subscribe(
      Dialog dialog, Watcher subscriber, DiffSubscribeRequest asked, Consumer<Outcome> reply) {
    if (subscriber.anonymous()) {
      reply.accept(new Refused(Refused.Kind.FORBIDDEN, "an anonymous subscriber has no documents"));
      return;
    }
    if (asked.selections() == null) {
      reply.accept(
          new Refused(Refused.Kind.MALFORMED, "the body must list the XCAP URIs to subscribe to"));
      return;
    }
    DiffSubscription record =
        new DiffSubscription(
            dialog,
            subscriber,
            asked.selections(),
            context.scheduler().now().plus(asked.expires()),
            asked.suppressIfMatch(),
            Map.of(),
            Map.of(),
            true);
    SubscriberIndex.Entry entry =
        create(
            record,
            asked.expires().isZero() ? DurableRecord.Copy.NEVER : DurableRecord.Copy.NOT_YET);
    if (!dialog.isEmergency() && context.scheduler().isOverloaded(record.key().home())) {
      reply.accept(Refused.OVERLOADED);
    } else if (subscribers.add(entry)) {
      // It learns of changes from now on, so none falls between the SUBSCRIBE and the first read.
      subscriptions.start(entry.subscription(), asked.expires(), reply);
    } else {
      reply.accept(TOO_MANY);
    }
  }

  /** A refresh, or with no lifetime the end of the subscription. */
  public void refresh(RefreshRequest refresh, DiffSubscribeRequest asked, Consumer<Outcome> reply) {
    subscriptions.refresh(
        refresh, asked.expires(), reply, (source, request) -> source.refresh(asked, request));
  }

  /** The record of a live subscription, or null. */
  public @Nullable DiffSubscription find(DialogId dialog) {
    return subscriptions.find(dialog);
  }

  /** Call it once the creation, change or removal of a document is stored. */
  public void documentChanged(DocumentId document) {
    for (SubscriberIndex.Entry entry : subscribers.of(document.owner())) {
      if (entry.subscription().record().selections().stream().anyMatch(it -> it.covers(document))) {
        entry.revalidate();
      }
    }
  }

  /** For when word of a change may have been lost: every subscription reads its documents again. */
  public void revalidateAll() {
    subscribers.all().forEach(SubscriberIndex.Entry::revalidate);
  }

  /** Each one reads its documents again, and reports what has changed meanwhile. */
  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    subscriptions.open(shard);
    for (Stored record : records) {
      if (record instanceof DiffSubscription stored) {
        SubscriberIndex.Entry entry = create(stored, DurableRecord.Copy.PRESENT);
        subscribers.restore(entry);
        var unused = subscriptions.resume(entry.subscription(), source -> {});
      }
    }
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return subscriptions.release(shard);
  }

  @Override
  public CompletableFuture<Holdings> holdingsOf(Set<UserId> person) {
    return CompletableFuture.completedFuture(
        Holdings.of(
            subscriptions
                .records()
                .filter(it -> !Collections.disjoint(person, it.watcher().identities()))
                .map(
                    it ->
                        new Holdings.Watching(
                            Holdings.Kind.XCAP_DIFF, null, it.watcher(), it.expires()))
                .toList()));
  }

  @Override
  public CompletableFuture<?> erase(Erased erased, boolean graceful) {
    return subscriptions.visit(
        record -> record.isErased(erased),
        subscription -> subscription.terminateByOperator(graceful));
  }

  private SubscriberIndex.Entry create(DiffSubscription record, DurableRecord.Copy copy) {
    AtomicBoolean stale = new AtomicBoolean(true);
    return new SubscriberIndex.Entry(
        subscriptions.create(record, copy, it -> new DiffSource(it, context, stale)), stale);
  }

  private record DiffPolicy(DiffContext context, SubscriberIndex subscribers)
      implements StandaloneSubscriptions.Policy<DiffSubscription, DiffSource> {
    @Override
    public NotificationSink sinkFor(DiffSubscription record) {
      return context.sink();
    }

    @Override
    public long heapBytes(DiffSubscription record) {
      return record.heapBytes();
    }

    @Override
    public void ended(DiffSubscription record, EndCause cause) {
      context.onEnded().accept(record.watcher(), cause);
    }

    @Override
    public void closed(NotifierSubscription<DiffSubscription, DiffSource> subscription) {
      subscribers.remove(subscription);
    }

    /** One that went on after a fault could miss a change unnoticed. */
    @Override
    public void failed(NotifierSubscription<DiffSubscription, DiffSource> subscription) {
      subscription.finish(EndCause.FAILURE);
    }
  }
}
