package org.locsip.server.setup;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.notifier.runtime.Store;
import org.locsip.settings.Settings;
import org.locsip.store.Codec;
import org.locsip.store.SingleNode;
import org.locsip.store.StoreNode;
import org.locsip.store.cluster.ClusterNode;
import org.locsip.store.cluster.Peers;
import org.locsip.store.cluster.SharedSecret;
import org.locsip.store.format.Formats;

/** The store, and the cluster if there is one. */
public final class StoreSetup {
  private final Supplier<byte[]> secret;
  private final StoreNode state;

  public StoreSetup(ServerContext server, BooleanSupplier shouldBatch) throws IOException {
    Path data = server.settings().get(Settings.DATA);
    Path folder = data.resolve("store");
    Codec codec = new Codec(Formats::write, Formats::read);
    Optional<Peers> peers = ClusterSetup.peers(server.settings());
    byte[] own = ServerSecret.load(data);
    if (peers.isPresent()) {
      SharedSecret shared = new SharedSecret(own, clusters -> ServerSecret.save(data, clusters));
      secret = shared::get;
      state = new ClusterNode(folder, peers.get(), shared, codec, server.clock(), server.meters());
    } else {
      secret = () -> own;
      state = new SingleNode(folder, codec, server.meters(), shouldBatch);
    }
    server.keep(state);
  }

  /** The same on every node. In a cluster it is known from the first restore, and not before. */
  public Supplier<byte[]> sharedSecret() {
    return secret;
  }

  public Store store() {
    return state;
  }

  public Cluster cluster() {
    return state;
  }

  /** Starts to hand this node's shards to the handler. A single server loads them all at once. */
  public void start(ShardHandler served) throws IOException {
    state.start(served);
  }

  /** Whether the state is loaded, and this node is with the majority. */
  public boolean isReady() {
    return state.isReady();
  }

  /** Hands the shards over, before anything that the handler needs is closed. */
  public void leave() {
    state.leave();
  }
}
