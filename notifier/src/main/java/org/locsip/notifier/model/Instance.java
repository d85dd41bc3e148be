package org.locsip.notifier.model;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The state of one list member's subscription (RFC 4662 5.5).
 *
 * @param cause why it was terminated
 * @param status of the response that refused its back-end SUBSCRIBE, or else 200
 * @param tag the same for the same document
 * @param reason why it is notified
 * @param encrypted whether the body is encrypted, so that the reason must not be shown either
 * @param id of the subscription behind it, whose events are numbered on their own; 0 if unknown
 */
public record Instance(
    State state,
    @Nullable String cause,
    int status,
    String tag,
    @Nullable Reason reason,
    List<Part> body,
    boolean encrypted,
    long id)
    implements Coalescing<Instance> {
  private static final int NOT_REFUSED = 200;

  public static final Instance PENDING =
      new Instance(State.PENDING, null, NOT_REFUSED, "", null, List.of(), false, 0);

  /** The same as for a member whose own server refuses the watcher. */
  public static final Instance REJECTED = terminated(403, "rejected");

  /** As RLMI and Subscription-State name them. */
  public enum State {
    ACTIVE,
    PENDING,
    TERMINATED
  }

  public static Instance active(
      String tag, @Nullable Reason reason, List<Part> body, boolean encrypted) {
    return new Instance(State.ACTIVE, null, NOT_REFUSED, tag, reason, body, encrypted, 0);
  }

  public static Instance terminated(int status, String cause) {
    return new Instance(State.TERMINATED, cause, status, "", null, List.of(), false, 0);
  }

  public boolean wasRefused() {
    return status != NOT_REFUSED;
  }

  public Instance with(@Nullable Reason other) {
    return new Instance(state, cause, status, tag, other, body, encrypted, id);
  }

  public Instance withId(long other) {
    return new Instance(state, cause, status, tag, reason, body, encrypted, other);
  }

  /** The reason, unless it would reveal in the clear what the body hides. */
  public @Nullable Reason visibleReason() {
    return encrypted ? null : reason;
  }

  @Override
  public boolean isTriggered() {
    return reason != null && reason.isTriggered();
  }

  public @Nullable Event event() {
    return reason == null ? null : reason.event();
  }

  @Override
  public long number() {
    Event event = event();
    return event == null ? 0 : event.number();
  }

  @Override
  public Instance numbered(long number) {
    return asEvent(number, 0);
  }

  /** A state without a reason cannot be an event. */
  public Instance asEvent(long number, long gap) {
    return reason == null || number == 0
        ? this
        : with(reason.with(new Event(number, gap, reason.crossings())));
  }

  @Override
  public Instance replacing(Instance earlier) {
    if (reason == null || earlier.reason == null || !earlier.isTriggered()) {
      return this;
    }
    List<String> causes =
        Stream.concat(earlier.reason.causes().stream(), reason.causes().stream())
            .distinct()
            .toList();
    Event both = new Event(0, 0, Event.merge(earlier.reason.crossings(), reason.crossings()));
    return active(tag, reason.withCauses(causes).with(both), body, encrypted || earlier.encrypted);
  }

  @Override
  public int bytes() {
    return 512 + body.stream().mapToInt(part -> part.content().length).sum();
  }
}
