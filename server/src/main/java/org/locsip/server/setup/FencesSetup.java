package org.locsip.server.setup;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.locsip.accounts.CachedTable;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.FenceStore;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.notifier.model.FencesChange;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.settings.Settings;
import org.locsip.sql.Postgresql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The fence collections. All are loaded before this node takes any shard, and a thread of their own
 * reads what commands and other nodes have edited.
 */
public final class FencesSetup implements FenceStore.Node {

  private static final Logger LOG = LoggerFactory.getLogger(FencesSetup.class);

  private final Cluster cluster;
  private final MemoryBudget memory;
  private final boolean clusterWithoutDatabase;
  private final FenceStore store;
  private final PeriodicTasks thread;
  private boolean failing;

  public FencesSetup(ServerContext server, Cluster cluster, MemoryBudget memory)
      throws IOException {
    Settings settings = server.settings();
    Postgresql database = Postgresql.of(settings).orElse(null);
    this.cluster = cluster;
    this.memory = memory;
    clusterWithoutDatabase = database == null && memory.nodes() > 1;
    FenceLimits limits =
        FenceLimits.of(settings).within(bytes -> memory.admits(MemoryBudget.Demand.NEW, bytes));
    store = new FenceStore(settings.get(Settings.DATA), database, limits, this);
    server.keep(store.table()).startServing(System::nanoTime);
    thread = server.keep(new PeriodicTasks("locsip-fences"));
    thread.every(CachedTable.REFRESH_INTERVAL, this::refresh);
  }

  public FenceStore store() {
    return store;
  }

  /** Answers a {@link FencesChange}, once this node has read the edit. */
  public CompletionStage<Message> reload() {
    return CompletableFuture.supplyAsync(this::refresh, thread)
        .thenCompose(
            done ->
                done
                    ? CompletableFuture.completedFuture(Message.DONE)
                    : CompletableFuture.failedFuture(new IOException("cannot read the fences")));
  }

  private boolean refresh() {
    try {
      store.table().refresh();
      if (failing) {
        LOG.info("The fence collections can be read again");
      }
      failing = false;
    } catch (IOException e) {
      if (!failing) {
        LOG.error("The fence collections cannot be read, and stay as they are: {}", e.getMessage());
      }
      failing = true;
    }
    return !failing;
  }

  @Override
  public void resized(long bytes) {
    memory.add(bytes);
  }

  @Override
  public void beforeEdit() throws IOException {
    if (clusterWithoutDatabase) {
      throw new IOException(
          "a cluster shares fence collections only with " + Settings.XDMS_JDBC_URL.variable());
    }
  }

  @Override
  public void afterEdit() throws IOException {
    try {
      cluster
          .tellAll(new FencesChange())
          .toCompletableFuture()
          .orTimeout(20, TimeUnit.SECONDS)
          .join();
    } catch (CompletionException e) {
      throw new IOException("the fences are stored, but not every node has confirmed them", e);
    }
  }
}
