package org.locsip.notifier.model;

/**
 * An event that a later one can be merged with, while both wait to be sent.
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

  /** This state in the place of an earlier event, whose triggers it reports too. */
  E replacing(E earlier);
}
