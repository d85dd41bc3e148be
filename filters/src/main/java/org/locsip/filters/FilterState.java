package org.locsip.filters;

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

  Memory of(int condition) {
    return condition < memories.size() ? memories.get(condition) : Memory.Blank.INSTANCE;
  }
}
