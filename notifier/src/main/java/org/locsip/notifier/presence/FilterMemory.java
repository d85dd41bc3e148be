package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.CollectionId;
import org.locsip.filters.Evaluation;
import org.locsip.filters.FenceCollection;
import org.locsip.filters.FenceCollections;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.filters.Observation;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.View;
import org.locsip.notifier.targets.ViewCache;
import org.locsip.qos.Qos;

/**
 * What one subscription's filter remembers between two fixes, and what the next fix is compared
 * with. {@link #evaluate} is where a crossing is decided.
 */
final class FilterMemory {

  /** Names the evidence that {@link #keepPreviousView} adds. */
  private static final String PREVIOUS = "last driving fix";

  /**
   * Holds {@link #evaluated} and {@link #previous}. A fix that is held back writes nothing else.
   */
  private final ViewCache cache;

  private final int slot;
  private final FenceCollections collections;
  private Filter filter;
  private FilterState state = FilterState.INITIAL;

  /**
   * For each fact that the filter remembers, the view that it comes from, until the watcher has
   * that state. An exit reveals the fix that was inside, so it must not outlive that fix's grant.
   * No NOTIFY tells the times in a state, so their evidence stays for as long as they do.
   */
  private Map<String, View> evidence = Map.of();

  /** The last location, and the last document, that the watcher has been or will be sent. */
  private @Nullable Fix lastSent;

  private LocationContent shown = LocationContent.UNKNOWN;

  /** The answer to the last SUBSCRIBE fell short of the QoS, so a better fix is owed. */
  private boolean owesBetterFix;

  private @Nullable Instant wakeAt;

  FilterMemory(Filter filter, ViewCache cache, FenceCollections collections) {
    this.collections = collections;
    this.filter = filter;
    this.cache = cache;
    slot = cache.takeSlot();
  }

  Filter filter() {
    return filter;
  }

  /** The collection that the filter names, as it is now. */
  FenceCollection fences() {
    CollectionId id = filter.collection();
    FenceCollection found = id == null ? null : collections.find(id);
    return found == null ? FenceCollection.EMPTY : found;
  }

  FilterState state() {
    return state;
  }

  /** When the filter wants to be evaluated again without a new fix. */
  @Nullable Instant wakeAt() {
    return wakeAt;
  }

  /** The last view that went through the pipeline. */
  View evaluated() {
    return cache.view(slot);
  }

  void setEvaluated(View view) {
    cache.putView(slot, view);
  }

  /** The last fix that was good enough to drive the filter. */
  @Nullable Fix previous() {
    return cache.fix(slot);
  }

  /** The view that {@link #previous} comes from, if it is known. */
  @Nullable View previousView() {
    View view = evidence.getOrDefault(PREVIOUS, evaluated());
    return view.content().fix() != null && Objects.equals(view.content().fix(), previous())
        ? view
        : null;
  }

  /**
   * Keeps it until the next view that drives the filter, as a line or an edited fence may start
   * from there.
   */
  void keepPreviousView(View view) {
    evidence = Map.copyOf(evidenceWith(Map.of(PREVIOUS, view)));
  }

