package org.locsip.store.cluster;

import java.io.ObjectInputFilter;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import org.infinispan.configuration.global.GlobalConfigurationBuilder;
import org.infinispan.configuration.global.ShutdownHookBehavior;
import org.infinispan.configuration.parsing.ConfigurationBuilderHolder;
import org.infinispan.manager.DefaultCacheManager;
import org.infinispan.remoting.transport.jgroups.JGroupsTransport;
import org.jgroups.JChannel;
import org.jgroups.protocols.FD_ALL3;
import org.jgroups.protocols.FRAG4;
import org.jgroups.protocols.MERGE3;
import org.jgroups.protocols.PerDestinationBundler;
import org.jgroups.protocols.TCP;
import org.jgroups.protocols.TCPPING;
import org.jgroups.protocols.UNICAST3;
import org.jgroups.protocols.VERIFY_SUSPECT2;
import org.jgroups.protocols.pbcast.GMS;
import org.jgroups.protocols.pbcast.NAKACK2;
import org.jgroups.protocols.pbcast.STABLE;
import org.jgroups.util.DefaultSocketFactory;

/**
 * The JGroups stack: one TCP port, and no discovery beyond the listed peers. It has no flow
 * control, which would block a sender; writes and calls are bounded where they begin.
 */
final class Channels {
  /** Change it with the messages between nodes or the store format: only nodes of one name join. */
  private static final String CLUSTER_NAME = "locsip-2";

  private static final int MAX_FRAME_BYTES = 16 << 20;

  private Channels() {}

  static JChannel create(Peers peers, ClusterRpc rpc) throws Exception {
    long beat = peers.heartbeat().toMillis();
    JChannel channel =
        new JChannel(
            transport(peers),
            new TCPPING().setInitialHosts(resolved(peers.all())).setPortRange(0),
            new MERGE3().setMinInterval(beat).setMaxInterval(3 * beat),
            new FD_ALL3().setTimeout(peers.failureTimeout().toMillis()).setInterval(beat),
            new VERIFY_SUSPECT2().setTimeout(2 * beat),
            new NAKACK2().useMcastXmit(false).logDiscardMessages(false).setXmitInterval(200),
            new UNICAST3().setXmitInterval(200).setConnCloseTimeout(5_000),
            new STABLE().setDesiredAverageGossip(5_000),
            new GMS()
                .printLocalAddress(false)
                .setJoinTimeout(2 * beat)
                .setMaxJoinAttempts(3)
                .setLeaveTimeout(beat)
                .setViewAckCollectionTimeout(2 * beat),
            new FRAG4(),
            rpc);
    InetSocketAddress self = peers.advertised();
    return channel.name(self.getHostString() + ":" + self.getPort());
  }

  /**
   * Creates Infinispan on this channel, not yet started. Infinispan drops a given transport when it
   * copies a configuration, and then falls back on multicast. Two checks here make that an error.
   */
  @SuppressWarnings("ReferenceEquality")
  static DefaultCacheManager managerOn(JChannel channel) {
    JGroupsTransport transport = new JGroupsTransport(channel);
    ClassLoader loader = Channels.class.getClassLoader();
    GlobalConfigurationBuilder global = new GlobalConfigurationBuilder().classLoader(loader);
    global.shutdown().hookBehavior(ShutdownHookBehavior.DONT_REGISTER);
    global.metrics().gauges(false).histograms(false);
    global
        .transport()
        .transport(transport)
        .addProperty(JGroupsTransport.CONFIGURATION_FILE, "no-fallback")
        .clusterName(CLUSTER_NAME)
        .nodeName(channel.name())
        .distributedSyncTimeout(20, TimeUnit.SECONDS);
    DefaultCacheManager manager =
        new DefaultCacheManager(new ConfigurationBuilderHolder(loader, global), false);
    if (manager.getCacheManagerConfiguration().transport().transport() != transport) {
      throw new IllegalStateException("Infinispan has replaced the cluster's transport");
    }
    return manager;
  }

  /** JGroups would deserialize a Java object that a peer sent. Nothing in the server needs that. */
  static synchronized void refuseSerializedObjects() {
    if (ObjectInputFilter.Config.getSerialFilter() == null) {
      ObjectInputFilter.Config.setSerialFilter(ObjectInputFilter.Config.createFilter("!*"));
    }
  }

  private static TCP transport(Peers peers) {
    TCP tcp = new TCP();
    tcp.setBindAddress(peers.listen().getAddress());
    tcp.setBindPort(peers.listen().getPort());
    tcp.setPortRange(0);
    tcp.setExternalAddr(peers.advertised().getAddress());
    tcp.setExternalPort(peers.advertised().getPort());
    tcp.tcpNodelay(true);
    // A thread for each peer. A paused one accepts connections and never finishes the handshake,
    // which would stop a single thread from sending to the others.
    tcp.setBundler(new PerDestinationBundler().useSingleSenderThread(false));
    tcp.setMaxLength(MAX_FRAME_BYTES);
    // A closed socket reveals a killed node sooner than missing heartbeats do.
    tcp.enableSuspectEvents(true);
    SSLContext tls = peers.tls();
    if (tls != null) {
      DefaultSocketFactory sockets = new DefaultSocketFactory(tls);
      sockets.setServerSocketConfigurator(
          socket -> ((SSLServerSocket) socket).setNeedClientAuth(true));
      tcp.setSocketFactory(sockets);
    }
    return tcp;
  }

  private static List<InetSocketAddress> resolved(List<InetSocketAddress> peers) {
    return peers.stream()
        .map(peer -> new InetSocketAddress(peer.getHostString(), peer.getPort()))
        .filter(peer -> !peer.isUnresolved())
        .toList();
  }
}
