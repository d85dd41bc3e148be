package org.locsip.client;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Dropped;
import org.locsip.client.LocationEvent.Entered;
import org.locsip.client.LocationEvent.Exited;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationEvent.Side;
import org.locsip.location.Fix;

/**
 * What a subscription knows of each Target, across its dialogs. It passes on what has changed, and
 * finds crossings by comparing sides: so one that the server repeats is delivered once, and one
 * that happened during an outage is delivered after it.
 */
final class TargetStates {
  /** These may rightly come twice with one document. */
  private static final Set<String> REPEATING = Set.of("periodic", "in-range", "out-of-range");

  private static final class TargetState {
    @Nullable LocationEvent last;

    /** Whether the server has said where it is, or that it cannot be seen. */
    boolean watched;

    final Map<String, Side> decided = new HashMap<>();
  }

  private final Consumer<LocationEvent> listener;
  private final Map<String, TargetState> targets = new LinkedHashMap<>();

  TargetStates(Consumer<LocationEvent> listener) {
    this.listener = listener;
  }

  /** With {@code requested}, it is passed on even if nothing has changed. */
  void update(String target, LocationEvent state, boolean requested) {
    TargetState known = targets.computeIfAbsent(target, unused -> new TargetState());
    if (!requested && repeats(known.last, state)) {
      return;
    }
    known.last = state;
    listener.accept(state);
    if (state instanceof Located located) {
      located.sides().forEach((fence, side) -> cross(known, located, fence, side));
    }
    known.watched |= state instanceof Located || state instanceof LocationEvent.Unknown;
  }

  /** After a list's full state. */
  void keepOnly(Set<String> members) {
    for (String target : List.copyOf(targets.keySet())) {
      if (!members.contains(target)) {
        targets.remove(target);
        listener.accept(new Dropped(target, "removed"));
      }
    }
  }

  Map<String, Fix> locations() {
    Map<String, Fix> fixes = new LinkedHashMap<>();
    for (TargetState known : targets.values()) {
      if (known.last instanceof Located located) {
        fixes.put(located.target(), located.fix());
      }
    }
    return Collections.unmodifiableMap(fixes);
  }

  private void cross(TargetState known, Located now, String fence, Side side) {
    if (side == Side.UNDECIDED) {
      return;
    }
    Side before = known.decided.put(fence, side);
    boolean inside = side == Side.INSIDE;
    // Under a maximum rate, one NOTIFY may stand for a whole visit. Of which fence, it does not
    // say.
    boolean thereAndBack =
        now.sides().size() == 1
            && now.reasons().containsAll(List.of("enter", "exit"))
            && (before == side || (before == null && !inside));
    if (thereAndBack) {
      deliverCrossing(now, fence, !inside);
    }
    // From an undecided side, getting inside is an entry, even if a new dialog does not say so.
    boolean entersFirst = inside && (known.watched || now.reasons().contains("enter"));
    if (thereAndBack || (before == null ? entersFirst : before != side)) {
      deliverCrossing(now, fence, inside);
    }
  }

  private void deliverCrossing(Located now, String fence, boolean entered) {
    listener.accept(
        entered
            ? new Entered(now.target(), fence, now.fix())
            : new Exited(now.target(), fence, now.fix()));
  }

  private static boolean repeats(@Nullable LocationEvent last, LocationEvent state) {
    if (last instanceof Located before && state instanceof Located now) {
      // A server that gives no reasons may be sending periodically.
      return !now.reasons().isEmpty()
          && Collections.disjoint(now.reasons(), REPEATING)
          && now.sides().equals(before.sides())
          && now.fix().timestamp().equals(before.fix().timestamp())
          && now.fix().saysTheSameAs(before.fix());
    }
    return state.equals(last);
  }
}