  /**
   * Evaluates the filter's triggers, and returns the state with the names of those that fire.
   *
   * @param content what QoS and filter have left of the view
   * @param drives whether the view is good enough to drive the filter
   * @param isNew whether the view is the event, and not a timer or another Target's move
   */
  Notice evaluate(
      View view,
      LocationContent content,
      boolean drives,
      boolean isNew,
      Map<UserId, Fix> others,
      Qos qos,
      Instant now) {
    Fix seen = view.content().fix();
    View viewBefore = evaluated();
    Fix current = drives ? seen : previous();
    Observation observation =
        new Observation(current, previous(), lastSent, others, qos.maxAge(), now, fences());
    if (filter.collection() != null) {
      followEdits(observation, view);
      View start = drives ? null : previousView();
      if (start != null && !start.equals(view)) {
        keepPreviousView(start);
      }
    }
    if (drives && evidence.containsKey(PREVIOUS)) {
      forgetEvidence(PREVIOUS::equals);
    }
    Map<String, View> evidenceBefore = evidence;
    setEvaluated(view);
    List<String> fired = List.of();
    List<FenceCrossing> crossings = List.of();
    if (drives || !isNew) {
      Evaluation result = filter.evaluate(state, observation);
      if (!result.state().equals(state)) {
        changeTo(result.state(), view);
      }
      wakeAt = result.wakeAt();
      cache.putFix(slot, current);
      fired = result.reasons();
      crossings = result.crossings();
    }
    if (fired.contains("speed")) {
      // A speed may be derived from the last two fixes.
      evidenceBefore = new HashMap<>(evidenceBefore);
      evidenceBefore.put("previous fix", viewBefore);
    }
    Fix measuredFrom = content.fix() == null ? lastSent : seen;
    return new Notice(
        view, content, filter, state, measuredFrom, fired, crossings, evidenceBefore, 0);
  }

  /** The sides of fences that have been added or moved come from the previous view. */
  private void followEdits(Observation observation, View present) {
    FilterState next = filter.afterEdits(state, observation);
    if (!next.equals(state)) {
      View start = previousView();
      boolean located = start != null && Objects.requireNonNull(previous()).shape() != null;
      changeTo(next, start != null && located ? start : present);
    }
  }

  /** Whether {@link PastCrossings#before} can find any. */
  boolean looksBack() {
    return wakeAt != null || filter.usesPassing();
  }

  /** Ends one dwell, as {@link Filter#endDwell} does. Returns the view that began it, or null. */
  @Nullable View endDwell(View next) {
    Fix fix = Objects.requireNonNull(next.content().fix());
    FenceCollection fences = fences();
    followEdits(
        new Observation(null, previous(), lastSent, Map.of(), null, fix.timestamp(), fences), next);
    Filter.EndedDwell ended = filter.endDwell(state, fences, fix);
    if (ended == null) {
      return null;
    }
    View first = evidence.getOrDefault(Notice.nameOf(ended.since()), evaluated());
    changeTo(ended.state(), next);
    return first;
  }

  /** The last view that was evaluated, with no reason to notify it. */
  Notice presentState(LocationContent content) {
    Fix measuredFrom = content.fix() == null ? lastSent : evaluated().content().fix();
    return new Notice(
        evaluated(), content, filter, state, measuredFrom, List.of(), List.of(), evidence, 0);
  }

  /** The evidence for a notice that reports the filter's state, and also reveals those views. */
  Map<String, View> evidenceWith(Map<String, View> more) {
    Map<String, View> all = new HashMap<>(evidence);
    all.putAll(more);
    return all;
  }

  @Nullable Fix lastSent() {
    return lastSent;
  }

  private void changeTo(FilterState next, View cause) {
    Map<String, View> changed = new HashMap<>(evidence);
    List<String> times = next.times().stream().map(Notice::nameOf).toList();
    changed.keySet().removeIf(fact -> fact.startsWith(Notice.TIME) && !times.contains(fact));
    changed.keySet().removeIf(next::hasForgotten);
    if (cause.content().fix() != null) {
      next.changesSince(state).forEach(fact -> changed.put(fact, cause));
      times.forEach(fact -> changed.putIfAbsent(fact, cause));
    }
    evidence = Map.copyOf(changed);
    state = next;
  }

  /** Whether this content is notified though no trigger has fired. */
  boolean isUpdate(LocationContent content, View view) {
    boolean isFirstLocation = !shown.hasPlace() && content.hasPlace();
    return isFirstLocation || (!filter.hasTriggers() && view.distinguishes(shown, content));
  }

  /** True once, for the first fix that meets a QoS that the answer to the SUBSCRIBE did not. */
  boolean takeBetterFix(@Nullable Fix seen, SubscriptionParameters parameters, Instant now) {
    if (!owesBetterFix || !parameters.qos().isMetBy(seen, parameters.requested(), now)) {
      return false;
    }
    owesBetterFix = false;
    return true;
  }

