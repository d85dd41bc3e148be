package org.locsip.store;

import java.io.Closeable;
import java.io.IOException;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.notifier.runtime.ShardHandler;
import org.locsip.notifier.runtime.Store;

/** The store and the cluster of one node, from its start to its stop. */
public interface StoreNode extends Store, Cluster, Closeable {
  /** Starts passing this node's shards to the handler. */
  void start(ShardHandler handler) throws IOException;

  /** Whether the state is loaded, and this node is with the majority. */
  boolean isReady();

  /** Stops serving, and finishes the writes that were begun. */
  void leave();
}
