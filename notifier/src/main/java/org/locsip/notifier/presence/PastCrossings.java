package org.locsip.notifier.presence;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.FilterState;
import org.locsip.filters.Visits;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.model.View;
import org.locsip.notifier.targets.WatcherAccess;

/**
 * Makes a notice of its own for each crossing that the present fix does not show: a dwell that it
 * has ended by going back, a region passed on the way to it, and a visit among late fixes.
 */
record PastCrossings(
    FilterMemory memory, WatcherAccess access, SubscriptionParameters parameters, Instant now) {

  private record SeenTrack(List<View> views, List<@Nullable Fix> fixes, List<Boolean> late) {}

  /** Those that this view reveals. It is to be evaluated next. */
  List<Notice> before(View view, Map<UserId, Fix> others) {
    Fix fix = drivingFix(view);
    View start = memory.previousView();
    if (fix == null && start != null && memory.filter().usesPassing()) {
      memory.keepPreviousView(start);
    }
    if (fix == null || parameters.isPaused()) {
      return List.of();
    }
    List<Notice> notices = new ArrayList<>();
    View before = memory.evaluated();
    Fix from = memory.previous();
    for (View across = memory.endDwell(view); across != null; across = memory.endDwell(view)) {
      Notice notice =
          memory.evaluate(across, contentOf(across), false, false, others, parameters.qos(), now);
      if (notice.callsForNotification()) {
        memory.markQueued(notice);
        notices.add(notice);
      }
    }
    memory.setEvaluated(before);
    if (from != null && start != null && isExact(start) && isExact(view)) {
      for (Visits.Found found :
          Visits.passed(memory.filter(), memory.state(), memory.fences(), from, fix)) {
        FilterState sides = memory.filter().showing(memory.state(), found.crossing());
        notices.add(noticeOf(found, List.of(start, view), sides, fix));
      }
    }
    return notices;
  }

  /** See {@link Visits#breakOffInVisit}. */
  boolean breakOffInVisit(List<TrackPoint> track) {
    SeenTrack seen = seen(track);
    return Visits.breakOffInVisit(memory.filter(), memory.fences(), seen.fixes, seen.late::get);
  }

  /** The visits among a Target's late fixes, and then the present state again. */
  List<Notice> among(List<TrackPoint> track) {
    SeenTrack seen = seen(track);
    List<Notice> notices = new ArrayList<>();
    for (Visits.Found found :
        Visits.amongLateFixes(memory.filter(), memory.fences(), seen.fixes, seen.late::get)) {
      notices.add(noticeOf(found, seen.views, memory.state(), memory.lastSent()));
    }
    if (!notices.isEmpty()) {
      View present = memory.evaluated();
      Fix shown = notices.get(notices.size() - 1).view().content().fix();
      if (!Objects.equals(shown, present.content().fix())) {
        notices.add(memory.presentState(contentOf(present)).alsoFor(List.of(Reason.UPDATE)));
      }
    }
    return notices;
  }

  /** As with live fixes, a hidden one breaks the track, and one that fails the QoS is skipped. */
  private SeenTrack seen(List<TrackPoint> track) {
    SeenTrack seen = new SeenTrack(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (TrackPoint point : track) {
      View view = access.exactView(point);
      Fix fix = drivingFix(view);
      if (fix != null || view.content().fix() == null) {
        seen.views.add(view);
        seen.fixes.add(fix);
        seen.late.add(point.late());
      }
    }
    return seen;
  }

  private Notice noticeOf(
      Visits.Found found, List<View> views, FilterState state, @Nullable Fix lastSent) {
    FenceCrossing crossing = found.crossing();
    View shown = views.get(crossing.entered() ? found.entry() : found.exit());
    // Under names that outlast a merge with another visit.
    Map<String, View> evidence = new HashMap<>();
    evidence.put(Notice.nameOf(crossing), views.get(found.before()));
    evidence.put(Notice.nameOf(crossing.time()), shown);
    evidence.put(Notice.nameOf(Notice.entryTime(crossing)), views.get(found.entry()));
    evidence.put("after a visit", views.get(found.exit()));
    return new Notice(
        shown,
        contentOf(shown),
        memory.filter(),
        state,
        lastSent,
        List.of(crossing.entered() ? "enter" : "exit"),
        List.of(crossing),
        memory.evidenceWith(evidence),
        0);
  }

  private boolean isExact(View view) {
    return view.grant().unrestricted() && access.stillGrants(view);
  }

  /** Null unless it is good enough for the filter, by step 3. */
  private @Nullable Fix drivingFix(View view) {
    Fix seen = view.content().fix();
    return seen != null
            && usable(view) != null
            && parameters.qos().drivesFilter(seen, parameters.requested(), now)
        ? seen
        : null;
  }

  private LocationContent contentOf(View view) {
    Fix usable = usable(view);
    return view.showing(
        usable == null ? null : memory.filter().select(usable), parameters.acceptsRelated());
  }

  private @Nullable Fix usable(View view) {
    Fix seen = view.content().fix();
    return seen == null ? null : parameters.qos().deliverable(seen, parameters.requested(), now);
  }
}
