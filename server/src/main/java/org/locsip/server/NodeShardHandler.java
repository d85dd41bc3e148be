package org.locsip.server;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.enabler.ChargingOutbox;
import org.locsip.notifier.feed.Feeds;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.locationuri.LocationUriShards;
import org.locsip.notifier.model.DocumentChange;
import org.locsip.notifier.model.FencesChange;
import org.locsip.notifier.model.LocationUriMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.QuotaMessage;
import org.locsip.notifier.model.Relayed;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.rls.Lists;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.notifier.xcapdiff.DiffNotifier;
import org.locsip.server.setup.FencesSetup;
import org.locsip.xcap.DocumentChanged;

/**
 * Passes the cluster's calls to the modules on this node: shards to load or release, and messages.
 */
final class NodeShardHandler implements ShardHandler {
  private static final Duration REBALANCE_GAP = Duration.ofSeconds(2);

  private final ChargingOutbox outbox;
  private final Notifier notifier;
  private final Lists lists;
  private final Feeds feeds;
  private final LocationUriShards locationUris;
  private final @Nullable DiffNotifier xcapDiff;
  private final XcapClients xcap;
  private final SipListener sip;
  private final NodeInspector inspector;
  private final FencesSetup fences;
  private final TrackerFixes trackers;
  private final PersonQueries people;
  private final Clock clock;

  /** Lists and feeds come after the notifier, as their members are its subscriptions. */
  private final List<ShardState> modules;

  private @Nullable Instant lastRestore;

  NodeShardHandler(
      ChargingOutbox outbox,
      Notifier notifier,
      Lists lists,
      Feeds feeds,
      LocationUriShards locationUris,
      @Nullable DiffNotifier xcapDiff,
      XcapClients xcap,
      SipListener sip,
      NodeInspector inspector,
      FencesSetup fences,
      TrackerFixes trackers,
      PersonQueries people,
      Clock clock) {
    this.outbox = outbox;
    this.notifier = notifier;
    this.lists = lists;
    this.feeds = feeds;
    this.locationUris = locationUris;
    this.xcapDiff = xcapDiff;
    this.xcap = xcap;
    this.sip = sip;
    this.inspector = inspector;
    this.fences = fences;
    this.trackers = trackers;
    this.people = people;
    this.clock = clock;
    modules =
        xcapDiff == null
            ? List.of(notifier, lists, feeds, locationUris)
            : List.of(notifier, lists, feeds, locationUris, xcapDiff);
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    if (beginsRebalance()) {
      // This node may have been cut off while documents changed.
      revalidateAll();
    }
    notifier.withdraw(trackers.revokedSources());
    List<Stored> valid = trackers.withoutRevoked(outbox.restore(people.withoutErased(records)));
    sip.agent.restore(valid);
    return inOrder(module -> module.restore(shard, valid));
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    sip.agent.release(shard);
    return inOrder(module -> module.release(shard)).thenRun(() -> outbox.release(shard));
  }

  @Override
  public CompletionStage<Message> receive(Message message) {
    if (message instanceof Relayed request) {
      return sip.container.serve(request.bytes()).thenApply(Relayed::new);
    } else if (message instanceof QuotaMessage quota) {
      return CompletableFuture.completedFuture(sip.agent.receive(quota));
    } else if (message instanceof FencesChange) {
      return fences.reload();
    } else if (message instanceof LocationUriMessage about) {
      return locationUris.receive(about);
    } else if (Feeds.takes(message)) {
      return feeds.receive(message);
    } else if (message instanceof NodeQuery.AboutPerson query) {
      return people.answer(query).thenApply(answer -> answer);
    } else if (message instanceof NodeQuery query) {
      // A search passes over all Targets, which is too long for the cluster's thread.
      return CompletableFuture.supplyAsync(() -> inspector.answer(query));
    }
    return message instanceof DocumentChange changed
        ? documentChanged(changed)
        : notifier.receive(message);
  }

  /**
   * Shards arrive in groups. The first group is the start, when nothing is cached that could be
   * stale.
   */
  private synchronized boolean beginsRebalance() {
    Instant before = lastRestore;
    lastRestore = clock.instant();
    return before != null && lastRestore.isAfter(before.plus(REBALANCE_GAP));
  }

  private CompletionStage<Message> documentChanged(DocumentChange changed) {
    DocumentChanged change =
        new DocumentChanged(
            changed.auid(),
            changed.owner(),
            changed.name(),
            changed.previousEtag(),
            changed.newEtag());
    xcap.rules().forget(change.owner());
    xcap.lists().changed(change);
    return notifier
        .rulesChanged(change.owner())
        .thenApply(
            safe -> {
              lists.listsChanged(change.owner());
              feeds.documentsChanged(change.owner());
              if (xcapDiff != null) {
                xcapDiff.documentChanged(
                    new DocumentId(change.auid(), change.owner(), change.name()));
              }
              return Message.DONE;
            });
  }

  private void revalidateAll() {
    xcap.rules().forgetAll();
    xcap.lists().forgetAll();
    notifier.revalidateAll();
    lists.revalidateAll();
    feeds.revalidateAll();
    if (xcapDiff != null) {
      xcapDiff.revalidateAll();
    }
  }

  private CompletionStage<Void> inOrder(Function<ShardState, CompletionStage<Void>> step) {
    CompletionStage<Void> all = CompletableFuture.completedFuture(null);
    for (ShardState module : modules) {
      all = all.thenCompose(done -> step.apply(module));
    }
    return all;
  }
}
