package org.locsip.notifier;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.DialogId;
import org.locsip.notifier.list.ListSubscription;

/** Keeps the records for as long as the process lives. */
final class MemoryStore {
  static final MemoryStore ALL = new MemoryStore();
  private final Map<DialogId, Subscription> subscriptions = new ConcurrentHashMap<>();
  private final Map<DialogId, ListSubscription> lists = new ConcurrentHashMap<>();
  private final Map<UserId, List<Publication>> publications = new ConcurrentHashMap<>();

  public @Nullable Subscription subscription(DialogId dialog) {
    return subscriptions.get(dialog);
  }

  public @Nullable ListSubscription listSubscription(DialogId dialog) {
    return lists.get(dialog);
  }

  public void save(ListSubscription subscription) {
    lists.put(subscription.dialog().id(), subscription);
  }

  public void save(Subscription subscription) {
    subscriptions.put(subscription.dialog().id(), subscription);
  }

  public void remove(DialogId dialog) {
    subscriptions.remove(dialog);
    lists.remove(dialog);
  }

  public List<Publication> publications(UserId target) {
    return publications.getOrDefault(target, List.of());
  }

  public void savePublications(UserId target, List<Publication> live) {
    if (live.isEmpty()) {
      publications.remove(target);
    } else {
      publications.put(target, List.copyOf(live));
    }
  }
}
