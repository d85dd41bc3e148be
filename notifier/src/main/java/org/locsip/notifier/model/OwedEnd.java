package org.locsip.notifier.model;

/**
 * The charging event for a subscription's end, stored while the subscription lives. A full disk
 * takes only removals, so after a crash this may be all that is left to charge the end from.
 *
 * @param end has the subscription's expiry as its time
 */
public record OwedEnd(Key subscription, Chargeable end) implements Stored {
  public static Key keyOf(Key subscription) {
    return new Key(subscription.home(), subscription.name() + " end");
  }

  @Override
  public Key key() {
    return keyOf(subscription);
  }
}
