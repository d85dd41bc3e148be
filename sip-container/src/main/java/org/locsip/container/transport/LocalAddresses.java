package org.locsip.container.transport;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.time.Duration;

/** Finds the address to put in Via and Contact when the server listens on every interface. */
final class LocalAddresses {
  private static final LoadingCache<InetAddress, InetAddress> BY_PEER =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(10_000)
          .expireAfterWrite(Duration.ofMinutes(1))
          .build(LocalAddresses::route);

  private LocalAddresses() {}

  static InetAddress facing(InetAddress bound, InetAddress peer) {
    return bound.isAnyLocalAddress() ? BY_PEER.get(peer) : bound;
  }

  /** Connecting a datagram socket consults the routing table and sends nothing. */
  private static InetAddress route(InetAddress peer) throws SocketException {
    try (DatagramSocket probe = new DatagramSocket()) {
      probe.connect(new InetSocketAddress(peer, 5060));
      return probe.getLocalAddress();
    }
  }
}
