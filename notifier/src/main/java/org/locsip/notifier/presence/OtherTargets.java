package org.locsip.notifier.presence;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.targets.Messenger;
import org.locsip.policy.Watcher;

/** The other Targets that one subscription's filter measures against, and their latest views. */
final class OtherTargets {
  private final Messenger messenger;
  private final UserId home;
  private final long subscription;
  private final Watcher watcher;
  private final Set<UserId> followed = new HashSet<>();
  private final Set<UserId> unreported = new HashSet<>();
  private final Map<UserId, Fix> visible;

  OtherTargets(Messenger messenger, Subscription record, Map<UserId, Fix> restored) {
    this.messenger = messenger;
    home = record.target();
    subscription = record.number();
    watcher = record.watcher();
    visible = new HashMap<>(restored);
  }

  Map<UserId, Fix> visible() {
    return visible;
  }

  boolean follows(UserId other) {
    return followed.contains(other);
  }

  boolean haveAllReported() {
    return unreported.isEmpty();
  }

  /** From now on, follows these and no others. */
  void follow(Set<UserId> wanted) {
    for (UserId id : followed) {
      if (!wanted.contains(id)) {
        var unused = messenger.send(new TargetMessage.UnwatchRange(id, home, subscription));
      }
    }
    followed.retainAll(wanted);
    unreported.retainAll(wanted);
    visible.keySet().retainAll(wanted);
    for (UserId id : wanted) {
      if (followed.add(id)) {
        unreported.add(id);
        var unused = messenger.send(new TargetMessage.WatchRange(id, home, subscription, watcher));
      }
    }
  }

  /** The report must be from a Target that is followed. */
  void take(TargetMessage.RangeReport report) {
    unreported.remove(report.other());
    visible.compute(report.other(), (id, old) -> report.fix());
  }
}
