package org.locsip.notifier.diff;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.DialogId;

/** The live subscriptions, by dialog and under each of their subscriber's identities. */
final class Subscribers {
  static final int MAX_FOR_A_USER = 32;

  private final Map<DialogId, LiveDiff> byDialog = new HashMap<>();
  private final Map<UserId, List<LiveDiff>> byUser = new HashMap<>();

  /** False if its subscriber has too many. */
  synchronized boolean add(LiveDiff live) {
    DiffSubscription record = live.record();
    for (UserId user : record.subscriber().identities()) {
      if (byUser.getOrDefault(user, List.of()).size() >= MAX_FOR_A_USER) {
        return false;
      }
    }
    byDialog.put(record.dialog().id(), live);
    for (UserId user : record.subscriber().identities()) {
      byUser.computeIfAbsent(user, first -> new ArrayList<>(1)).add(live);
    }
    return true;
  }

  synchronized void remove(LiveDiff live) {
    DiffSubscription record = live.record();
    byDialog.remove(record.dialog().id(), live);
    for (UserId user : record.subscriber().identities()) {
      List<LiveDiff> all = byUser.get(user);
      if (all != null && all.remove(live) && all.isEmpty()) {
        byUser.remove(user);
      }
    }
  }

  synchronized @Nullable LiveDiff in(DialogId dialog) {
    return byDialog.get(dialog);
  }

  synchronized List<LiveDiff> of(UserId user) {
    return List.copyOf(byUser.getOrDefault(user, List.of()));
  }
}
