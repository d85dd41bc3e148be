package org.locsip.notifier.xcapdiff;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.location.identity.UserId;

/** The live subscriptions, under each of their subscriber's identities. */
final class Subscribers {
  static final int MAX_FOR_A_USER = 32;

  private final Map<UserId, List<LiveDiff>> byUser = new HashMap<>();

  /** False if its subscriber has too many. */
  synchronized boolean add(LiveDiff live) {
    for (UserId user : live.record().subscriber().identities()) {
      if (byUser.getOrDefault(user, List.of()).size() >= MAX_FOR_A_USER) {
        return false;
      }
    }
    restore(live);
    return true;
  }

  /** One that was accepted before stays, whatever the limit. */
  synchronized void restore(LiveDiff live) {
    for (UserId user : live.record().subscriber().identities()) {
      byUser.computeIfAbsent(user, first -> new ArrayList<>(1)).add(live);
    }
  }

  synchronized void remove(LiveDiff live) {
    for (UserId user : live.record().subscriber().identities()) {
      List<LiveDiff> all = byUser.get(user);
      if (all != null && all.remove(live) && all.isEmpty()) {
        byUser.remove(user);
      }
    }
  }

  synchronized List<LiveDiff> all() {
    return byUser.values().stream().flatMap(List::stream).distinct().toList();
  }

  synchronized List<LiveDiff> of(UserId user) {
    return List.copyOf(byUser.getOrDefault(user, List.of()));
  }
}
