package org.locsip.notifier.model;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.RegionSide;

/**
 * Why a notification is sent. Watchers read these words.
 *
 * @param causes the constants below, and the names of a filter's triggers
 * @param sides the Target's side of each of the filter's regions
 * @param event null unless a trigger has fired, or a gap is reported
 */
public record Reason(List<String> causes, List<RegionSide> sides, @Nullable Event event) {
  /** It answers a SUBSCRIBE. */
  public static final String SUBSCRIBE = "subscribe";

  /** The document has changed, or shows a location for the first time. */
  public static final String UPDATE = "update";

  /** A fix meets the QoS, which the answer to the SUBSCRIBE did not. */
  public static final String QOS = "qos";

  /** The minimum rate calls for it. */
  public static final String PERIODIC = "periodic";

  /** It is the last. */
  public static final String END = "end";

  private static final Set<String> UNTRIGGERED = Set.of(SUBSCRIBE, UPDATE, QOS, PERIODIC, END);

  public Reason {
    causes = List.copyOf(causes);
    sides = List.copyOf(sides);
  }

  public Reason(List<String> causes, List<RegionSide> sides) {
    this(causes, sides, null);
  }

  public static Reason of(String cause) {
    return new Reason(List.of(cause), List.of());
  }

  /** Any other cause is a filter's, and by itself reveals where the Target has been. */
  public static boolean isTrigger(String cause) {
    return !UNTRIGGERED.contains(cause);
  }

  public boolean isTriggered() {
    return event != null || !UNTRIGGERED.containsAll(causes);
  }

  public Reason withCauses(List<String> others) {
    return new Reason(others, sides, event);
  }

  public Reason with(@Nullable Event other) {
    return new Reason(causes, sides, other);
  }

  public List<FenceCrossing> crossings() {
    return event == null ? List.of() : event.crossings();
  }
}
