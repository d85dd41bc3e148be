package org.locsip.notifier.enabler;

import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Chargeable;

/** Where charging records are kept for the operator (LOCSIP 7). Any thread may call it. */
@FunctionalInterface
public interface ChargingSpool {
  /** Never blocks or fails. Complete once the record is synced, or has been reported as lost. */
  CompletionStage<Void> write(Chargeable event);
}
