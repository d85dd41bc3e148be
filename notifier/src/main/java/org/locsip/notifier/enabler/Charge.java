package org.locsip.notifier.enabler;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** An event in the {@link ChargingOutbox}. It must be used on its subscription's thread. */
public interface Charge {
  /** For what is not charged. */
  Charge NONE = new Charge() {};

  /** Stores it where there is no record to write it with. */
  default CompletionStage<Void> storeAlone() {
    return CompletableFuture.completedFuture(null);
  }

  /** Sends it on to the spool if it has happened, and otherwise takes it back. */
  default void settle(boolean happened) {}
}
