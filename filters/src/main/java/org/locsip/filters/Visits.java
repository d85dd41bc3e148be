package org.locsip.filters;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;

/**
 * Finds the visits to a filter's regions that {@link Filter#evaluate} cannot see: those between two
 * fixes, and those among late fixes. A visit starts and ends outside, so it changes no state.
 */
public final class Visits {

  /**
   * The entry or the exit of a visit.
   *
   * @param before the index of the last fix before the visit
   * @param entry that of the fix that entered; for a line, of its end
   * @param exit that of the fix that left
   */
  public record Found(FenceCrossing crossing, int before, int entry, int exit) {}

  /** Its times, and the indexes of the last fix before, the first in, and the first after it. */
  private record Visit(Instant from, Instant until, int before, int entry, int exit) {}

  private Visits() {}

  /** The visits on the line from one fix, index 0, to the next. The state is that of the first. */
  public static List<Found> passed(
      Filter filter, FilterState state, FenceCollection collection, Fix from, Fix to) {
    List<Filter.Fence> outside = filter.fences();
    outside.removeIf(fence -> Crossing.sideIn(state.of(fence.index())) != Side.OUTSIDE);
    CollectionCrossing stored = filter.collectionCrossing();
    CollectionCrossing.Sides sides = filter.collectionSides(state);
    if (stored != null && stored.passing() && sides != null) {
      outside.addAll(near(stored, collection, Line.between(from, to, null)));
      outside.removeIf(fence -> fence.index() < 0 && isInside(sides, fence.name()));
    }
    return inOrder(outside, false, fence -> passed(fence, from, to, 1));
  }

  private static boolean isInside(CollectionCrossing.Sides sides, String token) {
    Crossing.SideState known = sides.fences().get(token);
    return known != null && known.side() != Side.OUTSIDE;
  }

  /** The collection's fences that any of these fixes may be in. They have no index. */
  private static List<Filter.Fence> near(
      CollectionCrossing stored, FenceCollection collection, List<Fix> fixes) {
    Map<String, FenceCollection.Fence> near = new TreeMap<>();
    fixes.forEach(fix -> collection.addNear(Estimate.of(fix), near));
    return near.values().stream()
        .map(fence -> new Filter.Fence(-1, fence.token(), stored.on(fence)))
        .toList();
  }

  /** The filter's own regions, and the collection's that a late fix or its lines may be in. */
  private static List<Filter.Fence> nearLateFixes(
      Filter filter, FenceCollection collection, List<@Nullable Fix> track, IntPredicate isLate) {
    List<Filter.Fence> fences = filter.fences();
    CollectionCrossing stored = filter.collectionCrossing();
    if (stored == null || !stored.late()) {
      return fences;
    }
    List<Fix> fixes = new ArrayList<>();
    for (int i = 0; i < track.size(); i++) {
      Fix fix = track.get(i);
      Fix previous = i == 0 ? null : track.get(i - 1);
      if (fix != null && isLate.test(i)) {
        fixes.add(fix);
      }
      if (stored.passing()
          && fix != null
          && previous != null
          && (isLate.test(i - 1) || isLate.test(i))) {
        fixes.addAll(Line.between(previous, fix, null));
      }
    }
    fences.addAll(near(stored, collection, fixes));
    return fences;
  }

  /**
   * The visits whose fixes inside are all late. Any other has been told when its fixes came.
   *
   * @param track in the order of time, with null for a fix that the watcher may not see
   */
  public static List<Found> amongLateFixes(
      Filter filter, FenceCollection collection, List<@Nullable Fix> track, IntPredicate isLate) {
    return inOrder(
        nearLateFixes(filter, collection, track, isLate),
        true,
        fence -> lateVisits(fence, track, isLate));
  }

  /**
   * Whether one of those visits ends only at a fix that is not late, and late ones may be missing
   * before that: the step to it is over twice as long as the one before, or the dwell rests on it.
   */
  public static boolean breakOffInVisit(
      Filter filter, FenceCollection collection, List<@Nullable Fix> track, IntPredicate isLate) {
    for (Filter.Fence fence : nearLateFixes(filter, collection, track, isLate)) {
      for (Visit visit : lateVisits(fence.condition(), track, isLate)) {
        if (visit.entry == visit.exit || isLate.test(visit.exit)) {
          continue;
        }
        Fix last = track.get(visit.exit - 1);
        Fix before = track.get(visit.exit - 2);
        if (last == null
            || before == null
            || last.timestamp().isBefore(visit.from.plus(fence.condition().dwell()))
            || visit.until.isAfter(
                last.timestamp()
                    .plus(
                        Duration.between(before.timestamp(), last.timestamp()).multipliedBy(2)))) {
          return true;
        }
      }
    }
    return false;
  }

