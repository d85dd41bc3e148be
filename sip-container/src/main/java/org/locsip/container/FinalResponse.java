package org.locsip.container;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.InboundMessage;

/**
 * How an outgoing request ended. By RFC 3261 8.1.3.1, a timeout is a 408 and a transport failure a
 * 503.
 */
public final class FinalResponse {
  static final FinalResponse TIMEOUT = new FinalResponse(408, null);
  static final FinalResponse UNREACHABLE = new FinalResponse(503, null);
  static final FinalResponse CANCELLED = new FinalResponse(487, null);

  private final int status;
  private final @Nullable InboundMessage message;

  FinalResponse(int status, @Nullable InboundMessage message) {
    this.status = status;
    this.message = message;
  }

  public int status() {
    return status;
  }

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

  @Nullable InboundMessage message() {
    return message;
  }
}
