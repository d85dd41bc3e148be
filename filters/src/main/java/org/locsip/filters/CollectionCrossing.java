package org.locsip.filters;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Crossing.SideState;
import org.locsip.filters.FenceCollection.Fence;
import org.locsip.location.Fix;
import org.locsip.location.memory.HeapBytes;

/**
 * The Target enters or leaves any fence of a stored collection, which comes with each {@link
 * Observation}. A {@link Crossing} decides for each fence near the fix. The state holds only the
 * fences that the Target is in or is entering, so it does not grow with the collection.
 *
 * <p>After an edit, a fence that was added or moved takes its side from the previous fix, without a
 * crossing. One that was removed is forgotten.
 *
 * <p>A filter has at most one such condition, in a trigger of its own.
 */
public record CollectionCrossing(
    CollectionId collection, Duration dwell, boolean late, boolean passing) implements Condition {

  /** The most fences that a Target is followed in at once. It bounds the state, and an event. */
  static final int MAX_AT_ONCE = 1_000;

  /** Of the fences near a fix, so many are looked at for the operator. */
  private static final int MAX_EXPLAINED = 50;

  private static final SideState OUTSIDE = SideState.startingOn(Side.OUTSIDE);

  /**
   * The Target's side of every fence.
   *
   * @param revision that of the collection which they are for
   * @param fences by token. The Target is outside all others. An undecided one has been edited, and
   *     takes its side from the next fix that has one
   */
  public record Sides(long revision, Map<String, SideState> fences) implements ConditionState {

    public Sides {
      fences = Map.copyOf(fences);
    }

    @Override
    public ConditionState notified() {
      if (fences.values().stream().noneMatch(SideState::pending)) {
        return this;
      }
      Map<String, SideState> next = new HashMap<>(fences);
      next.replaceAll((token, state) -> state.notified());
      next.values().removeIf(CollectionCrossing::isPlainlyOutside);
      return new Sides(revision, next);
    }

    /** This state with another side of one fence. */
    Sides with(String token, SideState state) {
      Map<String, SideState> next = new HashMap<>(fences);
      next.put(token, state);
      return new Sides(revision, next);
    }

    @Override
    public Sides withoutTimes() {
      Map<String, SideState> next = new HashMap<>(fences);
      next.replaceAll((token, state) -> state.withoutTimes());
      return new Sides(revision, next);
    }

    /** The tokens of the fences that the Target is in, in order. None without coordinates. */
    List<String> inside() {
      return tokens(state -> Crossing.sideIn(state) == Side.INSIDE);
    }

    List<FenceCrossing> pendingCrossings(Fix present) {
      return tokens(SideState::pending).stream()
          .map(token -> Objects.requireNonNull(fences.get(token)).crossing(token, present))
          .toList();
    }

    List<String> tokens(Predicate<SideState> test) {
      return fences.entrySet().stream()
          .filter(entry -> test.test(entry.getValue()))
          .map(Map.Entry::getKey)
          .sorted()
          .toList();
    }
  }

  /** The condition that decides for one fence. */
  Crossing on(Fence fence) {
    return new Crossing(
        fence.region(), Crossing.Direction.EITHER, dwell, fence.token(), true, late, passing);
  }

  @Override
  public Sides update(ConditionState before, EvaluationContext context) {
    FenceCollection all = context.observation().fences();
    Sides known =
        before instanceof Sides kept
            ? afterEdits(kept, context.observation())
            : new Sides(all.revision(), Map.of());
    Map<String, Fence> near = new TreeMap<>();
    all.addNear(context.estimate(), near);
    if (near.isEmpty() && known.fences.isEmpty()) {
      return known;
    }
    Map<String, SideState> next = new HashMap<>();
    known.fences.forEach(
        (token, state) -> {
          Fence fence = all.withToken(token);
          SideState updated = fence == null ? OUTSIDE : follow(fence, state, context);
          if (!isPlainlyOutside(updated)) {
            next.put(token, updated);
          }
        });
    near.keySet().removeIf(known.fences::containsKey);
    long room = MAX_AT_ONCE - countFollowed(next);
    // A fence that had no room before may have been entered long ago.
    boolean wasFull = known.fences.size() >= MAX_AT_ONCE;
    for (Iterator<Fence> each = near.values().iterator(); room > 0 && each.hasNext(); ) {
      Crossing fence = on(each.next());
      boolean starts =
          context.isInitial(before)
              || (wasFull && fence.sideOf(context.observation().previous()) != Side.OUTSIDE);
      SideState state = starts ? start(fence, context) : fence.update(OUTSIDE, context);
      if (state.side() != Side.UNDECIDED && !isPlainlyOutside(state)) {
        next.put(Objects.requireNonNull(fence.name()), state);
        room--;
      }
    }
    return next.equals(known.fences) ? known : new Sides(known.revision, next);
  }

  private SideState follow(Fence fence, SideState state, EvaluationContext context) {
    return state.side() == Side.UNDECIDED
        ? start(on(fence), context)
        : on(fence).update(state, context);
  }

  private static SideState start(Crossing fence, EvaluationContext context) {
    return SideState.startingOn(fence.sideOf(context.observation().current()));
  }

  /** Without the fences that have just been left. */
  private static long countFollowed(Map<String, SideState> states) {
    return states.values().stream().filter(it -> !isPlainlyOutside(it.notified())).count();
  }

  private static boolean isPlainlyOutside(SideState state) {
    return state.side() == Side.OUTSIDE && state.dwellingSince() == null && !state.pending();
  }

  /**
   * The sides for the collection as it is now, by the previous fix or else the present one. Without
   * coordinates in either, that waits.
   */
  Sides afterEdits(Sides known, Observation seen) {
    FenceCollection all = seen.fences();
    if (all.revision() == known.revision) {
      return known;
    }
    Fix previous = seen.previous();
    Fix fix = previous != null && previous.shape() != null ? previous : seen.current();
    Estimate estimate = fix == null ? null : Estimate.of(fix);
    if (estimate == null) {
      return known;
    }
    // A collection goes back in time with a restored backup, and then any fence may differ.
    long unchangedUpTo = all.revision() < known.revision ? 0 : known.revision;
    Map<String, SideState> next = new HashMap<>();
    known.fences.forEach(
        (token, state) -> {
          Fence fence = all.withToken(token);
          if (fence != null) {
            boolean edited = fence.revision() > unchangedUpTo;
            next.put(token, edited ? agreeing(state, on(fence).sideOf(fix)) : state);
          }
        });
    Map<String, Fence> near = new TreeMap<>();
    all.addNear(estimate, near);
    near.keySet().removeIf(next::containsKey);
    next.values().removeIf(CollectionCrossing::isPlainlyOutside);
    for (Fence fence : near.values()) {
      if (fence.revision() > unchangedUpTo && next.size() < MAX_AT_ONCE) {
        Side side = on(fence).sideOf(fix);
        if (side != Side.OUTSIDE) {
          next.put(fence.token(), SideState.startingOn(side));
        }
      }
    }
    return new Sides(all.revision(), next);
  }

  /** A stay or a dwell goes on in a moved fence, if the fix is on the same side of it as before. */
  private static SideState agreeing(SideState state, Side observed) {
    boolean wasInside = (state.side() == Side.INSIDE) == (state.dwellingSince() == null);
    boolean agrees =
        state.side() != Side.UNDECIDED && observed == (wasInside ? Side.INSIDE : Side.OUTSIDE);
    return agrees ? state : SideState.startingOn(observed);
  }

  /**
   * As {@link Filter#endDwell}, for the state of a filter that has this condition at that index.
   */
  Filter.@Nullable EndedDwell endDwell(
      FilterState state, int index, FenceCollection all, Fix next) {
    if (!(state.of(index) instanceof Sides known)) {
      return null;
    }
    Filter.EndedDwell oldest = null;
    for (String token : known.tokens(side -> side.dwellingSince() != null)) {
      SideState side = Objects.requireNonNull(known.fences.get(token));
      Instant since = Objects.requireNonNull(side.dwellingSince());
      Fence fence = all.withToken(token);
      SideState ended = fence == null ? null : on(fence).endedBy(side, next);
      if (ended != null && (oldest == null || since.isBefore(oldest.since()))) {
        oldest = new Filter.EndedDwell(state.with(index, known.with(token, ended)), since);
      }
    }
    return oldest;
  }

  /** With both an exit and an entry it is the exit, and {@link Filter} adds the other. */
  @Override
  public @Nullable String reason(
      ConditionState before, ConditionState after, EvaluationContext context) {
    String reason = null;
    if (after instanceof Sides known && context.estimate() != null) {
      for (SideState state : known.fences.values()) {
        if (state.pending() && !"exit".equals(reason)) {
          reason = state.side() == Side.INSIDE ? "enter" : "exit";
        }
      }
    }
    return reason;
  }

  @Override
  public @Nullable Instant wakeAt(ConditionState state) {
    Instant first = null;
    if (state instanceof Sides known) {
      for (SideState side : known.fences.values()) {
        Instant due = side.dwellEnd(dwell);
        first = due != null && (first == null || due.isBefore(first)) ? due : first;
      }
    }
    return first;
  }

  @Override
  public String describe(ConditionState state, EvaluationContext context) {
    FenceCollection all = context.observation().fences();
    String name = collection.name();
    if (all.size() == 0) {
      return "the collection " + name + " is empty or removed";
    }
    if (!(state instanceof Sides known) || context.estimate() == null) {
      return "on no clear side of the fences of " + name;
    }
    Map<String, Fence> near = new TreeMap<>();
    all.addNear(context.estimate(), near);
    Stream<String> unclear =
        near.values().stream()
            .limit(MAX_EXPLAINED)
            .filter(it -> on(it).isTooVague(context.estimate()))
            .map(Fence::token);
    List<String> some =
        Stream.concat(known.tokens(side -> true).stream(), unclear)
            .distinct()
            .flatMap(token -> Stream.ofNullable(all.withToken(token)))
            .limit(5)
            .map(it -> on(it).describe(known.fences.getOrDefault(it.token(), OUTSIDE), context))
            .toList();
    return some.isEmpty()
        ? "outside all fences of " + name
        : String.join(", ", some) + " (collection " + name + ")";
  }

  /** The collection itself is counted once for the node. */
  @Override
  public long heapBytes() {
    return 80 + HeapBytes.of(collection.owner()) + HeapBytes.of(collection.name());
  }
}
