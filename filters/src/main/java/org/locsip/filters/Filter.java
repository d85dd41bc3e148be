package org.locsip.filters;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;

/**
 * Decides when a watcher is notified of a Target, and in which location type. Triggers are
 * alternatives, and all conditions of one trigger must hold.
 *
 * <p>A filter is an immutable value, and {@link #evaluate} a pure function: the caller keeps the
 * {@link FilterState}. A crossing whose trigger does not hold yet stays pending, until any trigger
 * fires or the Target crosses back.
 */
public final class Filter {

  /** Every change, in every form. */
  public static final Filter NONE = new Filter(List.of(), TypeSelection.ANY);

  /** One fix that leaves a region and enters another has left first. */
  static final Comparator<FenceCrossing> IN_ORDER =
      Comparator.comparing(FenceCrossing::time).thenComparing(FenceCrossing::entered);

  static final String COLLECTION_RULE =
      "a filter may name one collection of fences, in a trigger of its own";

  private final List<List<Condition>> triggers;

  /** The conditions of all triggers in a row, as in a {@link FilterState}. */
  private final List<Condition> conditions;

  private final TypeSelection selection;
  private final Set<UserId> otherTargets;

  /** The place of the {@link CollectionCrossing} among the conditions, or -1. */
  private final int collectionAt;

  private final boolean usesLateFixes;
  private final boolean usesPassing;

  public Filter(List<List<Condition>> triggers, TypeSelection selection) {
    this.triggers = List.copyOf(triggers.stream().map(List::copyOf).toList());
    this.conditions =
        triggers.size() == 1
            ? this.triggers.get(0)
            : List.copyOf(triggers.stream().flatMap(List::stream).toList());
    this.selection = selection;
    this.otherTargets =
        conditions.stream()
            .map(Condition::otherTarget)
            .filter(Objects::nonNull)
            .collect(Collectors.toUnmodifiableSet());
    if (!hasCollectionAlone(triggers)) {
      throw new IllegalArgumentException(COLLECTION_RULE);
    }
    this.collectionAt =
        IntStream.range(0, conditions.size())
            .filter(i -> conditions.get(i) instanceof CollectionCrossing)
            .findAny()
            .orElse(-1);
    CollectionCrossing stored = collectionCrossing();
    this.usesLateFixes =
        (stored != null && stored.late())
            || conditions.stream().anyMatch(it -> it instanceof Crossing fence && fence.late());
    this.usesPassing =
        (stored != null && stored.passing())
            || conditions.stream().anyMatch(it -> it instanceof Crossing fence && fence.passing());
  }

  static boolean hasCollectionAlone(List<List<Condition>> triggers) {
    return triggers.stream()
            .filter(trigger -> trigger.stream().anyMatch(CollectionCrossing.class::isInstance))
            .mapToInt(List::size)
            .sum()
        <= 1;
  }

  /** The collection that each {@link Observation} must bring, if the filter names one. */
  public @Nullable CollectionId collection() {
    CollectionCrossing stored = collectionCrossing();
    return stored == null ? null : stored.collection();
  }

  @Nullable CollectionCrossing collectionCrossing() {
    return collectionAt < 0 ? null : (CollectionCrossing) conditions.get(collectionAt);
  }

  /** What the state holds of the collection, if anything. */
  CollectionCrossing.@Nullable Sides collectionSides(FilterState state) {
    return collectionAt >= 0 && state.of(collectionAt) instanceof CollectionCrossing.Sides sides
        ? sides
        : null;
  }

  /**
   * The state for the collection as it is now: the same instance unless that has been edited.
   * {@link #evaluate} begins with this step, which rests on the previous fix.
   */
  public FilterState afterEdits(FilterState state, Observation observation) {
    CollectionCrossing.Sides known = collectionSides(state);
    if (known == null) {
      return state;
    }
    CollectionCrossing.Sides next =
        Objects.requireNonNull(collectionCrossing()).afterEdits(known, observation);
    return next.revision() == known.revision() ? state : state.with(collectionAt, next);
  }

  public List<List<Condition>> triggers() {
    return triggers;
  }

  public TypeSelection selection() {
    return selection;
  }

  /** Without triggers, every change is notified. */
  public boolean hasTriggers() {
    return !triggers.isEmpty();
  }

  /** What to send of a view, or null if it lacks a form that was asked for exactly. */
  public @Nullable Fix select(Fix view) {
    return selection.from(view);
  }

  /** The form that goes first where both are sent. */
  public LocationType first() {
    return selection.first();
  }

  /** The Targets whose moves also call for an evaluation. */
  public Set<UserId> otherTargets() {
    return otherTargets;
  }

  /** Whether {@link Visits#amongLateFixes} can find any. */
  public boolean usesLateFixes() {
    return usesLateFixes;
  }

  /** Whether {@link Visits#passed} can find any. */
  public boolean usesPassing() {
    return usesPassing;
  }

