package org.locsip.container.transport;

import java.net.InetAddress;
import java.time.Duration;
import java.util.function.Predicate;

/**
 * How much a peer may send, and how long it may take.
 *
 * @param trusted the addresses for which the server keeps state without authentication
 * @param t1 the round-trip estimate of RFC 3261 17.1.1.1, from which every other timer follows
 */
public record TransportLimits(int bodyBytes, Predicate<InetAddress> trusted, Duration t1) {

  public TransportLimits(int bodyBytes, Predicate<InetAddress> trusted) {
    this(bodyBytes, trusted, Duration.ofMillis(500));
  }

  /** The life of a transaction: timers F and J of RFC 3261. */
  public long transactionNanos() {
    return 64 * t1.toNanos();
  }

  /** When a client's timer E has grown to T2, and a 100 Trying is due (RFC 4320 4.1). */
  public long tryingNanos() {
    return (1 + 2 + 4) * t1.toNanos();
  }

  RejectedMessageException tooLarge() {
    return new RejectedMessageException(
        413, "the body is above the limit of " + bodyBytes + " bytes");
  }
}
