package org.locsip.notifier.inspect;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Undelivered;
import org.locsip.policy.Watcher;

/**
 * What waits at the Targets for one watcher.
 *
 * @param list the list or feed through which it watches them, if any
 * @param target the one that has waited longest
 * @param subscriptions how many are behind
 */
public record WatcherBacklog(
    Watcher watcher, @Nullable UserId list, UserId target, int subscriptions, Undelivered waiting) {

  private record Key(Watcher watcher, @Nullable UserId list) {}

  /** One for each watcher and list, the oldest first. */
  public static List<WatcherBacklog> merge(Collection<WatcherBacklog> parts) {
    Map<Key, WatcherBacklog> merged = new HashMap<>();
    parts.forEach(it -> merged.merge(new Key(it.watcher, it.list), it, WatcherBacklog::plus));
    return merged.values().stream()
        .sorted(Comparator.comparing(each -> each.waiting.since()))
        .toList();
  }

  private WatcherBacklog plus(WatcherBacklog other) {
    UserId oldest = other.waiting.since().isBefore(waiting.since()) ? other.target : target;
    return new WatcherBacklog(
        watcher, list, oldest, subscriptions + other.subscriptions, waiting.plus(other.waiting));
  }
}
