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
 */
public record Instance(
    State state,
    @Nullable String cause,
    int status,
    String tag,
    @Nullable Reason reason,
    List<Part> body,
    boolean encrypted)
    implements Coalescing<Instance> {
  private static final int NOT_REFUSED = 200;

  public static final Instance PENDING =
      new Instance(State.PENDING, null, NOT_REFUSED, "", null, List.of(), false);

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
    return new Instance(State.ACTIVE, null, NOT_REFUSED, tag, reason, body, encrypted);
  }

  public static Instance terminated(int status, String cause) {
    return new Instance(State.TERMINATED, cause, status, "", null, List.of(), false);
  }

  public boolean wasRefused() {
    return status != NOT_REFUSED;
  }

  public Instance withoutReason() {
    return new Instance(state, cause, status, tag, null, body, encrypted);
  }

  /** The reason, unless it would reveal in the clear what the body hides. */
  public @Nullable Reason visibleReason() {
    return encrypted ? null : reason;
  }

  @Override
  public boolean isTriggered() {
    return reason != null && reason.isTriggered();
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
    return active(tag, reason.withCauses(causes), body, encrypted || earlier.encrypted);
  }
}
