package org.locsip.notifier;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Evaluation;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.filters.Observation;
import org.locsip.filters.RegionSide;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.View;
import org.locsip.qos.Qos;

/**
 * The way of a location to one watcher, in the order of LOCSIP 5.2.1. Step 1, the rules, has made
 * the view, and no later step sees anything else. Steps 5 to 7, rate, entity tag and NOTIFY, are
 * the {@link Outbox}'s.
 */
final class Pipeline {
  /** Holds {@link #assessed} and {@link #previous}. A fix that is held back writes nothing else. */
  private final ViewCache shelf;

  private final int place;
  private Filter filter;
  private FilterState state = FilterState.INITIAL;

  /**
   * For each fact that the filter remembers, the view that it comes from, until the watcher has
   * that state. An exit tells of the fix that was inside, so it must not outlive that fix's grant.
   */
  private Map<String, View> grounds = Map.of();

  /** The last location, and the last document, that the watcher has been or will be sent. */
  private @Nullable Fix lastSent;

  private LocationContent shown = LocationContent.UNKNOWN;

  /** The answer to the last SUBSCRIBE fell short of the QoS, so a better fix is owed. */
  private boolean owesBetterFix;

  private @Nullable Instant wakeAt;
  private HeldBy heldBy = HeldBy.RULES;

  Pipeline(Filter filter, ViewCache shelf) {
    this.filter = filter;
    this.shelf = shelf;
    place = shelf.take();
  }

  /** The last view that went through the steps. */
  View assessed() {
    return shelf.view(place);
  }

  /** Takes a view that shows the same as the last. */
  void skip(View view) {
    shelf.putView(place, view);
  }

  /** The last view that was good enough to drive the filter. */
  private @Nullable Fix previous() {
    return shelf.fix(place);
  }

  /**
   * Takes a view through the steps.
   *
   * @param isNew whether the view is the news, and not a timer or another Target's move
   */
  Notice assess(
      View view,
      boolean isNew,
      Map<UserId, Fix> others,
      SubscriptionParameters terms,
      Instant now) {
    View viewBefore = assessed();
    FilterState stateBefore = state;
    Map<String, View> groundsBefore = grounds;
    shelf.putView(place, view);
    Fix seen = view.content().fix();
    Qos qos = terms.qos();
    List<String> reasons = new ArrayList<>();

    // 2. Suppression (5.2.1.2). The filter still follows the Target, to be right after the pause.
    boolean paused = terms.isPaused();

    // 3. QoS (5.2.1.3)
    Fix usable = seen == null ? null : qos.deliverable(seen, terms.requested(), now);
    boolean discarded = seen != null && usable == null;
    boolean drives = seen == null || (!discarded && qos.drivesFilter(seen, terms.requested(), now));
    if (owesBetterFix && qos.isMetBy(seen, terms.requested(), now)) {
      owesBetterFix = false;
      reasons.add(Reason.QOS);
    }

    // 4. Filter (5.2.1.4)
    LocationContent content = content(usable == null ? null : filter.select(usable), view, terms);
    List<String> fired =
        drives || !isNew ? evaluate(drives ? seen : previous(), others, qos, now) : List.of();
    reasons.addAll(fired);
    if (seen != null && !state.equals(stateBefore)) {
      Map<String, View> changed = new HashMap<>(grounds);
      state.changesSince(stateBefore).forEach(fact -> changed.put(fact, view));
      grounds = Map.copyOf(changed);
    }
    boolean isFirstLocation = !shown.hasPlace() && content.hasPlace();
    if (reasons.isEmpty()
        && isNew
        && !discarded
        && (isFirstLocation || (!filter.hasTriggers() && differs(shown, content, view)))) {
      reasons.add(Reason.UPDATE);
    }

    HeldBy step = stepThatHolds(paused, discarded || !drives);
    if (step != heldBy) {
      heldBy = step;
    }
    return new Notice(
        view,
        content,
        filter,
        state,
        content.fix() == null ? lastSent : seen,
        paused ? List.of() : reasons,
        !paused && !fired.isEmpty(),
        fired.contains("speed") ? withPrevious(groundsBefore, viewBefore) : groundsBefore);
  }

  /** A speed may be derived from the last two fixes. */
  private static Map<String, View> withPrevious(Map<String, View> grounds, View previous) {
    Map<String, View> all = new HashMap<>(grounds);
    all.put("previous fix", previous);
    return all;
  }

  /** Whether every view that the filter remembers something of passes. */
  boolean restsOnlyOn(Predicate<View> granted) {
    return granted.test(assessed()) && grounds.values().stream().allMatch(granted);
  }

