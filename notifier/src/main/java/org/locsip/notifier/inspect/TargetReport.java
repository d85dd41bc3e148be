package org.locsip.notifier.inspect;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Message;
import org.locsip.policy.Watcher;

/** A Target as it is now. One that nobody has heard of has no fix and no subscriptions. */
public record TargetReport(
    UserId target,
    @Nullable UserId alias,
    @Nullable Fix fix,
    List<SubscriptionReport> subscriptions,
    List<RangeWatcher> rangeWatchers)
    implements Message {

  /** One who is admitted to watch it by the range filter of a subscription to another Target. */
  public record RangeWatcher(Watcher watcher, @Nullable Fix view) {}

  public TargetReport(
      UserId target,
      @Nullable UserId alias,
      @Nullable Fix fix,
      List<SubscriptionReport> subscriptions) {
    this(target, alias, fix, subscriptions, List.of());
  }
}
