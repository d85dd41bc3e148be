package org.locsip.notifier.model;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.filters.FenceCrossing;

/**
 * What identifies a notification that a trigger caused. A repeat has the same number.
 *
 * @param number counts from 1 for each Target of a subscription
 * @param gap how many events were lost just before this one
 * @param crossings in the order in which they happened
 */
public record Event(long number, long gap, List<FenceCrossing> crossings) {

  /** An even number, so that what is left of a fence's crossings still alternates. */
  private static final int MAX_MERGED_FOR_A_FENCE = 8;

  public Event {
    crossings = List.copyOf(crossings);
  }

  /** The crossings of two events that become one. A fence loses its oldest visits, if any. */
  public static List<FenceCrossing> merge(List<FenceCrossing> earlier, List<FenceCrossing> later) {
    List<FenceCrossing> all = new ArrayList<>(earlier);
    all.addAll(later);
    Map<String, Integer> excess = new HashMap<>();
    all.forEach(crossing -> excess.merge(crossing.fence(), 1, Integer::sum));
    excess.replaceAll((fence, count) -> count + count % 2 - MAX_MERGED_FOR_A_FENCE);
    all.removeIf(crossing -> excess.merge(crossing.fence(), -1, Integer::sum) >= 0);
    return all;
  }
}
