package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Instance;

/** The gathering of members' states for one NOTIFY. A slow member is left for the next. */
final class NotifyBatch {
  /** Why the full state is due. Without any, only the members with news are notified. */
  final Set<String> reasons;

  private final List<MemberSlot> asked;
  private final Set<MemberSlot> awaitedLocal = new HashSet<>();
  private final Set<MemberSlot> awaitedRemote = new HashSet<>();
  private final Map<MemberSlot, Offer> offers = new HashMap<>();
  private final Instant localBy;
  private final Instant remoteBy;

  NotifyBatch(
      Collection<MemberSlot> asked,
      Set<String> reasons,
      Duration local,
      Duration remote,
      Instant now) {
    this.asked = List.copyOf(asked);
    this.reasons = reasons;
    asked.forEach(slot -> awaited(slot).add(slot));
    localBy = now.plus(local);
    remoteBy = now.plus(remote);
  }

  boolean isFull() {
    return !reasons.isEmpty();
  }

  /** False if this batch is not waiting for it. */
  boolean take(MemberSlot slot, @Nullable Offer offer) {
    boolean awaited = awaited(slot).remove(slot);
    if (awaited && offer != null) {
      offers.put(slot, offer);
    }
    return awaited;
  }

  boolean awaits(MemberSlot slot) {
    return awaited(slot).contains(slot);
  }

  /**
   * A full state has the Targets of a member that is a list. They are asked once it has answered.
   */
  List<MemberSlot> addNested(MemberSlot answered) {
    List<MemberSlot> nested = isFull() ? answered.nested() : List.of();
    awaitedRemote.addAll(nested);
    return nested;
  }

  /** When to stop waiting, which is now if nobody is awaited. */
  Instant closesAt(Instant now) {
    Instant local = awaitedLocal.isEmpty() ? now : localBy;
    Instant remote = awaitedRemote.isEmpty() ? now : remoteBy;
    return local.isAfter(remote) ? local : remote;
  }

  /** Stops waiting, and gives the states to notify, in the list's order. */
  Map<MemberSlot, Instance> close() {
    awaitedLocal.clear();
    awaitedRemote.clear();
    Map<MemberSlot, Instance> states = new LinkedHashMap<>();
    for (MemberSlot slot : isFull() ? withNested() : asked) {
      if (slot.isRemoved()) {
        continue;
      }
      Offer offer =
          isFull() ? offers.computeIfAbsent(slot, MemberSlot::fallback) : offers.get(slot);
      if (offer != null) {
        states.put(slot, offer.instance());
      }
    }
    return states;
  }

  private List<MemberSlot> withNested() {
    return asked.stream()
        .flatMap(slot -> Stream.concat(Stream.of(slot), slot.nested().stream()))
        .toList();
  }

  /** From the sender's thread, once the batch is closed. */
  boolean isStillValid() {
    return offers.values().stream().allMatch(offer -> offer.isStillValid().getAsBoolean());
  }

  void settle(Delivery delivery) {
    offers.values().forEach(offer -> offer.settle().accept(delivery));
  }

  private Set<MemberSlot> awaited(MemberSlot slot) {
    return slot.isRemote() ? awaitedRemote : awaitedLocal;
  }
}
