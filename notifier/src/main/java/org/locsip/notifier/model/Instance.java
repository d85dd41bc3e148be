package org.locsip.notifier.model;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The state of one member's subscription (RFC 4662 5.5).
 *
 * @param cause why it was terminated
 * @param status of the refusal that terminated it, or else 200
 * @param tag the same for the same document
 * @param reason why it is told, as in a single subscription's header
 * @param sealed whether the body is encrypted, so that the reason must not be shown either
 */
public record Instance(
    State state,
    @Nullable String cause,
    int status,
    String tag,
    @Nullable String reason,
    List<Part> body,
    boolean sealed) {

  public static final Instance PENDING =
      new Instance(State.PENDING, null, 200, "", null, List.of(), false);

  private static final Set<String> UNTRIGGERED =
      Set.of(Reason.SUBSCRIBE, Reason.UPDATE, Reason.QOS, Reason.PERIODIC, Reason.END);

  /** As RLMI and Subscription-State name them. */
  public enum State {
    ACTIVE,
    PENDING,
    TERMINATED
  }

  public static Instance active(String tag, @Nullable String reason, List<Part> body) {
    return new Instance(State.ACTIVE, null, 200, tag, reason, body, false);
  }

  public static Instance sealed(String tag, @Nullable String reason, List<Part> body) {
    return new Instance(State.ACTIVE, null, 200, tag, reason, body, true);
  }

  public static Instance terminated(int status, String cause) {
    return new Instance(State.TERMINATED, cause, status, "", null, List.of(), false);
  }

  public Instance withReason(@Nullable String other) {
    return new Instance(state, cause, status, tag, other, body, sealed);
  }

  /** The reason, unless it would tell in the clear what the body hides. */
  public @Nullable String shownReason() {
    return sealed ? null : reason;
  }

  /** Whether a filter fired for it, so that a later state cannot stand in for it. */
  public boolean isTriggered() {
    return reason != null
        && !UNTRIGGERED.containsAll(List.of(reason.split(";", 2)[0].split("\\+")));
  }
}
