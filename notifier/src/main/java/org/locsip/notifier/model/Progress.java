package org.locsip.notifier.model;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.FilterState;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;

/**
 * How far one subscription has followed its Target.
 *
 * @param revision counts the writes of the subscription's own record
 * @param owesNotify whether a SUBSCRIBE has yet to get its NOTIFY
 * @param evaluated the last view that went through the pipeline
 * @param others what it sees of the other Targets in its filter
 * @param decision null in a record that was stored without one
 */
public record Progress(
    long subscription,
    long revision,
    boolean owesNotify,
    View evaluated,
    Baseline baseline,
    Backlog backlog,
    Map<UserId, Fix> others,
    @Nullable LastDecision decision) {

  /** Of a subscription that remembers nothing but its queue's numbers, and owes a NOTIFY. */
  public static Progress blank(long subscription, QueueState queue) {
    Baseline none =
        new Baseline(
            FilterState.INITIAL, null, null, LocationContent.UNKNOWN, false, null, Map.of());
    return new Progress(
        subscription,
        1,
        true,
        View.NOTHING,
        none,
        new Backlog(null, List.of(), null, queue),
        Map.of(),
        null);
  }

  /**
   * What the next fix is compared with.
   *
   * @param evidence the views that the filter's state comes from, unless the watcher has that state
   */
  public record Baseline(
      FilterState state,
      @Nullable Fix previous,
      @Nullable Fix lastSent,
      LocationContent shown,
      boolean owesBetterFix,
      @Nullable Instant wakeAt,
      Map<String, View> evidence) {}

  /**
   * The last state that the watcher acknowledged, and those that it has yet to.
   *
   * @param waiting without those that have records of their own
   */
  public record Backlog(
      @Nullable State acknowledged, List<State> waiting, @Nullable Pace pace, QueueState queue) {}

  /**
   * A state that calls, or called, for a NOTIFY.
   *
   * @param evidence the earlier views that some of its reasons come from
   * @param number that of its event, or 0
   */
  public record State(
      View view,
      LocationContent content,
      FilterState filterState,
      @Nullable Fix lastSent,
      List<String> reasons,
      Map<String, View> evidence,
      long number,
      List<FenceCrossing> crossings) {}
}
