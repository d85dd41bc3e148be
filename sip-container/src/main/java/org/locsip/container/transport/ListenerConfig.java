package org.locsip.container.transport;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the server listens, and what others call it. The two differ behind NAT or a load balancer.
 *
 * @param advertisedHost for Via, Contact and Record-Route; null for the address that faces the peer
 * @param aliases further names by which a Route may mean this server, on any port
 */
public record ListenerConfig(
    InetAddress address,
    Port port,
    @Nullable Tls tls,
    @Nullable String advertisedHost,
    List<String> aliases) {

  /** For a server that listens on every interface: by peer, the address that faces it. */
  private static final LoadingCache<InetAddress, InetAddress> FACING =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(10_000)
          .expireAfterWrite(Duration.ofMinutes(1))
          .build(ListenerConfig::route);

  /** One port, as the socket has it and as peers are told it. */
  public record Port(int bound, int advertised) {}

  /** SIP over TLS has a port of its own. */
  public record Tls(Port port, TlsCredentials credentials) {}

  public ListenerConfig {
    advertisedHost = advertisedHost == null ? null : Hosts.canonical(advertisedHost);
    aliases = aliases.stream().map(Hosts::canonical).toList();
  }

  Port port(SipTransport transport) {
    return transport == SipTransport.TLS && tls != null ? tls.port() : port;
  }

  /** This server's {@code host:port} as that peer reaches it. */
  String hostPort(SipTransport transport, InetAddress peer) {
    String host = advertisedHost == null ? facing(peer) : advertisedHost;
    return host + ":" + port(transport).advertised();
  }

  /**
   * Whether a URI from that peer means this server. Asks no DNS.
   *
   * @param uriPort negative if the URI has none
   */
  boolean isOwn(String uriHost, int uriPort, SipTransport transport, InetAddress peer) {
    String host = Hosts.canonical(uriHost);
    int number = uriPort < 0 ? transport.defaultPort() : uriPort;
    Port own = port(transport);
    boolean advertised = host.equals(advertisedHost == null ? facing(peer) : advertisedHost);
    // A name without a port leaves the port to its SRV records.
    boolean bySrv = uriPort < 0 && !host.matches("[0-9.]+|\\[.*");
    return aliases.contains(host)
        || (advertised && (bySrv || number == own.advertised()))
        || (host.equals(facing(peer)) && number == own.bound());
  }

  private String facing(InetAddress peer) {
    return Hosts.of(addressFacing(peer));
  }

  InetAddress addressFacing(InetAddress peer) {
    return address.isAnyLocalAddress() ? FACING.get(peer) : address;
  }

  /** Connecting a datagram socket consults the routing table and sends nothing. */
  private static InetAddress route(InetAddress peer) throws SocketException {
    try (DatagramSocket probe = new DatagramSocket()) {
      probe.connect(new InetSocketAddress(peer, 5060));
      return probe.getLocalAddress();
    }
  }
}
