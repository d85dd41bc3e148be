package org.locsip.store.cluster;

import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import org.locsip.store.disk.StoreFolder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The server's secret, which a node gives up for that of the cluster that it joins. */
public final class SharedSecret {
  private static final Logger LOG = LoggerFactory.getLogger(SharedSecret.class);

  /** Where the node keeps its secret. */
  public interface Keeping {
    void replace(byte[] secret) throws IOException;
  }

  private final Keeping keeping;
  private byte[] secret;
  private boolean agreed;
  private volatile boolean outdated;

  public SharedSecret(byte[] own, Keeping keeping) {
    this.secret = own.clone();
    this.keeping = keeping;
  }

  /** Known from before the first shard is restored, and the same ever after. */
  public synchronized byte[] get() {
    if (!agreed) {
      throw new IllegalStateException("this node has not joined its cluster yet");
    }
    return secret.clone();
  }

  /** Whether this process has used a secret that is not the cluster's any more. */
  boolean isOutdated() {
    return outdated;
  }

  synchronized byte[] own() {
    return secret.clone();
  }

  /** Records that were made under another secret belong to some other server's life. */
  synchronized void adopt(byte[] clusters, StoreFolder folder) throws IOException {
    if (!MessageDigest.isEqual(secret, clusters)) {
      if (agreed) {
        outdated = true;
        throw new IOException(
            "the cluster was founded anew, with another secret: restart this node");
      }
      if (folder.hasRecordsAside()) {
        Path shelf = folder.shelveAside();
        LOG.warn("The cluster was founded without this node's records, which are now in {}", shelf);
      }
      keeping.replace(clusters);
      secret = clusters.clone();
    }
    agreed = true;
  }
}
