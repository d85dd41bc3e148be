package org.locsip.container.transaction;

/** The state of the application's queue that a new request would join. */
public enum Load {
  LIGHT,
  /** Longer than is of any use. That passes by itself, unless there is a flood. */
  CROWDED,
  /** It stands, and only refusals can shorten it. */
  OVERLOADED
}
