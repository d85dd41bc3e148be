package org.locsip.notifier.xcapdiff;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.event.NotifierSubscription;

/** The live xcap-diff subscriptions, under each of their subscriber's identities. Thread-safe. */
final class SubscriberIndex {
  static final int MAX_FOR_A_USER = 32;

  /** A subscription, and the flag by which any thread tells it to read its documents again. */
  record Entry(
      NotifierSubscription<DiffSubscription, DiffSource> subscription, AtomicBoolean stale) {
    /** Only the first change since the last read costs a task. */
    void revalidate() {
      if (!stale.getAndSet(true)) {
        subscription.post(source -> {});
      }
    }
  }

  private final Map<UserId, List<Entry>> byUser = new HashMap<>();

  /** False if its subscriber has too many. */
  synchronized boolean add(Entry entry) {
    for (UserId user : entry.subscription().record().watcher().identities()) {
      if (byUser.getOrDefault(user, List.of()).size() >= MAX_FOR_A_USER) {
        return false;
      }
    }
    restore(entry);
    return true;
  }

  /** One that was accepted before stays, whatever the limit. */
  synchronized void restore(Entry entry) {
    for (UserId user : entry.subscription().record().watcher().identities()) {
      byUser.computeIfAbsent(user, first -> new ArrayList<>(1)).add(entry);
    }
  }

  synchronized void remove(NotifierSubscription<DiffSubscription, DiffSource> subscription) {
    for (UserId user : subscription.record().watcher().identities()) {
      List<Entry> all = byUser.get(user);
      if (all != null
          && all.removeIf(it -> it.subscription().equals(subscription))
          && all.isEmpty()) {
        byUser.remove(user);
      }
    }
  }

  synchronized List<Entry> all() {
    return byUser.values().stream().flatMap(List::stream).distinct().toList();
  }

  synchronized List<Entry> of(UserId user) {
    return List.copyOf(byUser.getOrDefault(user, List.of()));
  }
}
