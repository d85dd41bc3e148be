package org.locsip.sip.neighbour;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.locsip.notifier.state.Cluster;
import org.locsip.notifier.state.Store;
import org.locsip.notifier.state.Tenant;
import org.locsip.settings.Settings;
import org.locsip.sip.server.Secret;
import org.locsip.store.Codec;
import org.locsip.store.SingleNode;
import org.locsip.store.State;
import org.locsip.store.format.Formats;

/** The store, and the cluster if there is one. */
public final class StoreSetup {
  private final byte[] secret;
  private final State state;

  public StoreSetup(Site site) throws IOException {
    Path data = site.settings().get(Settings.DATA);
    Codec codec = new Codec(Formats::write, Formats::read);
    secret = Secret.load(data);
    state = site.keep(new SingleNode(data.resolve("store"), codec, site.meters()));
  }

  /** The same on every node. */
  public byte[] secret() {
    return secret;
  }

  /** The same on every node. In a cluster it is known from the first restore, and not before. */
  public Supplier<byte[]> sharedSecret() {
    return () -> secret;
  }

  public Store store() {
    return state;
  }

  public Cluster cluster() {
    return state;
  }

  /** Starts to hand this node's shards to the tenant. A single server loads them all at once. */
  public void start(Tenant served) throws IOException {
    state.start(served);
  }

  /** Whether the state is loaded, and this node is with the majority. */
  public boolean isReady() {
    return state.isReady();
  }

  /** Hands the shards over, before anything that the tenant needs is closed. */
  public void leave() {
    state.leave();
  }
}
