package org.locsip.notifier.model;

/** An event in the middle of a long queue. It waits in a record of its own, and not on the heap. */
public sealed interface StoredEvent extends Stored {

  /** The key of the record whose queue it belongs to. */
  Key owner();

  /** Counts up within that queue. */
  long slot();

  @Override
  default Key key() {
    return keyOf(owner(), slot());
  }

  static Key keyOf(Key owner, long slot) {
    return new Key(owner.home(), owner.name() + " #" + slot);
  }

  /** Of a subscription to a Target. */
  record Local(Key owner, long slot, Progress.State event) implements StoredEvent {}

  /** Of a list's member that another server serves. */
  record Remote(Key owner, long slot, Instance event) implements StoredEvent {}
}
