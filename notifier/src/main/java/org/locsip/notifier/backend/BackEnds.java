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

  final Scheduler scheduler;
  final SubscribeSender sender;
  final Map<String, BackEnd> byId = new ConcurrentHashMap<>();

  /** The routes are the operator's, so they are few. */
  private final Map<BackEndRequest.Route, Instant> swept = new HashMap<>();

  public BackEnds(Scheduler scheduler, SubscribeSender sender) {
    this.scheduler = scheduler;
    this.sender = sender;
  }

  /** Subscribes. The result must be used, and calls its listener, on that user's thread. */
  public BackEnd open(ShardKey thread, BackEndRequest interest, BackEndListener listener) {
    BackEnd backEnd = new BackEnd(this, thread, interest, listener);
    backEnd.begin();
    return backEnd;
  }

  /** The same, but in the dialog from before a restart, if there is one that can serve. */
  public BackEnd resume(
      ShardKey thread,
      BackEndRequest interest,
      @Nullable StoredBackEndDialog kept,
      BackEndListener listener) {
    if (kept == null || !interest.documentTypes().containsAll(kept.documentTypes())) {
      return open(thread, interest, listener);
    }
    BackEnd backEnd = new BackEnd(this, thread, interest, listener);
    backEnd.resume(kept);
    return backEnd;
  }

  /** A server that has lost one subscription may have lost all: a thousand a second are checked. */
  void lostOneAt(BackEndRequest.Route route) {
    Instant now = scheduler.now();
    if (!maySweep(route, now)) {
      return;
    }
    long millis = 0;
    for (BackEnd other : byId.values()) {
      if (other.route().equals(route)) {
        scheduler.runAt(now.plusMillis(++millis), other.thread, () -> other.doubt(now));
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
  public void receive(String id, ReceivedNotify report, IntConsumer status) {
    BackEnd backEnd = byId.get(id);
    if (backEnd == null) {
      status.accept(481);
    } else {
      backEnd.receive(id, report, status);
    }
  }
}
