package org.locsip.notifier.xcapdiff;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.Hosted;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.policy.Watcher;

/**
 * The notifier of the xcap-diff event package (RFC 5875). Any thread may call it, and none is made
 * to wait. A request is answered through its {@code reply}, before any NOTIFY that it causes.
 */
public final class DiffNotifier implements ShardState {
  private static final Refused TOO_MANY =
      new Refused(
          Refused.Kind.UNAVAILABLE,
          "over the limit of " + Subscribers.MAX_FOR_A_USER + " xcap-diff subscriptions for a user",
          Duration.ofMinutes(1));

  private final DiffContext outside;
  private final RetryingStore store;
  private final Subscribers subscribers = new Subscribers();
  private final Hosted<LiveDiff> hosted = new Hosted<>();

  public DiffNotifier(DiffContext outside) {
    this.outside = outside;
    store = new RetryingStore(outside.store(), outside.scheduler());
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
            outside.scheduler().now().plus(asked.expires()),
            asked.suppressIfMatch(),
            Map.of(),
            Map.of(),
            true);
    LiveDiff live = new LiveDiff(outside, store, record, !asked.expires().isZero(), this::forget);
    if (!dialog.isEmergency() && outside.scheduler().isOverloaded(record.key().home())) {
      reply.accept(Refused.OVERLOADED);
    } else if (!subscribers.add(live)) {
      reply.accept(TOO_MANY);
    } else if (hosted.add(dialog.id(), live)) {
      // It hears of changes from now on, so none falls between the SUBSCRIBE and the first reading.
      live.start(asked.expires(), reply);
    } else {
      forget(live);
      reply.accept(Refused.MOVED);
    }
  }

  /** A refresh, or with no lifetime the end of the subscription. */
  public void refresh(RefreshRequest refresh, DiffSubscribeRequest asked, Consumer<Outcome> reply) {
    LiveDiff live = hosted.find(refresh.dialog());
    if (live == null) {
      reply.accept(hosted.absenceOf(refresh.dialog()));
    } else {
      live.refresh(refresh, asked, reply);
    }
  }

  /** The record of a live subscription, or null. */
  public @Nullable DiffSubscription find(DialogId dialog) {
    LiveDiff live = hosted.find(dialog);
    return live == null ? null : live.record();
  }

  /** Tells that a document has been created, changed or removed, once that is stored. */
  public void documentChanged(DocumentId document) {
    subscribers.of(document.owner()).forEach(live -> live.documentChanged(document));
  }

  /** For when news of a change may have been lost: every subscription reads its documents again. */
  public void revalidateAll() {
    subscribers.all().forEach(LiveDiff::doubt);
  }

  /** Each one reads its documents again, and tells what has changed meanwhile. */
  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    hosted.open(shard);
    for (Stored record : records) {
      if (record instanceof DiffSubscription stored) {
        LiveDiff live = new LiveDiff(outside, store, stored, true, this::forget);
        if (hosted.add(stored.dialog().id(), live)) {
          subscribers.restore(live);
          live.wake();
        }
      }
    }
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return hosted.release(shard, LiveDiff::release).thenRun(() -> store.release(shard));
  }

  private void forget(LiveDiff live) {
    hosted.remove(live.record().dialog().id(), live);
    subscribers.remove(live);
  }
}
