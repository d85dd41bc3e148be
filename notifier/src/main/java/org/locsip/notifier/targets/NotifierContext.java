package org.locsip.notifier.targets;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.DialogSink;
import org.locsip.notifier.dialog.NextHops;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.enabler.Chargeable;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.notifier.event.EventBudget;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.Store;
import org.locsip.policy.Watcher;

/** All that the notifier is given from outside. */
public record NotifierContext(
    OperatorPolicy policy,
    KeyDerivation keys,
    Scheduler scheduler,
    Store store,
    Cluster cluster,
    RuleSource rules,
    Enablers enablers,
    NotifySender sender,
    NextHops nextHops,
    EventBudget eventBudget,
    Consumer<AuditEvent> audit,
    MeterRegistry meters) {

  /** Tells the charging function, if there is one, of an event in a dialog. */
  public void charge(
      Chargeable.Kind kind, Dialog dialog, Watcher watcher, String target, Duration expires) {
    Consumer<Chargeable> charging = enablers.charging();
    if (charging != null) {
      String callId = dialog.id().callId();
      charging.accept(
          new Chargeable(
              kind, scheduler.now(), watcher, target, callId, dialog.chargingVector(), expires));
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
