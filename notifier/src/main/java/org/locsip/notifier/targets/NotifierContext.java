package org.locsip.notifier.targets;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCollections;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.DialogSink;
import org.locsip.notifier.dialog.NextHops;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.enabler.Charges;
import org.locsip.notifier.enabler.ChargingOutbox;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.LocationSubscriptionData;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PairEvent;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.policy.Watcher;

/** All that the notifier is given from outside. */
public record NotifierContext(
    OperatorPolicy policy,
    KeyDerivation keys,
    Scheduler scheduler,
    ChargingOutbox store,
    Cluster cluster,
    RuleSource rules,
    FenceCollections fences,
    Enablers enablers,
    NotifySender sender,
    NextHops nextHops,
    MemoryBudget memory,
    EventBudget eventBudget,
    Consumer<AuditEvent> audit,
    Consumer<PairEvent> pairAudit,
    Tracer tracer,
    MeterRegistry meters) {

  /** Null while charging is off. */
  public @Nullable Charges charges(LocationSubscriptionData<?> record) {
    return enablers.charging() == null && enablers.credit() == null
        ? null
        : new Charges(enablers, store, scheduler, record, record.key(), record.entity());
  }

  /** Null unless the subscription's SUBSCRIBEs must be paid for first. */
  public @Nullable Charges onlineCharges(LocationSubscriptionData<?> record) {
    Charges charges = enablers.credit() == null ? null : charges(record);
    return charges != null && charges.needsCredit() ? charges : null;
  }

  /**
   * Has a SUBSCRIBE in a dialog served. One that will prolong the subscription is paid for first.
   */
  public void whenRefreshIsPaid(
      @Nullable LocationSubscriptionData<?> known,
      RefreshRequest refresh,
      Duration lifetime,
      Consumer<Outcome> reply,
      Consumer<Consumer<Outcome>> serve) {
    Charges charges = known == null || lifetime.isZero() ? null : onlineCharges(known);
    if (known == null || charges == null || refresh.faultIn(known) != null) {
      serve.accept(reply);
    } else {
      charges.whenPaid(Chargeable.Kind.REFRESH, lifetime, reply, serve);
    }
  }

  public NotificationSink dialogSink(boolean ofList) {
    return new DialogSink(sender, nextHops, ofList);
  }

  /** Logs and counts a subscription that the server has ended. */
  public void ended(UserId target, Watcher watcher, EndCause cause) {
    audit.accept(new AuditEvent(target, watcher, AuditEvent.Verdict.ENDED, List.of(), cause));
    Counter.builder("locsip.subscriptions.ended")
        .description("Subscriptions that the server has ended")
        .tag("cause", cause.name().toLowerCase(Locale.ROOT))
        .register(meters)
        .increment();
  }
}
