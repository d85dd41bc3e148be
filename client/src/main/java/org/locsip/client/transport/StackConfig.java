package org.locsip.client.transport;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How a client reaches the network.
 *
 * @param local port 0 is any that is free, and the wildcard address that which leads to the server
 * @param nameServers empty for the system's
 * @param tls null for the JVM's default
 * @param keepAlive null to send them only where a registrar asks for them
 * @param terminal whether the server is the P-CSCF of an IMS network
 * @param instance the URN that names this device (RFC 5626 4.1, RFC 5049 9.1)
 */
public record StackConfig(
    NextHop server,
    InetSocketAddress local,
    Duration timeout,
    List<InetSocketAddress> nameServers,
    @Nullable SSLContext tls,
    @Nullable Duration keepAlive,
    boolean registers,
    boolean terminal,
    String instance) {
  private static final Duration TIMER_F = Duration.ofSeconds(32);
  private static final Duration FAILOVER = Duration.ofSeconds(8);

  /** Whether every request leaves on one flow to the server, whatever its route (RFC 5626 4.3). */
  public boolean isOutbound() {
    return terminal || isSecure() || server.compressed() || keepAlive != null;
  }

  /** Whether nothing is sent or taken in the clear. */
  boolean isSecure() {
    return server.transport() == Transport.TLS;
  }

  /** The wait for an answer, but at most this. */
  Duration timeoutUpTo(Duration most) {
    return Collections.min(List.of(timeout, most));
  }

  Duration transactionTimeout() {
    return timeoutUpTo(TIMER_F);
  }

  /** The wait for a connection, and for an answer while another server is left to try. */
  Duration failoverTimeout() {
    return timeoutUpTo(FAILOVER);
  }
}
