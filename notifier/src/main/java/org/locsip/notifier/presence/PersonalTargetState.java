package org.locsip.notifier.presence;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.inspect.Holdings.Kind;
import org.locsip.notifier.inspect.Holdings.Watching;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.notifier.targets.Target;
import org.locsip.notifier.targets.Targets;

/** What Targets hold about a person: fixes, pairs, and subscriptions in either role. */
public final class PersonalTargetState implements PersonalState {
  private final Targets targets;

  public PersonalTargetState(Targets targets) {
    this.targets = targets;
  }

  @Override
  public CompletableFuture<Holdings> holdingsOf(Set<UserId> person) {
    return targets.readAll(target -> holdingsAt(target, person)).thenApply(Holdings::merge);
  }

  private static Stream<Holdings> holdingsAt(Target target, Set<UserId> person) {
    if (!person.contains(target.id())) {
      return subscriptionsTo(target)
          .filter(each -> isWatcher(person, each))
          .map(each -> Holdings.of(List.of(describe(each, person))));
    }
    Stream<Watching> ranges =
        target
            .watches()
            .ofKind(RangeWatch.class)
            .map(each -> new Watching(Kind.RANGE, target.id(), each.watcher(), null));
    Stream<Watching> watchers = subscriptionsTo(target).map(each -> describe(each, person));
    return Stream.of(new Holdings(target.storedFixes(), Stream.concat(watchers, ranges).toList()));
  }

  private static boolean isWatcher(Set<UserId> person, PresenceSubscription subscription) {
    return !Collections.disjoint(person, subscription.engine().record().watcher().identities());
  }

  /** Another watcher's fences are left out, as they are that watcher's places. */
  private static Watching describe(PresenceSubscription subscription, Set<UserId> person) {
    Subscription record = subscription.engine().record();
    NoticeQueue queue = subscription.pipeline().queue();
    List<Holdings.Fence> fences =
        isWatcher(person, subscription)
            ? subscription.pipeline().memory().filter().regions().stream()
                .map(region -> new Holdings.Fence(region.name(), region.shape()))
                .toList()
            : List.of();
    long onHeap =
        Stream.concat(Stream.ofNullable(queue.inFlight()), queue.stream())
            .filter(notice -> notice.number() > 0)
            .count();
    return new Watching(
        Kind.PRESENCE,
        record.target(),
        record.watcher(),
        record.list(),
        record.expires(),
        (int) onHeap + queue.middleSize(),
        fences);
  }

  @Override
  public CompletableFuture<?> erase(Erased erased, boolean graceful) {
    return targets
        .readAll(target -> isConcerned(target, erased) ? Stream.of(target.id()) : Stream.empty())
        .thenCompose(ids -> PersonalState.all(ids.stream().map(id -> erase(id, erased, graceful))));
  }

  private static boolean isConcerned(Target target, Erased erased) {
    return target.isErased(erased)
        || target.namesErased(erased)
        || subscriptionsTo(target).anyMatch(each -> erased.covers(each.engine().record()));
  }

  private CompletableFuture<Void> erase(UserId id, Erased erased, boolean graceful) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    targets.serve(
        id,
        refused -> done.completeExceptionally(new IllegalStateException(refused.cause())),
        target -> {
          subscriptionsTo(target)
              .map(PresenceSubscription::engine)
              .filter(engine -> erased.covers(engine.record()))
              .forEach(engine -> engine.terminateByOperator(graceful));
          if (target.isErased(erased)) {
            target.watches().ofKind(RangeWatch.class).forEach(RangeWatch::withdraw);
          }
          target.erase(erased);
          done.complete(null);
        });
    return done;
  }

  private static Stream<PresenceSubscription> subscriptionsTo(Target target) {
    return target.watches().ofKind(PresenceSubscription.class);
  }
}
