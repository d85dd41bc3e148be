package org.locsip.sip.neighbour;

import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.state.Cluster;
import org.locsip.notifier.state.Message;
import org.locsip.notifier.state.Store;
import org.locsip.notifier.state.Stored;
import org.locsip.notifier.state.Tenant;
import org.locsip.settings.Settings;
import org.locsip.sip.server.Secret;

/** The store, and the cluster if there is one. */
public final class StoreSetup implements Store, Cluster {
  private final byte[] secret;
  private @Nullable Tenant tenant;

  public StoreSetup(Site site) throws IOException {
    secret = Secret.load(site.settings().get(Settings.DATA));
  }

  /** The same on every node. */
  public byte[] secret() {
    return secret;
  }

  public Store store() {
    return this;
  }

  public Cluster cluster() {
    return this;
  }

  /** Starts to hand this node's shards to the tenant. */
  public void start(Tenant served) throws IOException {
    tenant = served;
  }

  /** Whether the state is loaded, and this node is with the majority. */
  public boolean isReady() {
    return true;
  }

  /** Hands the shards over, before anything that the tenant needs is closed. */
  public void leave() {}

  @Override
  public CompletionStage<Void> save(Stored record) {
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public CompletionStage<Void> remove(Stored.Key key) {
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public boolean serves(int shard) {
    return true;
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    return Objects.requireNonNull(tenant).receive(request);
  }

  @Override
  public CompletionStage<Void> tellAll(Message news) {
    return ask(0, news).thenRun(() -> {});
  }
}
