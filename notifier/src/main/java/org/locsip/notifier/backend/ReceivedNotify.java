package org.locsip.notifier.backend;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Part;

/**
 * A NOTIFY that has come for a back-end subscription.
 *
 * @param peerDomain the domain that its sender proved; null from our own network
 * @param state {@code active}, {@code pending} or {@code terminated}
 * @param cause the reason for a termination
 * @param time the time left, or after a termination the time to wait
 * @param reason why it was sent, if its sender is a server like this one, and does not encrypt
 * @param entityTag its SIP-ETag
 * @param grantTag changes with the watcher's grant, if its sender is a server like this one
 */
public record ReceivedNotify(
    RemoteParty remote,
    long sequence,
    @Nullable String peerDomain,
    String state,
    @Nullable String cause,
    @Nullable Duration time,
    @Nullable String reason,
    @Nullable String entityTag,
    @Nullable String grantTag,
    List<Part> body) {

  /** Whether its body is the Target's state, and may be passed on. */
  public boolean hasDocument() {
    return !body.isEmpty() && !state.equals("pending") && !"rejected".equals(cause);
  }

  public boolean isLast() {
    return state.equals("terminated");
  }
}
