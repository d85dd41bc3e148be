package org.locsip.sigcomp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The state items that peers have saved here, by compartment (RFC 3320 6). */
final class StateHandler {
  private record Held(StateItem item, int priority) {}

  private record Shared(StateItem item, int compartments) {}

  private final int stateMemory;

  /** Each compartment's items, the oldest first. */
  private final Map<String, List<Held>> compartments = new HashMap<>();

  /** By identifier. An item exists once, however many compartments hold it. */
  private final NavigableMap<byte[], Shared> items = new TreeMap<>(Arrays::compareUnsigned);

  /** The SIP/SDP dictionary and the {@code local} items belong to no compartment, and stay. */
  StateHandler(int stateMemory, StateItem... local) {
    this.stateMemory = stateMemory;
    retain(SipDictionary.STATE);
    Arrays.stream(local).forEach(this::retain);
  }

  StateItem access(byte[] partialIdentifier) throws DecompressionFailure {
    Map.Entry<byte[], Shared> first = items.ceilingEntry(partialIdentifier);
    if (first == null || !first.getValue().item.matches(partialIdentifier)) {
      throw new DecompressionFailure(FailureReason.STATE_NOT_FOUND, partialIdentifier);
    }
    Map.Entry<byte[], Shared> second = items.higherEntry(first.getKey());
    if (second != null && second.getValue().item.matches(partialIdentifier)) {
      throw new DecompressionFailure(FailureReason.ID_NOT_UNIQUE, partialIdentifier);
    }
    StateItem item = first.getValue().item;
    if (partialIdentifier.length < item.minimumAccessLength) {
      throw new DecompressionFailure(FailureReason.STATE_NOT_FOUND, partialIdentifier);
    }
    return item;
  }

  void apply(String compartmentId, List<StateRequest> requests) {
    List<Held> held = compartments.computeIfAbsent(compartmentId, id -> new ArrayList<>());
    for (StateRequest request : requests) {
      if (request instanceof StateRequest.Create create) {
        create(held, create.item().fittedTo(stateMemory), create.priority());
      } else if (request instanceof StateRequest.Free free) {
        free(held, free.partialIdentifier());
      }
    }
  }

  void close(String compartmentId) {
    List<Held> held = compartments.remove(compartmentId);
    if (held != null) {
      held.forEach(each -> release(each.item));
    }
  }

  private void create(List<Held> held, StateItem item, int priority) {
    Shared same = items.get(item.identifier);
    if (same != null && !Arrays.equals(same.item.value, item.value)) {
      return; // A collision of SHA-1 must not replace another peer's state.
    }
    // An item that is created again counts once, and as new (RFC 4896 5.2, 6).
    free(held, item.identifier);
    while (held.stream().mapToInt(each -> each.item.cost()).sum() + item.cost() > stateMemory) {
      remove(held, Collections.min(held, Comparator.comparingInt(Held::priority)));
    }
    held.add(new Held(retain(item), priority));
  }

  private void free(List<Held> held, byte[] partialIdentifier) {
    List<Held> matches =
        held.stream().filter(each -> each.item.matches(partialIdentifier)).toList();
    if (matches.size() == 1) {
      remove(held, matches.get(0));
    }
  }

  private void remove(List<Held> held, Held one) {
    held.remove(one);
    release(one.item);
  }

  private StateItem retain(StateItem item) {
    return items.merge(
            item.identifier,
            new Shared(item, 1),
            (old, added) -> new Shared(old.item, old.compartments + 1))
        .item;
  }

  private void release(StateItem item) {
    items.computeIfPresent(
        item.identifier,
        (id, old) -> old.compartments == 1 ? null : new Shared(old.item, old.compartments - 1));
  }
}
