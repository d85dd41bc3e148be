package org.locsip.filters;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a filter remembers of one Target for one watcher. It is plain data, and holds no latitude,
 * longitude or address.
 *
 * @param states one for each condition in document order, or none while all are empty
 */
public record FilterState(List<ConditionState> states) {

  public static final FilterState INITIAL = new FilterState(List.of());

  /** Stands before a fence's token in the name of a fact. No token has this character. */
  private static final char IN_COLLECTION = '#';

  private static final Crossing.SideState OUTSIDE = Crossing.SideState.startingOn(Side.OUTSIDE);

  /** The states of a single geofence with no dwell running, which is what most filters are. */
  private static final Map<ConditionState, FilterState> COMMON = common();

  public FilterState {
    states =
        states.stream().allMatch(ConditionState.Empty.INSTANCE::equals)
            ? List.of()
            : List.copyOf(states);
  }

  /** Like the constructor, but returns a shared instance of a common state, to save heap. */
  public static FilterState shared(List<ConditionState> states) {
    FilterState common = states.size() == 1 ? COMMON.get(states.get(0)) : null;
    if (common != null) {
      return common;
    }
    FilterState state = new FilterState(states);
    return state.states.isEmpty() ? INITIAL : state;
  }

  private static Map<ConditionState, FilterState> common() {
    Map<ConditionState, FilterState> states = new HashMap<>();
    for (Side side : Side.values()) {
      for (boolean located : List.of(true, false)) {
        ConditionState fence = new Crossing.SideState(side, located, null, false);
        states.put(fence, new FilterState(List.of(fence)));
      }
    }
    return Map.copyOf(states);
  }

  /** Names each fact about the Target that differs from that state's, such as {@code side 0}. */
  public List<String> changesSince(FilterState earlier) {
    List<String> changes = new ArrayList<>();
    for (int n = 0; n < states.size(); n++) {
      ConditionState before = earlier.of(n);
      if (of(n) instanceof Crossing.SideState now && before instanceof Crossing.SideState was) {
        addChanges(String.valueOf(n), was, now, changes);
      } else if (of(n) instanceof CollectionCrossing.Sides now) {
        Map<String, Crossing.SideState> was = fencesOf(before);
        now.fences()
            .forEach(
                (token, side) ->
                    addChanges(
                        IN_COLLECTION + token, was.getOrDefault(token, OUTSIDE), side, changes));
        if (!now.fences().keySet().containsAll(was.keySet())) {
          // One fact for all fences that have been left, so that facts do not pile up.
          changes.add("side " + n);
        }
      } else if (!of(n).notified().equals(before.notified())) {
        changes.add("condition " + n);
      }
    }
    return changes;
  }

  private static void addChanges(
      String fence, Crossing.SideState was, Crossing.SideState now, List<String> changes) {
    if (now.side() != was.side()) {
      changes.add("side " + fence);
    }
    if (now.dwellingSince() != null && !now.dwellingSince().equals(was.dwellingSince())) {
      changes.add("dwell " + fence);
    }
  }

  /** Whether that fact is about a collection's fence which this state no longer holds. */
  public boolean hasForgotten(String fact) {
    int at = fact.indexOf(IN_COLLECTION);
    return at >= 0
        && states.stream().noneMatch(it -> fencesOf(it).containsKey(fact.substring(at + 1)));
  }

  /** How many of a collection's fences it holds. */
  public int collectionFences() {
    int count = 0;
    for (ConditionState state : states) {
      count += fencesOf(state).size();
    }
    return count;
  }

  private static Map<String, Crossing.SideState> fencesOf(ConditionState state) {
    return state instanceof CollectionCrossing.Sides sides ? sides.fences() : Map.of();
  }

  /** The times of fixes that it holds, which a later crossing will reveal. */
  public List<Instant> times() {
    return states.stream()
        .flatMap(
            state ->
                state instanceof Crossing.SideState it
                    ? Stream.of(it)
                    : fencesOf(state).values().stream())
        .flatMap(it -> Stream.of(it.dwellingSince(), it.enteredAt(), it.exitedAt()))
        .filter(Objects::nonNull)
        .toList();
  }

  /** This state without its {@link #times}. A running dwell starts again at the next evaluation. */
  public FilterState withoutTimes() {
    return shared(states.stream().map(ConditionState::withoutTimes).toList());
  }

  FilterState with(int condition, ConditionState state) {
    return shared(
        IntStream.range(0, Math.max(states.size(), condition + 1))
            .mapToObj(n -> n == condition ? state : of(n))
            .toList());
  }

  ConditionState of(int condition) {
    return condition < states.size() ? states.get(condition) : ConditionState.Empty.INSTANCE;
  }
}
