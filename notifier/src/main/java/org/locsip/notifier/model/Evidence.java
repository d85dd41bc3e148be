package org.locsip.notifier.model;

import java.util.List;

/**
 * What a Target needs to confirm an event that it has handed to a feed. No watcher is shown it.
 *
 * @param subscription the number of the member's subscription that made it
 * @param number its own in that subscription; 0 for a plain update
 * @param views those that it reveals something of
 */
public record Evidence(long subscription, long number, List<View> views) {
  /** For what the feed itself says, which nobody need confirm. */
  public static final Evidence NONE = new Evidence(0, 0, List.of());

  public Evidence {
    views = List.copyOf(views);
  }

  /** Whether this is that event again, or an earlier one. */
  public boolean repeats(Evidence last) {
    return number > 0 && subscription == last.subscription && number <= last.number;
  }
}
