package org.locsip.filters;

import java.util.List;

/**
 * What a filter remembers of one Target for one watcher. It is plain data, and holds no latitude,
 * longitude or address.
 *
 * @param memories one for each condition in document order, or none while all are blank
 */
public record FilterState(List<Memory> memories) {

  public static final FilterState INITIAL = new FilterState(List.of());

  public FilterState {
    memories =
        memories.stream().allMatch(Memory.Blank.INSTANCE::equals)
            ? List.of()
            : List.copyOf(memories);
  }

  Memory of(int condition) {
    return condition < memories.size() ? memories.get(condition) : Memory.Blank.INSTANCE;
  }
}
