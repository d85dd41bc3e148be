package org.locsip.notifier.dialog;

import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;

/** Puts NOTIFYs on the wire, without making the caller wait. */
@FunctionalInterface
public interface NotifySender {

  /** Asks {@code stillWanted} at the last moment, and sends nothing if it says no. */
  CompletionStage<Answer> send(Notify notify, BooleanSupplier stillWanted);
}
