package org.locsip.notifier.feed;

import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.Stored;

/** The events that a feed has taken in one write. It is removed once none of them is left. */
public record FeedSegment(String feed, List<Entry> entries) implements Stored {
  /**
   * One event.
   *
   * @param slot its place in the order of arrival
   * @param since the time from which its retention counts
   */
  public record Entry(long slot, Instant since, FeedEvent event, Evidence evidence) {
    public boolean isErased(Erased erased) {
      return event.target() != null && erased.covers(event.target(), since);
    }

    private Entry asGap() {
      return new Entry(slot, since, FeedEvent.of(FeedEvent.Type.GAP, null, since), Evidence.NONE);
    }
  }

  public FeedSegment {
    entries = List.copyOf(entries);
  }

  /** With a gap in the place of each such entry, since the slots make its key. */
  public FeedSegment without(Predicate<Entry> test) {
    return new FeedSegment(
        feed, entries.stream().map(it -> test.test(it) ? it.asGap() : it).toList());
  }

  @Override
  public Key key() {
    return FeedRecord.keyOf(feed, Long.toString(entries.get(0).slot()));
  }
}
