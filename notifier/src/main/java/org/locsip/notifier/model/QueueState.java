package org.locsip.notifier.model;

/**
 * What is stored of a queue of events, apart from the events themselves.
 *
 * @param last the highest event number that has been given out
 * @param delivered the highest that the subscriber has taken
 * @param committed the highest that may have left the server
 * @param front how many of the states that are stored beside this come before the slots
 */
public record QueueState(long last, long delivered, long committed, int front, Slots slots) {

  public static final QueueState UNUSED = new QueueState(0, 0, 0, 0, Slots.NONE);

  /** For a queue whose numbers have been lost: the next is above that one, and follows a gap. */
  public static QueueState skippedTo(long number) {
    return new QueueState(number, number - 1, number, 0, Slots.NONE);
  }

  /**
   * The queue's {@link StoredEvent}s, from {@code first} up to and without {@code end}.
   *
   * @param firstCurrent those before it were stored under an earlier filter
   */
  public record Slots(long first, long end, long firstCurrent) {
    public static final Slots NONE = new Slots(0, 0, 0);
  }
}
