package org.locsip.notifier;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.filters.RegionSide;
import org.locsip.location.Fix;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.View;

/**
 * A state to tell a watcher, and why.
 *
 * @param content what QoS and filter have left of the view
 * @param lastSent the location that distances are measured from once this is sent
 * @param reasons none if this state alone calls for no NOTIFY
 * @param triggered whether a filter fired, so that a later state cannot stand in for this one
 * @param grounds the earlier views that it tells something of: those that fired a trigger that it
 *     tells for an earlier notice, and those that the filter remembered
 */
record Notice(
    View view,
    LocationContent content,
    Filter filter,
    FilterState filterState,
    @Nullable Fix lastSent,
    List<String> reasons,
    boolean triggered,
    Map<String, View> grounds) {

  Notice {
    reasons = List.copyOf(reasons);
    grounds = Map.copyOf(grounds);
  }

  /** RFC 6446 5.2: what answers a SUBSCRIBE, or ends the subscription, is never held back. */
  boolean isOwed() {
    return reasons.contains(Reason.SUBSCRIBE) || isLast();
  }

  /** QoS or filter have left nothing of a fix, and nothing calls for telling that. */
  boolean isDiscarded() {
    return reasons.isEmpty() && content.fix() == null && view.content().fix() != null;
  }

  /** Whether it tells something of another Target. */
  boolean tellsOfRange() {
    return reasons.contains("in-range") || reasons.contains("out-of-range");
  }

  boolean isLast() {
    return reasons.contains(Reason.END);
  }

  /** This state, told also for those earlier reasons. */
  Notice alsoFor(List<String> earlier) {
    List<String> all =
        List.of(
            Stream.concat(earlier.stream(), reasons.stream()).distinct().toArray(String[]::new));
    return new Notice(view, content, filter, filterState, lastSent, all, triggered, grounds);
  }

  /** This state in the place of an earlier one, whose triggers it tells too. */
  Notice replacing(Notice earlier) {
    Map<String, View> all = new HashMap<>(grounds);
    earlier.grounds.forEach(
        (name, ground) -> {
          if (!reasons.contains(name)) {
            all.putIfAbsent(name, ground);
          }
        });
    for (String reason : earlier.reasons) {
      if (Reason.isTrigger(reason) && !reasons.contains(reason)) {
        all.put(reason, earlier.grounds.getOrDefault(reason, earlier.view));
      }
    }
    return on(all).alsoFor(earlier.reasons);
  }

  /** Whether every view that it tells something of passes. */
  boolean restsOnlyOn(Predicate<View> granted) {
    return granted.test(view) && grounds.values().stream().allMatch(granted);
  }

  /** Once it has arrived, nothing can be taken back, and the earlier fixes need not be kept. */
  Notice arrived() {
    return grounds.isEmpty() ? this : on(Map.of());
  }

  private Notice on(Map<String, View> others) {
    return new Notice(view, content, filter, filterState, lastSent, reasons, triggered, others);
  }

  /** As it would be under that filter. Whether the subscription ends is found out anew. */
  Progress.State saved(Filter under) {
    List<String> lasting =
        isLast() ? reasons.stream().filter(reason -> !reason.equals(Reason.END)).toList() : reasons;
    return new Progress.State(
        view,
        content,
        under.carriedOver(filter, filterState),
        lastSent,
        lasting,
        triggered,
        grounds);
  }

  static Notice restored(Progress.State saved, Filter filter) {
    return new Notice(
        saved.view(),
        saved.content(),
        filter,
        saved.filterState(),
        saved.lastSent(),
        saved.reasons(),
        saved.triggered(),
        saved.grounds());
  }

  /** Such as {@code moved+exit;home=outside}. Without a location, no side is known. */
  String header() {
    StringBuilder text = new StringBuilder(String.join("+", reasons));
    for (RegionSide region : filter.sides(filterState)) {
      String side =
          view.content().fix() == null
              ? "undecided"
              : region.side().name().toLowerCase(Locale.ROOT);
      text.append(';').append(region.name()).append('=').append(side);
    }
    return text.toString();
  }
}
