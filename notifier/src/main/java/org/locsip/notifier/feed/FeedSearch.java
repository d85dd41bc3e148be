package org.locsip.notifier.feed;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Side;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Region;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.enabler.Charge;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.targets.NotifierContext;

/**
 * Finds a feed's Targets in an area, by asking each shard for those of its own that may be there.
 */
final class FeedSearch {
  private FeedSearch() {}

  /** On the feed's thread. A search is audited, and charged as one delivery. */
  static void serve(
      NotifierContext context, FeedRecord feed, FeedMessage.Search asked, Consumer<Message> reply) {
    context
        .audit()
        .accept(
            new AuditEvent(feed.name(), feed.watcher(), AuditEvent.Verdict.SEARCHED, List.of()));
    Charges charges = context.charges(feed);
    if (charges == null) {
      run(context.cluster(), feed, asked).thenAccept(reply);
      return;
    }
    Executor thread = task -> context.scheduler().run(feed.key().home(), task);
    Consumer<Consumer<Outcome>> whenPaid =
        paid ->
            thread.execute(
                () -> {
                  Charge charge = charges.record(Chargeable.Kind.DELIVERY, Duration.ZERO);
                  charge
                      .storeAlone()
                      .thenCompose(stored -> run(context.cluster(), feed, asked))
                      .exceptionally(failure -> Refused.NOT_STORED)
                      .thenAcceptAsync(
                          answer -> {
                            charge.settle(answer instanceof FeedMessage.Found);
                            if (answer instanceof Refused refused) {
                              paid.accept(refused); // That refunds it.
                            } else {
                              reply.accept(answer);
                            }
                          },
                          thread);
                });
    charges.whenPaid(Chargeable.Kind.DELIVERY, Duration.ZERO, reply::accept, whenPaid);
  }

  /** A shard that does not answer fails the search, as a part would look like the whole. */
  private static CompletionStage<Message> run(
      Cluster cluster, FeedRecord feed, FeedMessage.Search asked) {
    Shape shape = asked.area().shape();
    Position centre = Geodesy.centroid(shape);
    double metres = Uncertainty.horizontal(shape).orElse(0);
    Region fence;
    try {
      fence = asked.area().isFence() ? Region.of(shape) : null;
    } catch (InvalidDocumentException e) {
      return CompletableFuture.completedFuture(Refused.unacceptable(e));
    }
    int limit = fence == null ? asked.limit() : Integer.MAX_VALUE;
    List<CompletableFuture<Message>> answers =
        IntStream.range(0, Shards.COUNT)
            .mapToObj(
                shard ->
                    cluster
                        .ask(
                            shard,
                            new TargetMessage.FindMembers(
                                shard, feed.dialog().id(), centre, metres, limit))
                        .exceptionally(failure -> Refused.MOVED)
                        .toCompletableFuture())
            .toList();
    return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
        .thenApplyAsync(done -> merge(answers, fence, asked.limit()));
  }

  private static Message merge(
      List<CompletableFuture<Message>> answers, @Nullable Region fence, int limit) {
    List<FeedMessage.Match> all = new ArrayList<>();
    for (CompletableFuture<Message> answer : answers) {
      if (!(answer.join() instanceof FeedMessage.Found found)) {
        return Refused.MOVED;
      }
      all.addAll(found.matches());
    }
    return new FeedMessage.Found(
        all.stream()
            .sorted(Comparator.comparingDouble(FeedMessage.Match::metres))
            .filter(match -> fence == null || Side.of(match.location(), fence) == Side.INSIDE)
            .limit(limit)
            .toList());
  }
}
