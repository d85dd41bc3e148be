package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.location.Fix;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.model.Coalescing;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.HeapCost;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.View;

/**
 * A state to notify a watcher of, and why.
 *
 * @param content what QoS and filter have left of the view
 * @param lastSent the location that distances are measured from once this is sent
 * @param reasons none if this state alone calls for no NOTIFY
 * @param evidence the earlier views that it reveals something of: those that fired a trigger that
 *     it reports for an earlier notice, and those that the filter remembered
 * @param number that of its event, once it is queued; else 0
 */
record Notice(
    View view,
    LocationContent content,
    Filter filter,
    FilterState filterState,
    @Nullable Fix lastSent,
    List<String> reasons,
    List<FenceCrossing> crossings,
    Map<String, View> evidence,
    long number)
    implements Coalescing<Notice> {
  /** A last notice without a location. */
  static final Notice EMPTY_END =
      new Notice(
          View.NOTHING,
          LocationContent.UNKNOWN,
          Filter.NONE,
          FilterState.INITIAL,
          null,
          List.of(Reason.END),
          List.of(),
          Map.of(),
          0);

  /** Starts the name of the evidence for a crossing that an earlier notice found. */
  private static final String CROSSING = "crossing ";

  /** Starts the name of the evidence for a time that a state or a stay reveals. */
  static final String TIME = "time ";

  Notice {
    reasons = List.copyOf(reasons);
    evidence = Map.copyOf(evidence);
  }

  @Override
  public boolean callsForNotification() {
    return !reasons.isEmpty();
  }

  @Override
  public boolean isTriggered() {
    for (String reason : reasons) {
      if (Reason.isTrigger(reason)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public Notice numbered(long next) {
    return next == number ? this : with(reasons, crossings, evidence, next);
  }

  /** Watchers may share a fix, so this errs on the high side. */
  @Override
  public int bytes() {
    Shape shape = view.source() == null ? null : view.source().shape();
    Shape outline = shape instanceof Shape.Prism prism ? prism.base() : shape;
    int bytes = 768 + (outline instanceof Shape.Polygon polygon ? 64 * polygon.vertexCount() : 0);
    bytes += HeapCost.FENCE * (crossings.size() + filterState.collectionFences());
    for (Part attachment : view.content().attachments()) {
      bytes += attachment.content().length;
    }
    return bytes;
  }

  /** RFC 6446 5.2: what answers a SUBSCRIBE, or ends the subscription, is never held back. */
  boolean isMandatory() {
    return reasons.contains(Reason.SUBSCRIBE) || isLast();
  }

  boolean isLast() {
    return reasons.contains(Reason.END);
  }

  /** QoS or filter have left nothing of a fix, and nothing calls for notifying that. */
  boolean isDiscarded() {
    return reasons.isEmpty() && content.fix() == null && view.content().fix() != null;
  }

  boolean revealsOtherTarget() {
    return reasons.contains("in-range") || reasons.contains("out-of-range");
  }

  /** This state, notified also for those reasons, which come first. */
  Notice alsoFor(List<String> earlier) {
    List<String> all =
        reasons.isEmpty() && earlier.size() == 1
            ? earlier
            : List.of(
                Stream.concat(earlier.stream(), reasons.stream())
                    .distinct()
                    .toArray(String[]::new));
    return with(all, crossings, evidence, number);
  }

  /** This state, for no reason. */
  Notice whilePaused() {
    return with(List.of(), List.of(), evidence, 0);
  }

  @Override
  public Notice replacing(Notice earlier) {
    Map<String, View> all = new HashMap<>(evidence);
    earlier.evidence.forEach(
        (name, source) -> {
          if (!reasons.contains(name)) {
            all.putIfAbsent(name, source);
          }
        });
    for (String reason : earlier.reasons) {
      if (Reason.isTrigger(reason) && !reasons.contains(reason)) {
        all.put(reason, earlier.evidence.getOrDefault(reason, earlier.view));
      }
    }
    earlier.crossings.forEach(crossing -> all.putIfAbsent(nameOf(crossing), earlier.view));
    List<FenceCrossing> both = Event.merge(earlier.crossings, crossings);
    Set<String> named = new HashSet<>();
    filterState.times().forEach(time -> named.add(nameOf(time)));
    both.forEach(it -> named.addAll(List.of(nameOf(it), nameOf(it.time()), nameOf(entryTime(it)))));
    all.keySet()
        .removeIf(
            name -> (name.startsWith(CROSSING) || name.startsWith(TIME)) && !named.contains(name));
    return with(reasons, both, all, number).alsoFor(earlier.reasons);
  }

  static String nameOf(FenceCrossing crossing) {
    return CROSSING + crossing.fence() + " " + crossing.time();
  }

  static String nameOf(Instant time) {
    return TIME + time.toEpochMilli();
  }

  /** When the stay that it reports began; without one, its own time. */
  static Instant entryTime(FenceCrossing crossing) {
    return crossing.stayed() == null ? crossing.time() : crossing.time().minus(crossing.stayed());
  }

  /** Whether every view that it reveals something of passes. */
  boolean restsOnlyOn(Predicate<View> granted) {
    return granted.test(view) && evidence.values().stream().allMatch(granted);
  }

  /** The same views, for a feed to have them tested later. */
  Evidence evidenceIn(long subscription) {
    return new Evidence(
        subscription, number, Stream.concat(Stream.of(view), evidence.values().stream()).toList());
  }

  /** Once it has arrived, nothing can be taken back, and the earlier fixes need not be kept. */
  Notice withoutEvidence() {
    return evidence.isEmpty() ? this : with(reasons, crossings, Map.of(), number);
  }

  private Notice with(
      List<String> why, List<FenceCrossing> crossed, Map<String, View> restsOn, long numbered) {
    return new Notice(
        view, content, filter, filterState, lastSent, why, crossed, restsOn, numbered);
  }

  /** Without a location, no side is known. */
  Reason reason(long gap) {
    FilterState shown =
        showsLateCrossing() ? filter.showing(filterState, crossings.get(0)) : filterState;
    return new Reason(
        reasons,
        view.content().fix() != null
            ? filter.sides(shown, crossings)
            : filter.sides(FilterState.INITIAL),
        number == 0 ? null : new Event(number, gap, crossings));
  }

  /** Its state is then the present one, which the filter can go back to, and its fix is not. */
  private boolean showsLateCrossing() {
    Fix shown = view.content().fix();
    return crossings.size() == 1
        && crossings.get(0).late()
        && shown != null
        && shown.timestamp().equals(crossings.get(0).time());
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
        evidence,
        number,
        crossings);
  }

  static Notice restored(Progress.State saved, Filter filter) {
    return restored(saved, filter, saved.filterState());
  }

  private static Notice restored(Progress.State saved, Filter filter, FilterState state) {
    return new Notice(
        saved.view(),
        saved.content(),
        filter,
        state,
        saved.lastSent(),
        saved.reasons(),
        saved.crossings(),
        saved.evidence(),
        saved.number());
  }

  /** For one whose filter has been replaced since it was stored. */
  static Notice restoredWithoutSides(Progress.State saved) {
    return restored(saved, Filter.NONE, FilterState.INITIAL);
  }
}