  /** The state to continue with when this filter replaces another. Equal conditions keep theirs. */
  public FilterState carriedOver(Filter old, FilterState oldState) {
    if (conditions.equals(old.conditions)) {
      return oldState;
    }
    Map<Object, ConditionState> kept = new HashMap<>();
    for (int i = 0; i < old.conditions.size(); i++) {
      kept.put(subjectOf(old.conditions.get(i)), oldState.of(i));
    }
    return FilterState.shared(
        conditions.stream()
            .map(
                condition -> kept.getOrDefault(subjectOf(condition), ConditionState.Empty.INSTANCE))
            .toList());
  }

  /** A collection's stays and running dwells outlast a change of its options. */
  private static Object subjectOf(Condition condition) {
    return condition instanceof CollectionCrossing fences ? fences.collection() : condition;
  }

  /**
   * Decides whether to notify. Call it also for the location in the first NOTIFY after each
   * SUBSCRIBE: that sets the initial side of each region, which is not a crossing.
   */
  public Evaluation evaluate(FilterState state, Observation observation) {
    EvaluationContext context = new EvaluationContext(observation);
    ConditionState[] states = new ConditionState[conditions.size()];
    Instant wakeAt = null;
    for (int i = 0; i < states.length; i++) {
      states[i] = conditions.get(i).update(state.of(i), context);
      Instant due = conditions.get(i).wakeAt(states[i]);
      wakeAt = due != null && (wakeAt == null || due.isBefore(wakeAt)) ? due : wakeAt;
    }

    List<String> reasons = new ArrayList<>();
    List<FenceCrossing> crossings = List.of();
    int next = 0;
    for (List<Condition> trigger : triggers) {
      if (fire(next, next + trigger.size(), state, states, context, reasons)) {
        crossings = withCrossings(crossings, next, next + trigger.size(), states, observation);
        if (next == collectionAt && crossings.stream().anyMatch(FenceCrossing::entered)) {
          reasons.add("enter");
        }
      }
      next += trigger.size();
    }

    boolean same = true;
    for (int i = 0; i < states.length; i++) {
      states[i] = reasons.isEmpty() ? states[i] : states[i].notified();
      same &= states[i].equals(state.of(i));
    }
    return new Evaluation(
        same ? state : FilterState.shared(List.of(states)),
        reasons.isEmpty() ? List.of() : reasons.stream().distinct().toList(),
        crossings,
        wakeAt);
  }

  /**
   * A state in which a dwell has just ended.
   *
   * @param since the time of its first fix
   */
  public record EndedDwell(FilterState state, Instant since) {}

  /**
   * Ends the oldest dwell that this fix proves long enough, though it is no longer across itself.
   * An evaluation before that of the fix then fires the crossing, as the timer would have if the
   * fixes had come live. Null if there is no such dwell.
   */
  public @Nullable EndedDwell endDwell(FilterState state, FenceCollection fences, Fix next) {
    CollectionCrossing stored = collectionCrossing();
    EndedDwell oldest = stored == null ? null : stored.endDwell(state, collectionAt, fences, next);
    for (int i = 0; i < conditions.size(); i++) {
      if (conditions.get(i) instanceof Crossing fence
          && state.of(i) instanceof Crossing.SideState known
          && known.dwellingSince() != null
          && (oldest == null || known.dwellingSince().isBefore(oldest.since))) {
        Crossing.SideState ended = fence.endedBy(known, next);
        oldest =
            ended == null ? oldest : new EndedDwell(state.with(i, ended), known.dwellingSince());
      }
    }
    return oldest;
  }

  /** The state to report with a crossing of one of the {@link Visits}: its fence has that side. */
  public FilterState showing(FilterState state, FenceCrossing crossing) {
    Crossing.SideState side =
        Crossing.SideState.startingOn(crossing.entered() ? Side.INSIDE : Side.OUTSIDE);
    CollectionCrossing.Sides stored = collectionSides(state);
    if (stored != null && fences().stream().noneMatch(it -> it.name.equals(crossing.fence()))) {
      return state.with(collectionAt, stored.with(crossing.fence(), side));
    }
    FilterState shown = state;
    for (Fence fence : fences()) {
      if (fence.name.equals(crossing.fence())) {
        shown = shown.with(fence.index, side);
      }
    }
    return shown;
  }

  /**
   * The state before a first fix that must be no crossing. Each fence of a collection counts as
   * just added, so it takes its side from the first fix that has one.
   */
  public FilterState unseenState() {
    return FilterState.shared(
        conditions.stream()
            .<ConditionState>map(
                it ->
                    it instanceof CollectionCrossing
                        ? new CollectionCrossing.Sides(0, Map.of())
                        : ConditionState.Empty.INSTANCE)
            .toList());
  }

  /**
   * The state in which the Target has always been inside each undecided region that holds the fix.
   */
  public FilterState withUndecidedSidesFrom(FilterState state, @Nullable Fix fix) {
    FilterState settled = state;
    for (int i = 0; i < conditions.size(); i++) {
      boolean decided = state.of(i) instanceof Crossing.SideState it && it.side() != Side.UNDECIDED;
      if (!decided
          && conditions.get(i) instanceof Crossing fence
          && fence.sideOf(fix) == Side.INSIDE) {
        settled = settled.with(i, new Crossing.SideState(Side.INSIDE, true, null, false));
      }
    }
    return settled;
  }

