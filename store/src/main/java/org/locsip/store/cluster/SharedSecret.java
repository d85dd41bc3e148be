package org.locsip.store.cluster;

import java.io.IOException;
import java.security.MessageDigest;
import org.apache.commons.io.function.IOConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The server's secret. A node that joins a cluster replaces its own with the cluster's. */
public final class SharedSecret {
  private static final Logger LOG = LoggerFactory.getLogger(SharedSecret.class);

  /** Replaces the secret that the node keeps on disk. */
  private final IOConsumer<byte[]> storage;

  private byte[] secret;
  private boolean adopted;
  private volatile boolean outdated;

  public SharedSecret(byte[] own, IOConsumer<byte[]> storage) {
    this.secret = own.clone();
    this.storage = storage;
  }

  /** Available before the first shard is restored, and constant from then on. */
  public synchronized byte[] get() {
    if (!adopted) {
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

  /** Records made under another secret do not belong to this cluster, and are archived. */
  synchronized void adopt(byte[] clusterSecret, Disk disk) throws IOException {
    if (!MessageDigest.isEqual(secret, clusterSecret)) {
      if (adopted) {
        outdated = true;
        throw new IOException(
            "the cluster was founded anew, with another secret: restart this node");
      }
      disk.archiveAside()
          .ifPresent(
              archive ->
                  LOG.warn(
                      "The cluster was founded without this node's records, which are now in {}",
                      archive));
      storage.accept(clusterSecret);
      secret = clusterSecret.clone();
    }
    adopted = true;
  }
}
