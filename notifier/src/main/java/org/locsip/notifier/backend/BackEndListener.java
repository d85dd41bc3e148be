package org.locsip.notifier.backend;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** What the owner of a back-end subscription hears. */
public interface BackEndListener {
  default void accepted() {}

  /**
   * Stores what must not be lost of a NOTIFY, before that is answered. Then comes {@link
   * #reported}, or {@link #turnedAway}.
   */
  default CompletionStage<Void> secure(ReceivedNotify report, NotifyCause occasion) {
    return CompletableFuture.completedFuture(null);
  }

  void reported(ReceivedNotify report);

  default void turnedAway() {}

  /** Stores the dialog, or that there is none, if the subscription is to outlive the process. */
  default CompletionStage<Void> keep(@Nullable StoredBackEndDialog dialog) {
    return CompletableFuture.completedFuture(null);
  }

  /** The subscription is lost, and another will be tried. */
  default void interrupted() {}

  /** It is over. The status is 200 if a NOTIFY, or a fetch's failure, ended it. */
  default void ended(int status, String cause) {}
}