  private static List<Visit> lateVisits(
      Crossing fence, List<@Nullable Fix> track, IntPredicate isLate) {
    return !fence.late()
        ? List.of()
        : visitsOn(fence, track, isLate).stream()
            .filter(visit -> isNew(visit, fence, track, isLate))
            .toList();
  }

  /** The crossings of those visits that each condition's direction asks for. */
  private static List<Found> inOrder(
      List<Filter.Fence> fences, boolean late, Function<Crossing, List<Visit>> visits) {
    List<Found> found = new ArrayList<>();
    for (Filter.Fence fence : fences) {
      for (Visit visit : visits.apply(fence.condition())) {

        FenceCrossing entry = new FenceCrossing(fence.name(), true, visit.from, null, late);
        Duration stayed = Duration.between(visit.from, visit.until);
        FenceCrossing exit = new FenceCrossing(fence.name(), false, visit.until, stayed, late);
        if (fence.condition().direction().leadsTo(Side.INSIDE)) {
          found.add(new Found(entry, visit.before, visit.entry, visit.exit));
        }
        if (fence.condition().direction().leadsTo(Side.OUTSIDE)) {
          found.add(new Found(exit, visit.before, visit.entry, visit.exit));
        }
      }
    }
    return found.stream()
        .distinct()
        .sorted(Comparator.comparing(Found::crossing, Filter.IN_ORDER))
        .toList();
  }

  /** Replays the track by the rules of live fixes. */
  private static List<Visit> visitsOn(
      Crossing fence, List<@Nullable Fix> track, IntPredicate isLate) {
    List<Visit> visits = new ArrayList<>();
    Crossing.SideState state = null;
    int outside = -1;
    int entry = -1;
    int dwelling = -1;
    for (int i = 0; i < track.size(); i++) {
      Fix fix = track.get(i);
      Fix previous = i == 0 ? null : track.get(i - 1);
      Observation seen = new Observation(fix, null, null, Map.of(), null, Instant.EPOCH);
      Crossing.SideState next =
          fence.update(
              state == null ? ConditionState.Empty.INSTANCE : state, new EvaluationContext(seen));
      if (state != null && next.side() != state.side()) {
        int across = dwelling < 0 ? i : dwelling;
        if (next.side() == Side.INSIDE) {
          entry = state.side() == Side.OUTSIDE ? across : -1;
        } else {
          if (entry >= 0) {
            visits.add(visit(track, outside, entry, across));
          }
          outside = across;
          entry = -1;
        }
        dwelling = -1;
      }
      dwelling = next.dwellingSince() == null ? -1 : dwelling < 0 ? i : dwelling;
      if (Crossing.sideIn(next) == Side.OUTSIDE && dwelling < 0) {
        outside = i;
        if (previous != null
            && fix != null
            && (isLate.test(i - 1) || isLate.test(i))
            && Crossing.sideIn(Objects.requireNonNull(state)) == Side.OUTSIDE) {
          visits.addAll(passed(fence, previous, fix, i));
        }
      }
      state = next;
    }
    if (entry >= 0 && dwelling >= 0) {
      // No fix contradicts the exit, so the timer would end its dwell.
      visits.add(visit(track, outside, entry, dwelling));
    }
    return visits;
  }

  private static Visit visit(List<@Nullable Fix> track, int before, int entry, int exit) {
    Instant from = Objects.requireNonNull(track.get(entry)).timestamp();
    return new Visit(
        from, Objects.requireNonNull(track.get(exit)).timestamp(), before, entry, exit);
  }

  private static boolean isNew(
      Visit visit, Crossing fence, List<@Nullable Fix> track, IntPredicate isLate) {
    IntPredicate known = isLate.negate();
    if (IntStream.range(visit.entry, visit.exit)
        .anyMatch(i -> known.test(i) && fence.sideOf(track.get(i)) == Side.INSIDE)) {
      return false;
    }
    // The line between the known fixes on either side may have told it already.
    int before = IntStream.range(0, visit.entry).filter(known).max().orElse(-1);
    int after = IntStream.range(visit.entry, track.size()).filter(known).min().orElse(-1);
    return before < 0
        || after < 0
        || passed(fence, track.get(before), track.get(after), after).isEmpty();
  }

  /** Both fixes must be outside. The second has that index, and is the one that crossed. */
  private static List<Visit> passed(
      Crossing fence, @Nullable Fix from, @Nullable Fix to, int index) {
    if (!fence.passing() || from == null || to == null) {
      return List.of();
    }
    List<Fix> between = Line.between(from, to, fence.region());
    if (between.isEmpty()
        || fence.sideOf(from) != Side.OUTSIDE
        || fence.sideOf(to) != Side.OUTSIDE) {
      return List.of();
    }
    List<@Nullable Fix> line = new ArrayList<>(between);
    line.add(0, from);
    line.add(to);
    return visitsOn(fence, line, i -> false).stream()
        .map(visit -> new Visit(visit.from, visit.until, index - 1, index, index))
        .toList();
  }
}
