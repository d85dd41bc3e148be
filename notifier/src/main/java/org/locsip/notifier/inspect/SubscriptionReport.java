package org.locsip.notifier.inspect;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Side;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.model.Undelivered;
import org.locsip.policy.Watcher;

/**
 * One watcher's subscription.
 *
 * @param id what to end it by
 * @param list the URI of the list through which it watches, if any
 * @param sees what the rules grant
 * @param decision the last one, in words, such as "held: moved 40 m of 300". It begins with sent,
 *     queued (in a feed), held, waiting or refused
 * @param decided when that was, or since when it has been waiting
 * @param notified when its last NOTIFY went, if the watcher has accepted that
 * @param reasons why that one went
 * @param target which of a Target's two URIs it watches
 * @param limit null if the watcher receives all that the rules grant
 * @param collection the name of the fence collection that its filter uses, if any
 */
public record SubscriptionReport(
    String id,
    Watcher watcher,
    @Nullable String list,
    Instant expires,
    boolean emergency,
    boolean encrypted,
    List<Fence> fences,
    Preview sees,
    String decision,
    Instant decided,
    @Nullable Instant notified,
    List<String> reasons,
    @Nullable UserId target,
    @Nullable Limit limit,
    @Nullable Undelivered waiting,
    @Nullable String collection) {

  /** Why the watcher's own QoS or filter leave less of its view, and what they leave. */
  public record Limit(String cause, @Nullable Fix view) {}

  /** One of its filter's regions, and the Target's side of it in this watcher's view. */
  public record Fence(String name, Shape shape, Side side) {}
}
