package org.locsip.notifier.feed;

import java.time.Instant;
import java.util.List;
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
  public record Entry(long slot, Instant since, FeedEvent event, Evidence evidence) {}

  public FeedSegment {
    entries = List.copyOf(entries);
  }

  @Override
  public Key key() {
    return FeedRecord.keyOf(feed, Long.toString(entries.get(0).slot()));
  }
}
