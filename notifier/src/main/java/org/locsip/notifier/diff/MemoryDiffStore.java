package org.locsip.notifier.diff;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.dialog.DialogId;

/** Keeps subscriptions for as long as the process lives. */
public final class MemoryDiffStore implements DiffStore {
  private final Map<DialogId, DiffSubscription> subscriptions = new ConcurrentHashMap<>();

  @Override
  public @Nullable DiffSubscription subscription(DialogId dialog) {
    return subscriptions.get(dialog);
  }

  @Override
  public void save(DiffSubscription subscription) {
    subscriptions.put(subscription.dialog().id(), subscription);
  }

  @Override
  public void remove(DialogId dialog) {
    subscriptions.remove(dialog);
  }
}
