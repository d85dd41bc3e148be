package org.locsip.store.disk;

/**
 * Whether a shard has missed a write while it was being copied to this node. Infinispan only logs
 * that, and goes on as if the copy were whole. A gap never closes: the node must begin anew.
 */
public final class Gap {
  private volatile boolean open;
  private final Runnable onOpening;

  /**
   * @param onOpening has run before Infinispan hears of the failure
   */
  public Gap(Runnable onOpening) {
    this.onOpening = onOpening;
  }

  public boolean isOpen() {
    return open;
  }

  void open() {
    open = true;
    onOpening.run();
  }
}