  /** Takes the filter and QoS of a SUBSCRIBE, which is answered with this view. */
  void agree(Filter next, SubscriptionParameters parameters, View view, Instant now) {
    if (!Objects.equals(next, filter)) {
      state = next.carriedOver(filter, state);
      filter = next;
    }
    owesBetterFix =
        !parameters.qos().equals(Qos.NONE)
            && !parameters.qos().isMetBy(view.content().fix(), parameters.requested(), now);
  }

  /** The watcher has this state, or will have. Later ones are compared with it. */
  void markQueued(Notice notice) {
    shown = notice.content();
    lastSent = notice.lastSent();
  }

  /** What the watcher has acknowledged cannot be taken back, so its fixes need not be kept. */
  void acknowledged(@Nullable Notice notice) {
    if (!evidence.isEmpty() && notice != null && notice.filterState().equals(state)) {
      forgetEvidence(fact -> !fact.startsWith(Notice.TIME) && !fact.equals(PREVIOUS));
    }
  }

  private void forgetEvidence(Predicate<String> facts) {
    Map<String, View> kept = new HashMap<>(evidence);
    if (kept.keySet().removeIf(facts)) {
      evidence = Map.copyOf(kept);
    }
  }

  /** Whether every view that the filter remembers something of passes. */
  boolean restsOnlyOn(Predicate<View> granted) {
    return granted.test(evaluated()) && evidence.values().stream().allMatch(granted);
  }

  /** Forgets whatever the watcher has not been sent, which the rules may now withhold. */
  void rewindTo(@Nullable Notice sent) {
    state =
        sent == null
            ? FilterState.INITIAL
            : filter.carriedOver(sent.filter(), sent.filterState()).withoutTimes();
    evidence = Map.of();
    shown = sent == null ? LocationContent.UNKNOWN : sent.content();
    lastSent = sent == null ? null : sent.lastSent();
    cache.putFix(slot, lastSent);
    wakeAt = null;
  }

  /**
   * A period of a schedule begins or ends. No trigger compares what follows with what went before.
   */
  void startNewPeriod() {
    if (filter.hasTriggers()) {
      rewindTo(null);
      setEvaluated(View.NOTHING);
    }
  }

  /**
   * Under a schedule, where the Target is first seen is no event: it may have gone there outside
   * the hours. Returns whether this fix, which is evaluated next, is the first one inside a region.
   */
  boolean takeFirstSides(@Nullable Fix seen, Instant periodStart) {
    Fix previous = previous();
    if (seen != null
        && previous != null
        && previous.timestamp().isBefore(periodStart)
        && !seen.timestamp().isBefore(periodStart)) {
      startNewPeriod(); // A rule without a schedule has gone on showing the last period's fix.
    }
    if (lastSent == null && previous() == null) {
      state = filter.unseenState();
      return false;
    }
    FilterState settled = filter.withUndecidedSidesFrom(state, seen);
    boolean changed = !settled.equals(state);
    state = settled;
    return changed;
  }

  /** How far each trigger is from firing, in words. */
  String explain(Map<UserId, Fix> others, Qos qos, Instant now) {
    Fix previous = previous();
    return filter.explain(
        state, new Observation(previous, previous, lastSent, others, qos.maxAge(), now, fences()));
  }

  /** As it would be under that filter. */
  Progress.Baseline saved(Filter under) {
    return new Progress.Baseline(
        under.carriedOver(filter, state),
        previous(),
        lastSent,
        shown,
        owesBetterFix,
        wakeAt,
        evidence);
  }

  void restore(View evaluated, Progress.Baseline saved) {
    setEvaluated(evaluated);
    cache.putFix(slot, saved.previous());
    state = saved.state();
    lastSent = saved.lastSent();
    shown = saved.shown();
    owesBetterFix = saved.owesBetterFix();
    wakeAt = saved.wakeAt();
    evidence = saved.evidence();
  }

  /** The cache outlives this watcher, and must not keep its last fix. */
  void close() {
    setEvaluated(View.NOTHING);
    cache.putFix(slot, null);
  }
}
