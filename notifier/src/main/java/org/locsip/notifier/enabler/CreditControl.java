package org.locsip.notifier.enabler;

import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Chargeable;

/** Online charging (LOCSIP 7). Any thread may call it. */
@FunctionalInterface
public interface CreditControl {
  /** Debits the watcher's account. Never blocks or fails, and completes on any thread. */
  CompletionStage<Credit> debit(Chargeable event);
}
