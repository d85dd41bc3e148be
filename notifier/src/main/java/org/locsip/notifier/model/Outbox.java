package org.locsip.notifier.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the place of a subscription's record while some of its charging events are not yet in the
 * spool, so that one write stores both.
 *
 * @param record null if the subscription has ended, or was a one-time fetch, and for a delivery
 */
public record Outbox(Key key, @Nullable Stored record, List<Chargeable> events) implements Stored {
  public Outbox {
    events = List.copyOf(events);
  }
}
