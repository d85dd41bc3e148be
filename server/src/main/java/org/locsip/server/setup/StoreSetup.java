package org.locsip.server.setup;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.locsip.settings.Settings;
import org.locsip.store.Codec;
import org.locsip.store.SingleNode;
import org.locsip.store.StoreNode;
import org.locsip.store.cluster.ClusterNode;
import org.locsip.store.cluster.Peers;
import org.locsip.store.cluster.SharedSecret;
import org.locsip.store.format.Formats;

/**
 * The store, and the cluster if there is one.
 *
 * @param sharedSecret the same on every node. In a cluster it is known from the first restore, and
 *     not before
 */
public record StoreSetup(StoreNode node, Supplier<byte[]> sharedSecret) {
  public static StoreSetup open(ServerContext server) throws IOException {
    Path data = server.settings().get(Settings.DATA);
    Path folder = data.resolve("store");
    Codec codec = new Codec(Formats::write, Formats::read);
    Optional<Peers> peers = ClusterSetup.peers(server.settings());
    byte[] own = ServerSecret.load(data);
    if (peers.isEmpty()) {
      return new StoreSetup(server.keep(new SingleNode(folder, codec, server.meters())), () -> own);
    }
    SharedSecret shared = new SharedSecret(own, clusters -> ServerSecret.save(data, clusters));
    StoreNode node =
        new ClusterNode(folder, peers.get(), shared, codec, server.clock(), server.meters());
    return new StoreSetup(server.keep(node), shared::get);
  }
}
