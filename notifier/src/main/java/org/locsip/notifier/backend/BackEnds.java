package org.locsip.notifier.backend;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.time.Scheduler;

/** The back-end subscriptions, by the id that is both their Call-ID and their From tag. */
public final class BackEnds {
  final Scheduler scheduler;
  final SubscribeSender sender;
  final Map<String, BackEnd> byId = new ConcurrentHashMap<>();

  public BackEnds(Scheduler scheduler, SubscribeSender sender) {
    this.scheduler = scheduler;
    this.sender = sender;
  }

  /** Subscribes. The result must be used, and calls its listener, on that user's thread. */
  public BackEnd open(UserId thread, Interest interest, BackEnd.Listener listener) {
    BackEnd backEnd = new BackEnd(this, thread, interest, listener);
    backEnd.begin();
    return backEnd;
  }

  /** Whether a SUBSCRIBE with this Call-ID is our own, come back in a loop. */
  public boolean isOurs(String callId) {
    return byId.containsKey(callId);
  }

  /** From any thread: takes a NOTIFY, and gives the status to answer it with. */
  public void receive(String id, Report report, IntConsumer status) {
    BackEnd backEnd = byId.get(id);
    if (backEnd == null) {
      status.accept(481);
    } else {
      scheduler.run(backEnd.thread, () -> backEnd.receive(id, report, status));
    }
  }
}
