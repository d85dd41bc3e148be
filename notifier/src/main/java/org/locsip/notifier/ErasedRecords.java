package org.locsip.notifier;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.feed.FeedRecord;
import org.locsip.notifier.feed.FeedSegment;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.Outbox;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.rls.ListSubscription;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.Store;
import org.locsip.notifier.xcapdiff.DiffSubscription;

/**
 * Keeps an erased person's records from being loaded, after a crash in mid-erasure or from an older
 * backup. What then still holds the name, such as a number's former owner, serves nothing, and goes
 * by {@link org.locsip.notifier.runtime.PersonalState#erase}.
 */
public record ErasedRecords(Store store, Scheduler scheduler) {

  /** A shard's records as they are to be loaded. The store is changed to match. */
  public List<Stored> without(Erased erased, List<Stored> records) {
    List<Stored> kept = new ArrayList<>(records.size());
    for (Stored record : records) {
      Stored rest = without(erased, record);
      if (rest != null) {
        kept.add(rest);
      }
      if (!record.equals(rest)) {
        // Ahead of the shard's own writes, which are on the same thread.
        scheduler.run(record.key().home(), () -> write(record.key(), rest));
      }
    }
    return kept;
  }

  private void write(Stored.Key key, @Nullable Stored record) {
    var unused = record == null ? store.remove(key) : store.save(record);
  }

  private static @Nullable Stored without(Erased erased, Stored record) {
    if (record instanceof TargetRecord target) {
      return erased.covers(target.target(), target.since()) ? null : record;
    } else if (record instanceof SubscriptionRecord saved) {
      return erased.covers(saved.subscription()) ? null : record;
    } else if (record instanceof ListSubscription list) {
      return list.endsWith(erased) ? null : list.without(erased);
    } else if (record instanceof FeedRecord feed) {
      return feed.endsWith(erased) ? null : feed.without(erased);
    } else if (record instanceof DiffSubscription diff) {
      return diff.isErased(erased) ? null : record;
    } else if (record instanceof LocationUri uri) {
      return uri.isErased(erased) ? null : record;
    } else if (record instanceof FeedSegment segment) {
      return segment.without(entry -> entry.isErased(erased));
    } else if (record instanceof Outbox outbox && outbox.record() != null) {
      return new Outbox(outbox.key(), without(erased, outbox.record()), outbox.events());
    }
    return record;
  }
}
