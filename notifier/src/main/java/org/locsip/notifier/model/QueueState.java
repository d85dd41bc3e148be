package org.locsip.notifier.model;

import java.util.List;

/**
 * What is stored of a queue of events, apart from the events themselves. All are event numbers.
 *
 * @param first that of the oldest event that waits, or 0
 * @param last the highest that has been given out
 * @param delivered the highest that the subscriber has taken
 * @param committed the highest that may have left the server
 * @param pages the ids of the {@link EventPage}s that hold the older events
 */
public record QueueState(long first, long last, long delivered, long committed, List<Long> pages) {

  public static final QueueState UNUSED = new QueueState(0, 0, 0, 0, List.of());

  public QueueState {
    pages = List.copyOf(pages);
  }
}
