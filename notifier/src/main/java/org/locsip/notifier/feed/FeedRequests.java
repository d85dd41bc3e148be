package org.locsip.notifier.feed;

import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.loadcontrol.MemoryBudget.Demand;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.DeadlineTimer;

/** Turns an application's request for a new or changed feed into its record, or refuses it. */
final class FeedRequests {
  /** Stands for no expiry. */
  private static final Duration FOREVER = Duration.ofDays(50 * 365);

  private final FeedContext context;

  FeedRequests(FeedContext context) {
    this.context = context;
  }

  /** With the Targets of its stored list, if it names one. Empty if there is no such list. */
  CompletionStage<Optional<FeedMessage.Members>> resolve(FeedMessage.Members asked, UserId owner) {
    String list = asked.list();
    return list == null
        ? CompletableFuture.completedFuture(Optional.of(asked))
        : context
            .fetcher()
            .fetch(list, owner)
            .thenApply(found -> found.map(it -> new FeedMessage.Members(it.ids(), list)));
  }

  FeedRecord created(FeedMessage.Create asked, FeedMessage.Members members, Instant now) {
    return new FeedRecord(
        Dialog.ofFeed(FeedRecord.dialogOf(Shards.tagIn(asked.shard()))),
        asked.application(),
        asked.watcher(),
        edited(members, List.of(), List.of()),
        asked.settings(),
        now,
        removalOf(asked.settings(), now),
        List.of());
  }

  FeedRecord changed(
      FeedRecord before,
      FeedMessage.Change asked,
      FeedMessage.@Nullable Members members,
      Instant now) {
    FeedSettings old = before.settings();
    FeedSettings next = Objects.requireNonNullElse(asked.settings(), old);
    boolean membersKeepTheirs =
        next.filter().equals(old.filter())
            && next.qos().equals(old.qos())
            && next.rates().equals(old.rates())
            && Objects.equals(next.expires(), old.expires());
    FeedMessage.Members targets =
        edited(Objects.requireNonNullElse(members, before.members()), asked.add(), asked.remove());
    return new FeedRecord(
        before.dialog(),
        before.application(),
        before.watcher(),
        targets,
        next,
        membersKeepTheirs
            ? before.agreed()
            : DeadlineTimer.later(now, before.agreed().plusNanos(1)),
        membersKeepTheirs ? before.expires() : removalOf(next, now),
        before.droppedAmong(targets));
  }

  private Instant removalOf(FeedSettings settings, Instant now) {
    Instant expires = settings.expires();
    return expires == null ? now.plus(FOREVER) : expires.plus(context.retention());
  }

  private static FeedMessage.Members edited(
      FeedMessage.Members members, List<UserId> add, List<UserId> remove) {
    Set<UserId> targets = new LinkedHashSet<>(members.targets());
    targets.addAll(add);
    remove.forEach(targets::remove);
    return new FeedMessage.Members(List.copyOf(targets), members.list());
  }

  /** Why that feed cannot be changed in that way, or null if it can. */
  static @Nullable Refused faultIn(FeedRecord before, FeedMessage.Change asked, Instant now) {
    FeedMessage.Members members = Objects.requireNonNullElse(asked.members(), before.members());
    if (!before.endsAt().isAfter(now)) {
      return new Refused(Refused.Kind.MALFORMED, "it has expired");
    } else if (asked.replaces() != null && !asked.replaces().equals(before.settings())) {
      return new Refused(Refused.Kind.OUT_OF_ORDER, "another change came between; send it again");
    }
    return members.list() == null || (asked.add().isEmpty() && asked.remove().isEmpty())
        ? null
        : new Refused(Refused.Kind.MALFORMED, "its Targets are those of its stored list");
  }

  /**
   * Why the application cannot have that feed, or null if it can.
   *
   * @param all its present feeds, which may include an earlier form of this one
   */
  @Nullable Refused faultIn(FeedRecord next, List<FeedRecord> all, FeedMessage.Limits limits) {
    List<FeedRecord> others = all.stream().filter(it -> !it.id().equals(next.id())).toList();
    int size = sizeOf(List.of(next));
    int growth = size + sizeOf(others) - sizeOf(all);
    Instant expires = next.settings().expires();
    if (others.size() == all.size() && all.size() >= limits.feeds()) {
      return overLimit(limits.feeds() + " subscriptions for an application");
    } else if (growth > 0 && size > limits.targetsOfOne()) {
      return overLimit(limits.targetsOfOne() + " Targets for a subscription");
    } else if (growth > 0 && size + sizeOf(others) > limits.targets()) {
      return overLimit(limits.targets() + " Targets for an application");
    } else if (expires != null && !expires.isAfter(context.notifier().scheduler().now())) {
      return new Refused(Refused.Kind.MALFORMED, "its expiry is in the past");
    }
    Encryption encryption = context.notifier().enablers().encryption();
    if (encryption != null && encryption.covers(next.watcher())) {
      return Refused.ONLY_ENCRYPTED;
    }
    for (UserId target :
        next.members().list() == null ? next.members().targets() : List.<UserId>of()) {
      if (!context.lists().servesHere(target)) {
        return new Refused(Refused.Kind.MALFORMED, target + " is served by another server");
      }
    }
    // So that it is refused whole, and not accepted with members that cannot start.
    MemoryBudget memory = context.notifier().memory();
    long bytes = (long) growth * (HeapCost.MEMBER + HeapCost.TARGET) / memory.nodes();
    return growth <= 0 || memory.admits(Demand.NEW, bytes) ? null : Refused.MEMORY_FULL;
  }

  private static int sizeOf(List<FeedRecord> feeds) {
    return feeds.stream().mapToInt(feed -> feed.members().targets().size()).sum();
  }

  private static Refused overLimit(String limit) {
    return new Refused(Refused.Kind.OVER_LIMIT, "over the limit of " + limit);
  }
}
