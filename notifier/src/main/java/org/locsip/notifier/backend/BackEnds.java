package org.locsip.notifier.backend;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.Scheduler;

/** The back-end subscriptions, by the id that is both their Call-ID and their From tag. */
public final class BackEnds {
  private static final Duration BETWEEN_SWEEPS = Duration.ofMinutes(1);

  private final Scheduler scheduler;
  private final BackEnd.Shared shared;
  private final Map<String, BackEnd> byId = new ConcurrentHashMap<>();

  /** The routes are the operator's, so they are few. */
  private final Map<BackEndRequest.Route, Instant> swept = new HashMap<>();

  public BackEnds(Scheduler scheduler, SubscribeSender sender) {
    this.scheduler = scheduler;
    shared = new BackEnd.Shared(scheduler, sender, byId, this::lostOneAt);
  }

  /** Subscribes. The result must be used, and calls its listener, on that key's thread. */
  public BackEnd open(ShardKey key, BackEndRequest wanted, BackEndListener listener) {
    BackEnd backEnd = new BackEnd(shared, key, wanted, listener);
    backEnd.begin();
    return backEnd;
  }

  /** The same, but in the dialog from before a restart, if there is one that can serve. */
  public BackEnd resume(
      ShardKey key,
      BackEndRequest wanted,
      @Nullable StoredBackEndDialog saved,
      BackEndListener listener) {
    if (saved == null || !wanted.documentTypes().containsAll(saved.documentTypes())) {
      return open(key, wanted, listener);
    }
    BackEnd backEnd = new BackEnd(shared, key, wanted, listener);
    backEnd.resume(saved);
    return backEnd;
  }

  /** A server that has lost one subscription may have lost all: a thousand a second are checked. */
  private void lostOneAt(BackEndRequest.Route route) {
    Instant now = scheduler.now();
    if (!maySweep(route, now)) {
      return;
    }
    long millis = 0;
    for (BackEnd other : byId.values()) {
      if (other.route().equals(route)) {
        scheduler.runAt(now.plusMillis(++millis), other.key, () -> other.revalidate(now));
      }
    }
  }

  private synchronized boolean maySweep(BackEndRequest.Route route, Instant now) {
    Instant last = swept.get(route);
    if (last != null && last.plus(BETWEEN_SWEEPS).isAfter(now)) {
      return false;
    }
    swept.put(route, now);
    return true;
  }

  public int dialogCount() {
    return byId.size();
  }

  /** Whether a SUBSCRIBE with this Call-ID is our own, come back in a loop. */
  public boolean isOurs(String callId) {
    return byId.containsKey(callId);
  }

  /** From any thread: takes a NOTIFY, and gives the status to answer it with. */
  public void receive(String id, ReceivedNotify notify, IntConsumer status) {
    BackEnd backEnd = byId.get(id);
    if (backEnd == null) {
      status.accept(481);
    } else {
      backEnd.receive(id, notify, status);
    }
  }
}
