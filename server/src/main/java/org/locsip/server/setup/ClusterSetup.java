package org.locsip.server.setup;

import static org.locsip.settings.StoreSettings.CLUSTER_ADVERTISED;
import static org.locsip.settings.StoreSettings.CLUSTER_KEY_FILE;
import static org.locsip.settings.StoreSettings.CLUSTER_PEERS;
import static org.locsip.settings.StoreSettings.CLUSTER_PORT;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.locsip.settings.Settings;
import org.locsip.store.cluster.ClusterKey;
import org.locsip.store.cluster.Peers;

/** Reads the cluster's settings, and refuses in one line those that cannot be safe together. */
final class ClusterSetup {
  private ClusterSetup() {}

  /** Empty for a single server. */
  static Optional<Peers> peers(Settings settings) throws IOException {
    Optional<Integer> port = settings.get(CLUSTER_PORT);
    List<InetSocketAddress> all = settings.get(CLUSTER_PEERS);
    if (port.isEmpty() && all.isEmpty()) {
      return Optional.empty();
    } else if (port.isEmpty() || all.isEmpty()) {
      throw new IOException("a cluster needs both LOCSIP_CLUSTER_PORT and LOCSIP_CLUSTER_PEERS");
    }
    if (all.size() > 1
        && settings.get(Settings.XDMS_JDBC_URL).isEmpty()
        && settings.get(Settings.XCAP_ROOT).isEmpty()) {
      throw new IOException(
          "each node of the cluster would have rules of its own: set LOCSIP_XDMS_JDBC_URL to a"
              + " shared PostgreSQL, or LOCSIP_XCAP_ROOT to an outside XDMS");
    }
    InetSocketAddress listen = new InetSocketAddress(settings.get(Settings.BIND), port.get());
    List<InetSocketAddress> resolved = all.stream().map(ClusterSetup::resolve).toList();
    InetSocketAddress self =
        self(settings.get(CLUSTER_ADVERTISED).map(ClusterSetup::resolve).orElse(listen), resolved);
    SSLContext tls = tls(settings.get(CLUSTER_KEY_FILE));
    requireFree(listen, settings);
    return Optional.of(new Peers(listen, self, all, tls, Peers.LEASE));
  }

  /** This node's entry in the list. Without it, the list would give a wrong majority. */
  private static InetSocketAddress self(InetSocketAddress own, List<InetSocketAddress> all)
      throws IOException {
    boolean anyAddress = !own.isUnresolved() && own.getAddress().isAnyLocalAddress();
    for (InetSocketAddress peer : all) {
      if (!peer.isUnresolved()
          && peer.getPort() == own.getPort()
          && (anyAddress ? isLocal(peer.getAddress()) : peer.equals(own))) {
        return peer;
      }
    }
    throw new IOException(
        "LOCSIP_CLUSTER_PEERS must list every node, and does not list this one, %s port %s"
            .formatted(own.getHostString(), own.getPort()));
  }

  /** Also on loopback, where any local user could otherwise join and read every location. */
  private static SSLContext tls(Optional<Path> file) throws IOException {
    if (file.isEmpty()) {
      throw new IOException("a cluster needs LOCSIP_CLUSTER_KEY_FILE: docs/cluster.md makes one");
    }
    try {
      return ClusterKey.read(file.get());
    } catch (IOException e) {
      throw new IOException("LOCSIP_CLUSTER_KEY_FILE: " + e.getMessage());
    }
  }

  /** The node joins in the background, where a port that is taken could not stop the start. */
  private static void requireFree(InetSocketAddress listen, Settings settings) throws IOException {
    int port = listen.getPort();
    String problem = "cannot listen on TCP port " + port + ": choose another LOCSIP_CLUSTER_PORT";
    if (port == settings.get(Settings.SIP_PORT) || port == settings.get(Settings.HTTP_PORT)) {
      throw new IOException(problem);
    }
    try {
      new ServerSocket(port, 1, listen.getAddress()).close();
    } catch (IOException taken) {
      throw new IOException(problem);
    }
  }

  private static InetSocketAddress resolve(InetSocketAddress node) {
    return new InetSocketAddress(node.getHostString(), node.getPort());
  }

  private static boolean isLocal(InetAddress address) throws IOException {
    return address.isLoopbackAddress() || NetworkInterface.getByInetAddress(address) != null;
  }
}
