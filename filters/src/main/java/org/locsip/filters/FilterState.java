package org.locsip.filters;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a filter remembers of one Target for one watcher. It is plain data, and holds no latitude,
 * longitude or address.
 *
 * @param memories one for each condition in document order, or none while all are blank
 */
public record FilterState(List<Memory> memories) {

  public static final FilterState INITIAL = new FilterState(List.of());

  /** The states of a single geofence with no dwell running, which is what most filters are. */
  private static final Map<Memory, FilterState> USUAL = usual();

  public FilterState {
    memories =
        memories.stream().allMatch(Memory.Blank.INSTANCE::equals)
            ? List.of()
            : List.copyOf(memories);
  }

  /** The same as the constructor, but a usual state is one object for all who are in it. */
  public static FilterState shared(List<Memory> memories) {
    FilterState usual = memories.size() == 1 ? USUAL.get(memories.get(0)) : null;
    if (usual != null) {
      return usual;
    }
    FilterState state = new FilterState(memories);
    return state.memories.isEmpty() ? INITIAL : state;
  }

  private static Map<Memory, FilterState> usual() {
    Map<Memory, FilterState> states = new HashMap<>();
    for (Side side : Side.values()) {
      for (boolean located : List.of(true, false)) {
        Memory fence = new Memory.Fence(side, located, null, false);
        states.put(fence, new FilterState(List.of(fence)));
      }
    }
    return Map.copyOf(states);
  }

  /** Names each fact about the Target that differs from that state's, such as {@code side 0}. */
  public List<String> changesSince(FilterState earlier) {
    List<String> changes = new ArrayList<>();
    for (int n = 0; n < memories.size(); n++) {
      Memory before = earlier.of(n);
      if (of(n) instanceof Memory.Fence now && before instanceof Memory.Fence was) {
        if (now.side() != was.side()) {
          changes.add("side " + n);
        }
        if (now.dwellingSince() != null && !now.dwellingSince().equals(was.dwellingSince())) {
          changes.add("dwell " + n);
        }
      } else if (!of(n).told().equals(before.told())) {
        changes.add("condition " + n);
      }
    }
    return changes;
  }

  Memory of(int condition) {
    return condition < memories.size() ? memories.get(condition) : Memory.Blank.INSTANCE;
  }
}
