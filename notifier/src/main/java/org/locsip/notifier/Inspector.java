package org.locsip.notifier;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.TargetPage;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.notifier.inspect.TargetSearch;
import org.locsip.notifier.inspect.WatcherBacklog;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.presence.InspectionHandler;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.Targets;
import org.locsip.policy.Watcher;

/** The operator's view of the notifier. Any thread may call it, and no call blocks. */
public final class Inspector {
  private static final Comparator<Target> BY_URI = Comparator.comparing(each -> each.id().uri());

  /** A notification that has waited for less is no backlog. */
  public static final Duration USUAL_DELIVERY = Duration.ofSeconds(2);

  private final Targets targets;

  Inspector(Targets targets) {
    this.targets = targets;
  }

  /**
   * Up to {@code limit} of this node's Targets whose URIs hold that text and follow that URI. A
   * Target with two URIs is found by either, and listed under its SIP URI.
   */
  public TargetPage targets(String search, @Nullable String after, int limit) {
    TargetSearch wanted = new TargetSearch(search);
    Queue<Target> first = new PriorityQueue<>(BY_URI.reversed());
    int matches = 0;
    boolean more = false;
    for (Iterator<Target> all = targets.all().iterator(); all.hasNext(); ) {
      Target target = all.next();
      String uri = target.id().uri();
      UserId alias = target.alias();
      boolean found =
          alias == null
              ? wanted.test(target.id())
              : !target.id().isTel() && (wanted.test(target.id()) || wanted.test(alias));
      if (found) {
        matches++;
        if (after == null || uri.compareTo(after) > 0) {
          first.add(target);
          more |= first.size() > limit && first.poll() != null;
        }
      }
    }
    List<TargetPage.Row> rows =
        first.stream()
            .sorted(BY_URI)
            .map(
                each ->
                    new TargetPage.Row(
                        each.id(), each.views().located(), each.subscriptionCount(), each.alias()))
            .toList();
    return new TargetPage(rows, matches, more);
  }

  /** The watchers that are behind at this node's Targets, the oldest first. */
  public CompletionStage<List<WatcherBacklog>> backlogs() {
    Instant before = targets.context().scheduler().now().minus(USUAL_DELIVERY);
    return targets
        .readAll(target -> InspectionHandler.backlogs(target, before))
        .thenApplyAsync(WatcherBacklog::merge);
  }

  public CompletionStage<TargetReport> target(UserId target) {
    return ask(new TargetMessage.Inspect(target), TargetReport.class);
  }

  /** Fails if the Target's rules cannot be fetched. */
  public CompletionStage<Preview> preview(UserId target, Watcher watcher) {
    return ask(new TargetMessage.PreviewView(target, watcher), Preview.class);
  }

  /** Ends a subscription, and tells its watcher so. False if there is no such one. */
  public CompletionStage<Boolean> end(UserId target, String subscriptionId) {
    return ask(new TargetMessage.Terminate(target, subscriptionId), Message.class)
        .thenApply(Message.DONE::equals);
  }

  private <T> CompletionStage<T> ask(TargetMessage message, Class<T> expected) {
    return targets
        .context()
        .cluster()
        .ask(Shards.of(message.key()), message)
        .thenApply(
            answer -> {
              if (answer instanceof Outcome.Refused refused
                  && !refused.equals(Outcome.Refused.NO_SUCH_DIALOG)) {
                throw new IllegalStateException(refused.cause());
              }
              return expected.cast(answer);
            });
  }
}
