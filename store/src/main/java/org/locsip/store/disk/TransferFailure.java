package org.locsip.store.disk;

/**
 * Records that a write failed while a shard was being copied to this node, which Infinispan only
 * logs before it treats the copy as complete; or that the disk is damaged. It is never reset: the
 * node must rejoin.
 */
public final class TransferFailure {
  private volatile boolean occurred;
  private final Runnable onFailure;

  /**
   * Creates one for a membership.
   *
   * @param onFailure runs before Infinispan learns of the failure
   */
  public TransferFailure(Runnable onFailure) {
    this.onFailure = onFailure;
  }

  public boolean hasOccurred() {
    return occurred;
  }

  void report() {
    occurred = true;
    onFailure.run();
  }
}
