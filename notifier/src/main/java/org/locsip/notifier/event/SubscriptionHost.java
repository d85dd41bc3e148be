package org.locsip.notifier.event;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.runtime.DurableRecord;

/** What a {@link NotifierSubscription} runs on: an executor, a timer and a place in the store. */
public interface SubscriptionHost<R> extends DurableRecord.Owner<R> {
  /** Arranges for an event to be handled by that time. Null asks for nothing. */
  void wakeBy(@Nullable Instant deadline);

  /**
   * If so, the record stays until the last notification is answered, so that a restart still sends
   * what waits. If not, it is removed before the last notification is sent.
   */
  boolean keepsRecordWhileEnding();

  /** The operator's limit, in notifications a second. */
  double maxRate();

  /** Null unless it is charged for (LOCSIP 7). */
  @Nullable Charges charges(R record);

  /** Reports that the server has ended it, to the audit log and the metrics. */
  void ended(R record, EndCause cause);

  /** Null unless its watcher or what it watches is being traced, or a Target of these events. */
  @Nullable TraceScope trace(R record, List<FeedEvent> events);

  /** Comes before the record is removed, and before the source learns of it. */
  void stateChanged(SubscriptionState from, SubscriptionState to);
}
