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
        if (now.side() != was.side()) {
          changes.add("side " + n);
        }
        if (now.dwellingSince() != null && !now.dwellingSince().equals(was.dwellingSince())) {
          changes.add("dwell " + n);
        }
      } else if (!of(n).notified().equals(before.notified())) {
        changes.add("condition " + n);
      }
    }
    return changes;
  }

  /** The times of fixes that it holds, which a later crossing will reveal. */
  public List<Instant> times() {
    return states.stream()
        .flatMap(
            state ->
                state instanceof Crossing.SideState it
                    ? Stream.of(it.dwellingSince(), it.enteredAt(), it.exitedAt())
                    : Stream.empty())
        .filter(Objects::nonNull)
        .toList();
  }

  /** This state without its {@link #times}. A running dwell starts again at the next evaluation. */
  public FilterState withoutTimes() {
    return shared(
        states.stream()
            .map(
                state ->
                    state instanceof Crossing.SideState it
                        ? new Crossing.SideState(it.side(), it.located(), null, it.pending())
                        : state)
            .toList());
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
