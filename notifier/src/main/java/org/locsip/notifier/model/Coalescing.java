package org.locsip.notifier.model;

/**
 * A state that waits to be notified, and that a later one can be merged with.
 *
 * @param <E> the implementing type
 */
public interface Coalescing<E> {

  /** Whether a filter fired for it, so that a later state cannot stand in for it. */
  boolean isTriggered();

  /** False for a state that calls for no notification, and only updates one that waits. */
  default boolean callsForNotification() {
    return true;
  }

  /** Its number as an {@link Event}, or 0 if it is none. */
  long number();

  E numbered(long number);

  /** This state in the place of an earlier one, whose triggers it reports too. */
  E replacing(E earlier);

  /** Roughly what it takes on the heap. */
  int bytes();
}
