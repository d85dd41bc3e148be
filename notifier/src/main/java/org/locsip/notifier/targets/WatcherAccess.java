package org.locsip.notifier.targets;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.model.View;
import org.locsip.policy.Decision;
import org.locsip.policy.Grant;
import org.locsip.policy.Watcher;

/**
 * What the rules let one watcher see of one Target: step 1 of LOCSIP 5.2.1. This is the only way
 * from a Target's location to a watcher. Whenever the decision is unknown or the rules cannot be
 * relied on, the watcher sees nothing.
 */
public final class WatcherAccess {
  private final Views views;
  private final Watcher watcher;

  /** Null for a listed emergency client in an emergency, who bypasses the rules. */
  private final @Nullable TargetRules rules;

  /** Null unless a GPM decides, which then holds the decision. */
  private final @Nullable GpmPermission gpm;

  private @Nullable Decision decision;

  WatcherAccess(
      Views views,
      Watcher watcher,
      @Nullable TargetRules rules,
      @Nullable GpmPermission gpm,
      @Nullable Decision decision) {
    this.views = views;
    this.watcher = watcher;
    this.rules = rules;
    this.gpm = gpm;
    this.decision = decision;
  }

  /** What the watcher sees now. */
  public View view() {
    Fix fix = views.location().fix();
    return fix == null || views.isWithdrawn(views.location())
        ? View.NOTHING
        : views.under(grantFor(fix));
  }

  /** What the watcher sees of one of the Target's earlier fixes: all of it, or else nothing. */
  public View exactView(TrackPoint point) {
    Grant grant = grantFor(point.fix());
    View view = grant.unrestricted() ? views.exact(point, grant) : View.NOTHING;
    return isWithdrawn(view) ? View.NOTHING : view;
  }

  /**
   * Whether the rules, as they are now, would give the same view of that fix, or did so before a
   * period of a schedule ended.
   */
  public boolean stillGrants(View view) {
    return stillCovers(view) && (view.source() == null || isNoWider(view.source(), view.grant()));
  }

  private boolean isNoWider(Fix fix, Grant given) {
    return given.covers(grantFor(fix)) || given.equals(grantInItsPeriod(fix));
  }

  /** Whether they would show at least as much of it. */
  public boolean stillCovers(View view) {
    Fix fix = view.source();
    return fix == null
        || ((grantFor(fix).covers(view.grant()) || grantInItsPeriod(fix).covers(view.grant()))
            && !views.isFormerOwners(fix)
            && !isWithdrawn(view));
  }

  /** Whether its fix came from a source that has been revoked since. */
  public boolean isWithdrawn(View view) {
    return views.isWithdrawn(view.content());
  }

  /** False while an outage of the XDMS or the GPM leaves the watcher seeing nothing. */
  public boolean isKnown() {
    return decision() != null && (rules == null || rules.isReliable() || rules.isTarget(watcher));
  }

  private Grant grantFor(Fix fix) {
    Decision current = admission();
    return current == null ? Grant.NOTHING : current.grantFor(fix);
  }

  private Grant grantInItsPeriod(Fix fix) {
    Decision current = admission();
    return current == null ? Grant.NOTHING : current.grantInItsPeriod(fix);
  }

  /** The decision, if it admits the watcher and can be relied on. */
  private @Nullable Decision admission() {
    Decision current = decision();
    return current != null && current.admitted() && isKnown() ? current : null;
  }

  /** See {@link Decision#scheduleChangedAt}. */
  public @Nullable Instant scheduleChangedAt() {
    Decision current = decision();
    return current == null ? null : current.scheduleChangedAt();
  }

  /** Null while it is not known. */
  public @Nullable Decision decision() {
    return gpm == null ? decision : gpm.decision();
  }

  /** Takes the decision anew from the Target's own rules, where those decide. */
  public void decide(Instant now) {
    if (rules != null && gpm == null) {
      decision = rules.decide(watcher, now);
    }
  }

  public boolean isRefused() {
    Decision current = decision();
    return current != null && !current.admitted();
  }

  /** Whether the rules that apply to this watcher have changed, and the new ones are not here. */
  public boolean awaitsRules() {
    return rules != null && rules.isOutdated();
  }

  /** When a period of a validity or schedule next begins or ends. */
  public @Nullable Instant lapsesAt() {
    return decision == null || gpm != null ? null : decision.validUntil();
  }

  /** A text that changes whenever the grant does. */
  public String describeGrants() {
    Decision current = decision();
    return current != null && (rules == null || rules.isReliable()) ? current.describeGrants() : "";
  }

  /** The grant, if it is known and the same for every fix. */
  public @Nullable Grant uniformGrant() {
    Decision current = decision();
    return current != null && isKnown() ? current.uniformGrant() : null;
  }

  public @Nullable GpmPermission gpm() {
    return gpm;
  }

  /** The document for some of a {@link #view}. */
  public Views.Document document(
      String entity, LocationContent content, LocationType first, Instant now) {
    return views.document(entity, content, first, now);
  }
}
