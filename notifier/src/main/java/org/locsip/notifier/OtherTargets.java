package org.locsip.notifier;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.TargetMessage;

/** The other Targets that one subscription's filter measures against, and their latest views. */
final class OtherTargets {
  private final Target home;
  private final Subscription subscription;
  private final Set<UserId> followed = new HashSet<>();
  private final Set<UserId> silent = new HashSet<>();
  private final Map<UserId, Fix> visible;

  OtherTargets(Target home, Subscription subscription, Map<UserId, Fix> restored) {
    this.home = home;
    this.subscription = subscription;
    visible = new HashMap<>(restored);
  }

  Map<UserId, Fix> visible() {
    return visible;
  }

  boolean haveAllReported() {
    return silent.isEmpty();
  }

  /** From now on, follows these and no others. */
  void follow(Set<UserId> wanted) {
    for (UserId id : followed) {
      if (!wanted.contains(id)) {
        var unused =
            home.call(new TargetMessage.UnwatchRange(id, home.id(), subscription.number()));
      }
    }
    followed.retainAll(wanted);
    silent.retainAll(wanted);
    visible.keySet().retainAll(wanted);
    for (UserId id : wanted) {
      if (followed.add(id)) {
        silent.add(id);
        var unused =
            home.call(
                new TargetMessage.WatchRange(
                    id, home.id(), subscription.number(), subscription.watcher()));
      }
    }
  }

  /** False for a Target that is not followed. */
  boolean take(TargetMessage.RangeReport sighting) {
    if (!followed.contains(sighting.other())) {
      return false;
    }
    silent.remove(sighting.other());
    visible.compute(sighting.other(), (id, old) -> sighting.fix());
    return true;
  }
}
