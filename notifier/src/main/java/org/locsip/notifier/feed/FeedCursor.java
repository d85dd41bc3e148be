package org.locsip.notifier.feed;

import java.util.List;
import org.locsip.notifier.model.Stored;

/**
 * Which of a feed's stored events are left, and what ids they have.
 *
 * @param acknowledged the last id that the application has acknowledged
 * @param numbered the slots of the ids that follow it. One whose event is gone is a gap
 * @param unnumbered the slots before {@code nextSlot} that still wait, as all later ones do
 * @param owesGap whether events were lost that had no id yet
 * @param unmatched each Target, side and fence that was taken back, and not yet its opposite
 * @param lifecycle stays {@link FeedLifecycle#NEW} in a feed without a geofence
 */
public record FeedCursor(
    String feed,
    long acknowledged,
    List<Long> numbered,
    List<Long> unnumbered,
    long nextSlot,
    boolean owesGap,
    List<String> unmatched,
    FeedLifecycle lifecycle)
    implements Stored {

  /** After a repair has dropped its events. */
  public FeedCursor withGap() {
    return new FeedCursor(
        feed, acknowledged, numbered, unnumbered, nextSlot, true, unmatched, lifecycle);
  }

  @Override
  public Key key() {
    return keyOf(feed);
  }

  static Key keyOf(String feed) {
    return FeedRecord.keyOf(feed, "cursor");
  }
}
