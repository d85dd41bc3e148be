package org.locsip.client;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Crossing;
import org.locsip.client.LocationEvent.Dropped;
import org.locsip.client.LocationEvent.Entered;
import org.locsip.client.LocationEvent.Exited;
import org.locsip.client.LocationEvent.Gap;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationEvent.Side;
import org.locsip.client.LocationEvent.Unknown;
import org.locsip.client.LocationEvent.Unreadable;
import org.locsip.client.LocsipEvent.FenceCrossing;
import org.locsip.location.Fix;

/**
 * Follows the numbers of each Target's events, across dialogs, to find repeats and gaps. Crossings
 * are the server's. Only where some may have been missed are the sides compared with the last ones
 * known, which gives at most one crossing of each fence.
 */
final class EventSequence {

  /** Why the sides that are known may lack a crossing. */
  enum Doubt {
    NONE,
    LOST_EVENTS,
    NEW_SUBSCRIPTION
  }

  /**
   * How far one Target's events have been taken. A state file holds these.
   *
   * @param instance that to which the number belongs, or null if it has been lost
   * @param inside the fences that the Target is in, or null before its first readable state
   */
  record Progress(
      @Nullable String instance, long number, @Nullable Set<String> inside, Doubt doubt) {
    Progress lost() {
      return new Progress(null, 0, inside, Doubt.NEW_SUBSCRIPTION);
    }
  }

  /** What a notice gives besides its state. The gap comes before that, and the crossings after. */
  record Step(@Nullable Gap gap, List<Crossing> crossings) {
    static final Step NONE = new Step(null, List.of());
  }

  private final Map<String, Progress> targets;

  EventSequence(Map<String, Progress> saved) {
    targets = new HashMap<>(saved);
  }

  Map<String, Progress> progress() {
    return Map.copyOf(targets);
  }

  /** For a new dialog, whose numbers start again. */
  void restart() {
    targets.replaceAll((target, progress) -> progress.lost());
  }

  /** For a pause, in which the server numbers no events, so that no gap shows what was missed. */
  void doubtAll() {
    targets.replaceAll(
        (target, known) ->
            known.doubt() == Doubt.NONE
                ? new Progress(known.instance(), known.number(), known.inside(), Doubt.LOST_EVENTS)
                : known);
  }

  void keepOnly(Set<String> members) {
    targets.keySet().retainAll(members);
  }

  boolean isRepeat(Notice notice) {
    Progress known = targets.get(notice.target());
    return known != null
        && notice.instance().equals(known.instance())
        && notice.event().number() > 0
        && notice.event().number() <= known.number();
  }

  /**
   * Takes a notice that is no repeat.
   *
   * @param lastFix for crossings that come without a location, as when that was lost during the
   *     hold of a maximum rate
   */
  Step take(Notice notice, @Nullable Fix lastFix) {
    String target = notice.target();
    LocsipEvent event = notice.event();
    LocationEvent state = notice.state();
    boolean readable = state instanceof Located || state instanceof Unknown;
    if (!readable && event.number() == 0) {
      if (state instanceof Dropped) {
        targets.computeIfPresent(target, (unused, progress) -> progress.lost());
      }
      return Step.NONE;
    }
    Progress known =
        targets.getOrDefault(target, new Progress(notice.instance(), 0, null, Doubt.NONE));
    boolean renewed = !notice.instance().equals(known.instance());
    long last = renewed ? 0 : known.number();
    Fix fix = state instanceof Located located ? located.fix() : lastFix;
    long lost = event.number() > last + 1 ? event.number() - last - 1 : event.gap();
    // A crossing cannot be delivered without any fix.
    lost += fix == null && !event.crossings().isEmpty() ? 1 : 0;
    Doubt doubt = lost > 0 || state instanceof Unreadable ? Doubt.LOST_EVENTS : known.doubt();
    doubt = renewed ? Doubt.NEW_SUBSCRIPTION : doubt;

    Map<String, Side> sides =
        state instanceof Located located ? presentSides(located, event) : Map.of();
    List<FenceCrossing> crossings = fix == null ? List.of() : event.crossings();
    if (doubt != Doubt.NONE && known.inside() != null) {
      crossings = withMissed(crossings, known.inside(), sides, doubt);
    }
    boolean allDecided = state instanceof Located && !sides.containsValue(Side.UNDECIDED);
    Set<String> inside = readable ? insideAfter(known.inside(), crossings, sides) : known.inside();
    targets.put(
        target,
        new Progress(
            notice.instance(),
            Math.max(last, event.number()),
            inside,
            allDecided ? Doubt.NONE : doubt));
    return new Step(
        renewed || lost > 0 ? new Gap(target, renewed ? 0 : lost) : null,
        fix == null
            ? List.of()
            : crossings.stream().map(each -> toEvent(target, each, fix)).toList());
  }

  /**
   * A late crossing comes with its fence's side at that time, which says nothing of the present.
   */
  private static Map<String, Side> presentSides(Located located, LocsipEvent event) {
    Map<String, Side> sides = new LinkedHashMap<>(located.sides());
    event.crossings().stream()
        .filter(FenceCrossing::late)
        .forEach(late -> sides.replace(late.fence(), Side.UNDECIDED));
    return sides;
  }

  /** The crossings that lead from the known sides to these ones, and then these. */
  private static List<FenceCrossing> withMissed(
      List<FenceCrossing> reported, Set<String> inside, Map<String, Side> sides, Doubt doubt) {
    List<FenceCrossing> missed = new ArrayList<>();
    List<FenceCrossing> kept = new ArrayList<>(reported);
    sides.forEach(
        (fence, side) -> {
          FenceCrossing first =
              reported.stream()
                  .filter(crossing -> crossing.fence().equals(fence) && !crossing.late())
                  .findFirst()
                  .orElse(null);
          boolean wasInside = first == null ? side == Side.INSIDE : !first.enters();
          if (wasInside == inside.contains(fence) || (first == null && side == Side.UNDECIDED)) {
            return;
          }
          if (first != null && first.enters() && doubt == Doubt.NEW_SUBSCRIPTION) {
            // A new subscription that starts without a location takes the first one for an entry.
            kept.remove(first);
          } else {
            missed.add(new FenceCrossing(fence, wasInside, null, null, false));
          }
        });
    missed.sort(Comparator.comparing(FenceCrossing::enters));
    missed.addAll(kept);
    return missed;
  }

  private static Crossing toEvent(String target, FenceCrossing crossing, Fix fix) {
    Instant time = Objects.requireNonNullElse(crossing.time(), fix.timestamp());
    return crossing.enters()
        ? new Entered(target, crossing.fence(), fix, time, crossing.late())
        : new Exited(
            target,
            crossing.fence(),
            fix,
            time,
            crossing.late(),
            Optional.ofNullable(crossing.stayed()));
  }

  private static Set<String> insideAfter(
      @Nullable Set<String> before, List<FenceCrossing> crossings, Map<String, Side> sides) {
    Map<String, Side> latest = new HashMap<>();
    Objects.requireNonNullElse(before, Set.<String>of())
        .forEach(fence -> latest.put(fence, Side.INSIDE));
    crossings.stream()
        .filter(each -> !each.late())
        .forEach(each -> latest.put(each.fence(), each.enters() ? Side.INSIDE : Side.OUTSIDE));
    sides.forEach(
        (fence, side) ->
            latest.merge(fence, side, (old, now) -> now == Side.UNDECIDED ? old : now));
    latest.values().removeIf(side -> side != Side.INSIDE);
    return Set.copyOf(latest.keySet());
  }
}
