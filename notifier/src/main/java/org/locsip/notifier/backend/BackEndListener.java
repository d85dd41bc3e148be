package org.locsip.notifier.backend;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The owner of a back-end subscription. */
public interface BackEndListener {
  default void accepted() {}

  /**
   * Stores what must not be lost of a NOTIFY, before that is answered. Then comes {@link
   * #notified}, or {@link #discarded}.
   */
  default CompletionStage<Void> store(ReceivedNotify notify, NotifyCause cause) {
    return CompletableFuture.completedFuture(null);
  }

  void notified(ReceivedNotify notify);

  default void discarded() {}

  /** Stores the dialog, or that there is none, if the subscription is to outlive the process. */
  default CompletionStage<Void> storeDialog(@Nullable StoredBackEndDialog dialog) {
    return CompletableFuture.completedFuture(null);
  }

  /** The other server has lost the subscription or is out of reach. A NOTIFY ends that state. */
  default void interrupted() {}

  /** It is over. The status is 200 if a NOTIFY, or a fetch's failure, ended it. */
  default void ended(int status, String cause) {}
}
