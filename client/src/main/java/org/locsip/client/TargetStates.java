package org.locsip.client;

import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Dropped;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationEvent.Pending;
import org.locsip.client.LocationEvent.Side;
import org.locsip.location.Fix;
import org.locsip.location.UsageRules;

/**
 * The last state of each Target. It passes on what has changed, and makes one state of those that
 * the {@linkplain Query#parts parts} of a query give. Thread-safe.
 */
final class TargetStates {
  private static final class TargetState {
    final Map<Integer, LocationEvent> byPart = new TreeMap<>();
    final Set<Integer> discarded = new HashSet<>();
    @Nullable LocationEvent delivered;
  }

  private final int parts;
  private final Consumer<LocationEvent> listener;
  private final Map<String, TargetState> targets = new LinkedHashMap<>();

  TargetStates(int parts, Consumer<LocationEvent> listener) {
    this.parts = parts;
    this.listener = listener;
  }

  /** With {@code always}, the state is passed on even if nothing has changed. */
  synchronized void update(int part, Notice notice, EventSequence.Step step, boolean always) {
    if (step.gap() != null) {
      listener.accept(step.gap());
    }
    if (notice.state() != null) {
      TargetState known = targets.computeIfAbsent(notice.target(), unused -> new TargetState());
      known.byPart.put(part, notice.state());
      known.discarded.remove(part);
      LocationEvent state = withAllSides(notice.state(), known);
      if (always
          || !step.crossings().isEmpty()
          || !(awaitsParts(state, known) || repeats(known.delivered, state))) {
        known.delivered = state;
        listener.accept(state);
      }
    }
    step.crossings().forEach(listener);
  }

  /** After a list's full state. */
  synchronized void keepOnly(int part, Set<String> members) {
    for (Map.Entry<String, TargetState> target : targets.entrySet()) {
      Map<Integer, LocationEvent> byPart = target.getValue().byPart;
      if (!members.contains(target.getKey()) && byPart.remove(part) != null && byPart.isEmpty()) {
        listener.accept(new Dropped(target.getKey(), "removed"));
      }
    }
    targets.values().removeIf(known -> known.byPart.isEmpty());
  }

  synchronized @Nullable Fix locationOf(String target) {
    TargetState known = targets.get(target);
    return known != null && known.delivered instanceof Located located ? located.fix() : null;
  }

  /** LOCSIP 9.2.2.4: a location is not kept past the retention date of its usage rules. */
  synchronized void discardExpired(Instant now) {
    targets.forEach(
        (target, known) -> {
          known.delivered = isExpired(known.delivered, now) ? null : known.delivered;
          for (Map.Entry<Integer, LocationEvent> ofPart : known.byPart.entrySet()) {
            if (isExpired(ofPart.getValue(), now)) {
              ofPart.setValue(new LocationEvent.Unknown(target));
              known.discarded.add(ofPart.getKey());
            }
          }
        });
  }

  /** Whether a part lacks a location that the server takes it to have. */
  synchronized boolean hasDiscarded(int part) {
    return targets.values().stream().anyMatch(known -> known.discarded.contains(part));
  }

  private static boolean isExpired(@Nullable LocationEvent state, Instant now) {
    return state instanceof Located located
        && located.fix().usageRules().retention() instanceof UsageRules.Retention.Until until
        && !until.expiry().isAfter(now);
  }

  synchronized Map<String, Located> located() {
    Map<String, Located> fixes = new LinkedHashMap<>();
    for (TargetState known : targets.values()) {
      if (known.delivered instanceof Located located) {
        fixes.put(located.target(), located);
      }
    }
    return Collections.unmodifiableMap(fixes);
  }

  static Map<String, Fix> fixesOf(Map<String, Located> located) {
    Map<String, Fix> fixes = new LinkedHashMap<>();
    located.forEach((target, each) -> fixes.put(target, each.fix()));
    return Collections.unmodifiableMap(fixes);
  }

  /** So the first location comes once, with the side of every fence. */
  private boolean awaitsParts(LocationEvent state, TargetState known) {
    return (state instanceof Located || state instanceof Pending)
        && known.byPart.values().stream().filter(state.getClass()::isInstance).count() < parts;
  }

  private static LocationEvent withAllSides(LocationEvent state, TargetState known) {
    if (!(state instanceof Located located) || known.byPart.size() == 1) {
      return state;
    }
    Map<String, Side> sides = new LinkedHashMap<>();
    for (LocationEvent ofPart : known.byPart.values()) {
      if (ofPart instanceof Located other) {
        sides.putAll(other.sides());
      }
    }
    return new Located(
        located.target(), located.fix(), located.reasons(), sides, located.objects());
  }

  private static boolean repeats(@Nullable LocationEvent last, LocationEvent state) {
    if (last instanceof Located before && state instanceof Located now) {
      // A server that gives no reasons may have had one that the document does not show.
      return !now.reasons().isEmpty()
          && now.sides().equals(before.sides())
          && now.objects().equals(before.objects())
          && now.fix().timestamp().equals(before.fix().timestamp())
          && now.fix().saysTheSameAs(before.fix());
    }
    return state.equals(last);
  }
}