  /** Adds the reasons of a run of conditions, if they all hold. */
  private boolean fire(
      int from,
      int to,
      FilterState before,
      ConditionState[] after,
      EvaluationContext context,
      List<String> reasons) {
    for (int i = from; i < to; i++) {
      String reason = conditions.get(i).reason(before.of(i), after[i], context);
      if (reason == null) {
        for (int added = i - from; added > 0; added--) {
          reasons.remove(reasons.size() - 1);
        }
        return false;
      }
      reasons.add(reason);
    }
    return true;
  }

  /** Those crossings, and the ones of a run of conditions that has fired. */
  private List<FenceCrossing> withCrossings(
      List<FenceCrossing> crossings,
      int from,
      int to,
      ConditionState[] states,
      Observation observation) {
    List<FenceCrossing> fired = new ArrayList<>();
    for (Fence fence : fences()) {
      if (fence.index >= from && fence.index < to) {
        Fix present = Objects.requireNonNull(observation.current());
        fired.add(((Crossing.SideState) states[fence.index]).crossing(fence.name, present));
      }
    }
    if (collectionAt >= from && collectionAt < to) {
      Fix present = Objects.requireNonNull(observation.current());
      fired.addAll(((CollectionCrossing.Sides) states[collectionAt]).pendingCrossings(present));
    }
    return fired.isEmpty()
        ? crossings
        : Stream.concat(crossings.stream(), fired.stream()).distinct().sorted(IN_ORDER).toList();
  }

  /** A condition that holds a region, with its place among all conditions. */
  record Fence(int index, String name, Crossing condition) {}

  /** In document order. A region without an id is named by its number, from 1. */
  List<Fence> fences() {
    List<Fence> fences = new ArrayList<>();
    for (int i = 0; i < conditions.size(); i++) {
      if (conditions.get(i) instanceof Crossing it) {
        fences.add(
            new Fence(i, it.name() == null ? String.valueOf(fences.size() + 1) : it.name(), it));
      }
    }
    return fences;
  }

  /** The Target's confirmed side of each region in document order, and then the collection's. */
  public List<RegionSide> sides(FilterState state) {
    return sides(state, List.of());
  }

  /** Of a collection they are the fences that the Target is in, and those that it has crossed. */
  public List<RegionSide> sides(FilterState state, List<FenceCrossing> crossed) {
    List<RegionSide> sides = new ArrayList<>();
    fences().forEach(it -> sides.add(new RegionSide(it.name, Crossing.sideIn(state.of(it.index)))));
    CollectionCrossing.Sides stored = collectionSides(state);
    if (stored != null) {
      Set<String> listed = new HashSet<>();
      sides.forEach(it -> listed.add(it.name()));
      stored.inside().stream()
          .filter(listed::add)
          .forEach(token -> sides.add(new RegionSide(token, Side.INSIDE)));
      for (FenceCrossing crossing : crossed) {
        Crossing.SideState known = stored.fences().get(crossing.fence());
        if (listed.add(crossing.fence())) {
          Side side = known == null ? Side.OUTSIDE : Crossing.sideIn(known);
          sides.add(new RegionSide(crossing.fence(), side));
        }
      }
    }
    return sides;
  }

  /** The document's own regions, with the names and in the order of {@link #sides}. */
  public List<NamedRegion> regions() {
    return fences().stream()
        .map(it -> new NamedRegion(it.name, it.condition.region().shape()))
        .toList();
  }

  /** Whether the fix overlaps one of those regions, and is too large to be on either side. */
  public boolean isTooVague(Fix fix) {
    Estimate estimate = Estimate.of(fix);
    return fences().stream().anyMatch(it -> it.condition.isTooVague(estimate));
  }

  /**
   * Describes for an operator how far each trigger is from firing, as in "moved 40 m of 300;
   * outside depot". {@link #evaluate} does none of this work.
   *
   * @param state as the evaluation of this observation returned it
   */
  public String explain(FilterState state, Observation observation) {
    EvaluationContext context = new EvaluationContext(observation);
    // A region's enter and exit are two triggers with the same description.
    Set<String> all = new LinkedHashSet<>();
    int next = 0;
    for (List<Condition> trigger : triggers) {
      StringJoiner one = new StringJoiner(" and ");
      for (Condition condition : trigger) {
        one.add(condition.describe(state.of(next++), context));
      }
      all.add(one.toString());
    }
    return all.isEmpty() ? "every change is notified" : String.join("; ", all);
  }

  long heapBytes() {
    return 32L * triggers.size() + HeapBytes.sum(conditions, Condition::heapBytes);
  }

  /** What the regions cost in memory. */
  int outlinePoints() {
    return conditions.stream().mapToInt(Condition::outlinePoints).sum();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Filter filter
        && triggers.equals(filter.triggers)
        && selection.equals(filter.selection);
  }

  @Override
  public int hashCode() {
    return Objects.hash(triggers, selection);
  }
}
