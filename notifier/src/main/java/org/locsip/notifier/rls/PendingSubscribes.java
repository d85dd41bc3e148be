package org.locsip.notifier.rls;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.locsip.notifier.enabler.Chargeable.Kind;
import org.locsip.notifier.model.Outcome;

/** A list's SUBSCRIBEs that await their answer, and what is charged for them (LOCSIP 7). */
final class PendingSubscribes {

  private final Lists lists;
  private final Supplier<ListSubscription> record;

  /** One whose answer depends on the members, and the one after it, if they overlap. */
  private final List<Consumer<Outcome>> unanswered = new ArrayList<>(0);

  private boolean owesEnd;

  PendingSubscribes(Lists lists, Supplier<ListSubscription> record, boolean restored) {
    this.lists = lists;
    this.record = record;
    owesEnd = restored;
  }

  boolean isEmpty() {
    return unanswered.isEmpty();
  }

  void addInitial(Consumer<Outcome> reply) {
    boolean lasts = !record.get().isFetch();
    add(
        reply,
        lifetime -> {
          charge(Kind.SUBSCRIPTION, lifetime);
          owesEnd = lasts;
        });
  }

  /** One that ends the subscription is charged as its end. */
  void addRefresh(Consumer<Outcome> reply) {
    add(
        reply,
        lifetime -> {
          if (!lifetime.isZero()) {
            charge(Kind.REFRESH, lifetime);
          }
        });
  }

  private void add(Consumer<Outcome> reply, Consumer<Duration> accepted) {
    unanswered.add(
        reply.andThen(
            outcome -> {
              if (outcome instanceof Outcome.Subscribed subscribed) {
                accepted.accept(subscribed.expires());
              }
            }));
  }

  void accept(boolean suppressed) {
    answer(new Outcome.Subscribed(record.get().terms().lifetime(), suppressed));
  }

  void answer(Outcome outcome) {
    unanswered.forEach(reply -> reply.accept(outcome));
    unanswered.clear();
  }

  /** Once, and only for a subscription that was accepted. */
  void chargeEnd() {
    if (owesEnd) {
      owesEnd = false;
      charge(Kind.END, Duration.ZERO);
    }
  }

  private void charge(Kind kind, Duration expires) {
    ListSubscription list = record.get();
    lists.outside().charge(kind, list.dialog(), list.watcher(), list.subject().uri(), expires);
  }
}
