package org.locsip.container.transaction;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.InboundMessage;

/**
 * How an outgoing request ended. By RFC 3261 8.1.3.1, a timeout is a 408 and a transport failure a
 * 503.
 *
 * @param message null if no response came
 * @param serverDown whether the next hop gave no sign of life, so that another may do better
 */
public record FinalResponse(int status, @Nullable InboundMessage message, boolean serverDown) {
  /** It could not be written, or its connection closed before the answer (RFC 3261 18.4). */
  public static final FinalResponse UNREACHABLE = new FinalResponse(503, null, true);

  public static final FinalResponse CANCELLED = new FinalResponse(487, null, false);

  /** Whether its sender stopped the retransmissions, and it is not known to have arrived. */
  public boolean isCancelled() {
    return status == CANCELLED.status && message == null;
  }

  /** A header's first line. */
  public Optional<String> header(String name) {
    return Optional.ofNullable(message == null ? null : message.head().first(name));
  }

  /** The items of a list such as Record-Route, in the order received. */
  public List<String> headers(String name) {
    return message == null ? List.of() : message.head().items(name);
  }
}
