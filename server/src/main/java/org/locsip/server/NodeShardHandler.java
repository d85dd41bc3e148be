package org.locsip.server;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.list.Lists;
import org.locsip.notifier.state.DocumentChange;
import org.locsip.notifier.state.Message;
import org.locsip.notifier.state.Relayed;
import org.locsip.notifier.state.ShardHandler;
import org.locsip.notifier.state.ShardState;
import org.locsip.notifier.state.Stored;
import org.locsip.sip.diff.XcapDiff;
import org.locsip.xcap.DocumentChanged;

/** This node's share of the work: takes shards and messages to the modules that they are for. */
final class NodeShardHandler implements ShardHandler {
  private static final Duration BETWEEN_RUNS = Duration.ofSeconds(2);

  private final Notifier notifier;
  private final Lists lists;
  private final @Nullable XcapDiff xcapDiff;
  private final XcapClients xcap;
  private final SipListener front;
  private final TrackerFixes trackers;
  private final Clock clock;

  /** Lists come after the notifier, as their members are its subscriptions. */
  private final List<ShardState> keepers;

  private @Nullable Instant lastGain;

  NodeShardHandler(
      Notifier notifier,
      Lists lists,
      @Nullable XcapDiff xcapDiff,
      XcapClients xcap,
      SipListener front,
      TrackerFixes trackers,
      Clock clock) {
    this.notifier = notifier;
    this.lists = lists;
    this.xcapDiff = xcapDiff;
    this.xcap = xcap;
    this.front = front;
    this.trackers = trackers;
    this.clock = clock;
    keepers = xcapDiff == null ? List.of(notifier, lists) : List.of(notifier, lists, xcapDiff);
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    if (beginsRebalance()) {
      // This node may have been cut off, or another has died between storing a change and telling
      // it.
      revalidateAll();
    }
    List<Stored> valid = trackers.withoutRevoked(records);
    return inOrder(keeper -> keeper.restore(shard, valid));
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return inOrder(keeper -> keeper.release(shard));
  }

  @Override
  public CompletionStage<Message> receive(Message message) {
    if (message instanceof Relayed request) {
      return front.receive(request);
    }
    return message instanceof DocumentChange news ? edited(news) : notifier.receive(message);
  }

  /** Shards come in runs. The first run is the start, when nothing is known that could be stale. */
  private synchronized boolean beginsRebalance() {
    Instant before = lastGain;
    lastGain = clock.instant();
    return before != null && lastGain.isAfter(before.plus(BETWEEN_RUNS));
  }

  private CompletionStage<Message> edited(DocumentChange news) {
    if (news.equals(DocumentChange.ANYTHING)) {
      revalidateAll();
      return CompletableFuture.completedFuture(Message.DONE);
    }
    DocumentChanged change =
        new DocumentChanged(
            news.auid(), news.owner(), news.name(), news.previousEtag(), news.newEtag());
    xcap.rules().forget(change.owner());
    xcap.lists().changed(change);
    return notifier
        .rulesChanged(change.owner())
        .thenApply(
            safe -> {
              lists.listsChanged(change.owner());
              if (xcapDiff != null) {
                xcapDiff.documentChanged(change);
              }
              return Message.DONE;
            });
  }

  private void revalidateAll() {
    xcap.rules().forgetAll();
    xcap.lists().forgetAll();
    notifier.revalidateAll();
    lists.revalidateAll();
    if (xcapDiff != null) {
      xcapDiff.revalidateAll();
    }
  }

  private CompletionStage<Void> inOrder(Function<ShardState, CompletionStage<Void>> step) {
    CompletionStage<Void> all = CompletableFuture.completedFuture(null);
    for (ShardState keeper : keepers) {
      all = all.thenCompose(done -> step.apply(keeper));
    }
    return all;
  }
}
