package org.locsip.enablers.diameter;

import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The server as a Diameter client. It only connects, and listens on no port. Applications that name
 * the same address share a connection, since an agent takes only one from a host (RFC 6733 2.1).
 */
public final class Diameter implements AutoCloseable {
  private final DiameterOrigin origin;
  private final Security security;
  private final MeterRegistry meters;
  private final Map<InetSocketAddress, PeerConnection> connections = new LinkedHashMap<>();

  public Diameter(DiameterOrigin origin, Security security, MeterRegistry meters) {
    this.security = security;
    this.origin = origin;
    this.meters = meters;
  }

  /**
   * The peers of an application, in the order given. Call it before {@link #start}.
   *
   * @param addresses their host names are looked up at each attempt to connect
   */
  public List<Peer> peers(
      DiameterApplication application, String realm, List<InetSocketAddress> addresses) {
    return addresses.stream()
        .distinct()
        .map(
            address ->
                connections.computeIfAbsent(
                    address, key -> new PeerConnection(origin, key, security, meters)))
        .map(connection -> new Peer(connection, application, origin, realm, meters))
        .toList();
  }

  /** Starts to connect, and waits for no peer. */
  public void start() {
    connections.values().forEach(PeerConnection::start);
  }

  @Override
  public void close() {
    connections.values().forEach(PeerConnection::close);
  }
}