  /** What the watcher has acknowledged cannot be taken back, so its fixes need not be kept. */
  void watcherHas(@Nullable Notice told) {
    if (!grounds.isEmpty() && told != null && told.filterState().equals(state)) {
      grounds = Map.of();
    }
  }

  private HeldBy stepThatHolds(boolean paused, boolean fallsShort) {
    if (paused) {
      return HeldBy.SUPPRESSION;
    } else if (fallsShort) {
      return HeldBy.QOS;
    }
    return filter.hasTriggers() ? HeldBy.FILTER : HeldBy.RULES;
  }

  /** What held the last view back, if it called for no NOTIFY. */
  HeldBy heldBy() {
    return heldBy;
  }

  /** How far each trigger is from firing, in words. */
  String explain(Map<UserId, Fix> others, SubscriptionParameters terms, Instant now) {
    Fix previous = previous();
    return filter.explain(
        state, new Observation(previous, previous, lastSent, others, terms.qos().maxAge(), now));
  }

  FilterState state() {
    return state;
  }

  List<RegionSide> sides() {
    return filter.sides(state);
  }

  private List<String> evaluate(
      @Nullable Fix current, Map<UserId, Fix> others, Qos qos, Instant now) {
    Evaluation evaluation =
        filter.evaluate(
            state, new Observation(current, previous(), lastSent, others, qos.maxAge(), now));
    if (!evaluation.state().equals(state)) {
      state = evaluation.state();
    }
    wakeAt = evaluation.wakeAt();
    shelf.putFix(place, current);
    return evaluation.reasons();
  }

  /** LOCSIP 5.2.1.7.1: objects go along only to a watcher who accepts multipart/related. */
  private static LocationContent content(
      @Nullable Fix fix, View view, SubscriptionParameters terms) {
    if (fix == null || !terms.acceptsRelated() || view.content().attachments().isEmpty()) {
      // Most watchers get the whole view, and then share its one copy.
      LocationContent content = new LocationContent(fix, List.of());
      return content.equals(view.content()) ? view.content() : content;
    }
    return new LocationContent(
        fix,
        view.content().attachments().stream()
            .filter(part -> fix.contentIds().contains(part.contentId()))
            .toList());
  }

  /** In a restricted view, a new timestamp alone would tell that the Target is active. */
  static boolean differs(LocationContent before, LocationContent after, View view) {
    if (view.grant().unrestricted() || before.fix() == null || after.fix() == null) {
      return !before.equals(after);
    }
    return !before.fix().saysTheSameAs(after.fix());
  }

  /** The watcher has this state, or will have. Later ones are compared with it. */
  void sent(Notice notice) {
    shown = notice.content();
    lastSent = notice.lastSent();
  }

  /** Forgets whatever the watcher has not been told, which the rules may now withhold. */
  void rewindTo(@Nullable Notice told) {
    state =
        told == null ? FilterState.INITIAL : filter.carriedOver(told.filter(), told.filterState());
    grounds = Map.of();
    shown = told == null ? LocationContent.UNKNOWN : told.content();
    lastSent = told == null ? null : told.lastSent();
    shelf.putFix(place, lastSent);
    wakeAt = null;
  }

  /** Takes the terms of a SUBSCRIBE, which is answered with this view. */
  void agree(Filter next, SubscriptionParameters terms, View view, Instant now) {
    if (!Objects.equals(next, filter)) {
      state = next.carriedOver(filter, state);
      filter = next;
    }
    owesBetterFix =
        !terms.qos().equals(Qos.NONE)
            && !terms.qos().isMetBy(view.content().fix(), terms.requested(), now);
  }

  /** The baseline as it would be under that filter. */
  Progress.Baseline saved(Filter under) {
    return new Progress.Baseline(
        under.carriedOver(filter, state),
        previous(),
        lastSent,
        shown,
        owesBetterFix,
        wakeAt,
        grounds);
  }

  void restore(View assessed, Progress.Baseline saved) {
    shelf.putView(place, assessed);
    shelf.putFix(place, saved.previous());
    state = saved.state();
    lastSent = saved.lastSent();
    shown = saved.shown();
    owesBetterFix = saved.owesBetterFix();
    wakeAt = saved.wakeAt();
    grounds = saved.grounds();
  }

  /** The shelf outlives this watcher, and must not keep its last fix. */
  void close() {
    shelf.putView(place, View.NOTHING);
    shelf.putFix(place, null);
  }

  Filter filter() {
    return filter;
  }

  /** When the filter wants to look again without a new fix. */
  @Nullable Instant wakeAt() {
    return wakeAt;
  }
}
