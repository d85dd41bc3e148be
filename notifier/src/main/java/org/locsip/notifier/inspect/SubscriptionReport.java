package org.locsip.notifier.inspect;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Side;
import org.locsip.location.shape.Shape;
import org.locsip.policy.Watcher;

/**
 * One watcher's subscription.
 *
 * @param id what to end it by
 * @param list the URI of the list through which it watches, if any
 * @param decision the last one, in words, such as "held: moved 40 m of 300"
 * @param decided when that was
 * @param notified when its last NOTIFY went, if any has
 * @param reasons why that one went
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
    List<String> reasons) {

  /** One of its filter's regions, and the Target's side of it in this watcher's view. */
  public record Fence(String name, Shape shape, Side side) {}
}
