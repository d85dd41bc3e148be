package org.locsip.notifier.targets;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.DialogSink;
import org.locsip.notifier.dialog.NextHops;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.enabler.Charge;
import org.locsip.notifier.enabler.ChargingOutbox;
import org.locsip.notifier.enabler.ChargingSpool;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.PairEvent;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionData;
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
    Enablers enablers,
    NotifySender sender,
    NextHops nextHops,
    MemoryBudget memory,
    EventBudget eventBudget,
    Consumer<AuditEvent> audit,
    Consumer<PairEvent> pairAudit,
    MeterRegistry meters) {

  /**
   * An event of a subscription, to be stored with its record. A delivery has no write to go with,
   * and goes straight to the spool.
   */
  public <R extends SubscriptionData<R>> Charge charge(
      Chargeable.Kind kind,
      R record,
      Function<R, Stored.Key> key,
      String target,
      Duration expires) {
    ChargingSpool spool = enablers.charging();
    if (spool == null) {
      return Charge.NONE;
    }
    Dialog dialog = record.dialog();
    Chargeable event =
        new Chargeable(
            UUID.randomUUID().toString(),
            kind,
            scheduler.now(),
            record.watcher(),
            target,
            dialog.id().callId(),
            dialog.chargingVector(),
            expires,
            false);
    if (kind == Chargeable.Kind.DELIVERY) {
      var unused = spool.write(event);
      return Charge.NONE;
    }
    return store.add(key.apply(record), event);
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
