package org.locsip.notifier.inspect;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Message;

/** A Target as it is now. One that nobody has heard of has no fix and no subscriptions. */
public record TargetReport(
    UserId target,
    @Nullable UserId alias,
    @Nullable Fix fix,
    List<SubscriptionReport> subscriptions)
    implements Message {}
