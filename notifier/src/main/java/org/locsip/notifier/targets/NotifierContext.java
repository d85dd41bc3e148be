package org.locsip.notifier.targets;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.function.Consumer;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.enabler.Chargeable;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Dialog;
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
}
