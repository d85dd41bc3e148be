package org.locsip.notifier;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Reason;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.View;

/**
 * Takes one subscription's views through the {@link Pipeline} to its {@link Delivery}, and takes
 * them back when the rules no longer grant them.
 */
final class Course {
  final Pipeline pipeline;
  final Delivery delivery;

  private final Watch watch;
  private @Nullable OtherTargets others;

  private @Nullable HeldBy heldBy;
  private long decidedMillis;

  /** The NOTIFY in flight tells of another Target that now grants something else. */
  private boolean regrantedInFlight;

  Course(Watch watch, Delivery delivery) {
    this.watch = watch;
    this.delivery = delivery;
    pipeline = new Pipeline(filterOf(terms()), watch.target.shelf());
    decidedMillis = terms().requested().toEpochMilli();
  }

  /** A filter may be addressed to the Target by its other URI, or by that of a list. */
  private Filter filterOf(SubscriptionParameters terms) {
    Target target = watch.target;
    UserId list = delivery.record().list();
    UserId also = list == null ? target.pairing().alias() : list;
    return terms.filters().filterFor(target.id(), also == null ? target.id() : also);
  }

  /** Takes the terms of a SUBSCRIBE, which is about to be answered. */
  void agree(Instant now) {
    pipeline.agree(filterOf(terms()), terms(), watch.view(), now);
    followOtherTargets(Map.of());
  }

  /** Assesses the view, if it is not the one that was assessed last. */
  void look(Instant now) {
    View view = watch.view();
    View assessed = pipeline.assessed();
    if (view.content().equals(assessed.content())) {
      if (!Objects.equals(view.source(), assessed.source())) {
        held(HeldBy.RULES, now);
      }
      pipeline.skip(view);
      return;
    }
    Notice notice = assess(true, now);
    offer(notice, now);
    if (notice.reasons().isEmpty()) {
      held(pipeline.heldBy(), now);
    } else if (delivery.isHeldByRate(now)) {
      watch.target.tally().held(HeldBy.RATE);
    }
  }

  private void held(HeldBy step, Instant now) {
    // Even writing the same reference again is work for the collector: see Shelf.
    if (step != heldBy) {
      heldBy = step;
    }
    decidedMillis = now.toEpochMilli();
    watch.target.tally().held(step);
  }

  Notice assess(boolean isNew, Instant now) {
    return pipeline.assess(watch.view(), isNew, visible(), terms(), now);
  }

  void offer(Notice notice, Instant now) {
    if (delivery.offer(notice)) {
      pipeline.sent(notice);
    }
    if (!notice.reasons().isEmpty()) {
      heldBy = null;
      decidedMillis = now.toEpochMilli();
    }
  }

  /** Tells the present state for that reason, whatever the filter says. */
  void tell(String reason, Instant now) {
    offer(assess(false, now).alsoFor(List.of(reason)), now);
  }

  /** Takes back the NOTIFY in flight if the rules now give something else, or lets it go on. */
  void withdrawIfWithheld() {
    Notice inFlight = delivery.isBusy() ? delivery.told() : null;
    if (inFlight == null) {
      return;
    }
    if (!inFlight.restsOnlyOn(watch::stillGrants)) {
      delivery.withdraw();
    } else if (!regrantedInFlight && !watch.target.rules().isOutdated()) {
      delivery.resumeRetransmission();
    }
  }

  /** Whether the rules would still give all that the filter remembers, and all that waits. */
  boolean isStillGranted() {
    return pipeline.restsOnlyOn(watch::stillGrants) && !holdsWhatIsWithheld();
  }

  /** Another Target grants something else. True if what waits may tell more of it than that. */
  boolean otherTargetRegranted() {
    delivery.withdraw();
    Notice told = delivery.told();
    if (delivery.isBusy() && told != null && told.tellsOfRange()) {
      regrantedInFlight = true;
      watch.target.checkpoints().lags();
    } else {
      withdrawIfWithheld();
    }
    return delivery.anyWaiting(Notice::tellsOfRange);
  }

  /** The NOTIFY in flight is over. True if it is to go again, and is older than the rules. */
  boolean cameBackOutdated(boolean again) {
    boolean outdated = again && (regrantedInFlight || holdsWhatIsWithheld());
    regrantedInFlight = false;
    pipeline.watcherHas(delivery.told());
    return outdated;
  }

  private boolean holdsWhatIsWithheld() {
    return delivery.anyWaiting(notice -> !notice.restsOnlyOn(watch::stillGrants));
  }

  /** Replaces whatever waits with the present state under the present rules. */
  void startOver(boolean goesOn, Instant now) {
    List<String> reasons = new ArrayList<>();
    for (Notice dropped : delivery.drain()) {
      if (dropped.isOwed()) {
        reasons.add(dropped.isLast() ? Reason.END : Reason.SUBSCRIBE);
      } else {
        reasons.add(Reason.UPDATE);
      }
    }
    pipeline.rewindTo(delivery.told());
    if (goesOn || reasons.contains(Reason.END)) {
      offer(assess(true, now).alsoFor(reasons), now);
    }
    watch.target.checkpoints().lags();
  }

  // Other Targets

  void followOtherTargets(Map<UserId, Fix> lastSeen) {
    Set<UserId> wanted = pipeline.filter().otherTargets();
    if (others == null && !wanted.isEmpty()) {
      others = new OtherTargets(watch.target, delivery.record(), lastSeen);
    }
    if (others != null) {
      others.follow(wanted);
    }
  }

  void close() {
    pipeline.close();
    if (others != null) {
      others.follow(Set.of());
    }
  }

  boolean take(TargetMessage.RangeReport sighting) {
    return others != null && others.take(sighting);
  }

  boolean awaitsOtherTargets() {
    return others != null && !others.haveAllReported();
  }

  private Map<UserId, Fix> visible() {
    return others == null ? Map.of() : others.visible();
  }

  // For the store, and for the operator

  /** With {@code next}, as it will stand when a refresh with those terms has been answered. */
  Progress saved(long revision, @Nullable SubscriptionParameters next, boolean owesAnswer) {
    Filter filter = next == null ? pipeline.filter() : filterOf(next);
    return new Progress(
        delivery.record().number(),
        revision,
        owesAnswer || regrantedInFlight,
        pipeline.assessed(),
        pipeline.saved(filter),
        delivery.backlog(filter, !regrantedInFlight),
        Map.copyOf(visible()));
  }

  void restore(Progress saved) {
    pipeline.restore(saved.assessed(), saved.baseline());
    delivery.restore(saved.backlog(), pipeline.filter());
  }

  /** The step that held the last fix back, or null if that called for a NOTIFY. */
  @Nullable HeldBy heldBy() {
    return heldBy;
  }

  Instant decided() {
    return Instant.ofEpochMilli(decidedMillis);
  }

  String explainFilter() {
    return pipeline.explain(visible(), terms(), watch.target.now());
  }

  private SubscriptionParameters terms() {
    return delivery.record().terms();
  }
}
