package org.locsip.notifier.dialog;

import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;

/** Puts NOTIFYs on the wire, without blocking. */
@FunctionalInterface
public interface NotifySender {

  /**
   * Asks {@code stillWanted} just before each transmission, and sends nothing more once it says no.
   * If the NOTIFY has left by then and stays unanswered, the result is {@link
   * NotifyResponse#CANCELLED}.
   */
  CompletionStage<NotifyResponse> send(Notify notify, BooleanSupplier stillWanted);
}
