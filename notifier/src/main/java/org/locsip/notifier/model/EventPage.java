package org.locsip.notifier.model;

import java.util.List;

/** Some waiting events of a long queue, in a record of their own that is written once. */
public sealed interface EventPage extends Stored {

  /** The key of the record whose queue it belongs to. */
  Key owner();

  long id();

  @Override
  default Key key() {
    return keyOf(owner(), id());
  }

  static Key keyOf(Key owner, long id) {
    return new Key(owner.home(), owner.name() + " #" + Long.toHexString(id));
  }

  /** Of a subscription to a Target. */
  record Local(Key owner, long id, List<Progress.State> events) implements EventPage {}

  /** Of a list's member that another server serves. */
  record Remote(Key owner, long id, List<Instance> events) implements EventPage {}
}
