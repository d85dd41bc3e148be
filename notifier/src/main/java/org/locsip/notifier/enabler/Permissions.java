package org.locsip.notifier.enabler;

import java.util.concurrent.CompletionStage;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;

/** Global Permissions Management (LOCSIP 5.9). */
@FunctionalInterface
public interface Permissions {
  /** What the watcher may see of the Target now. A failure shows it nothing. */
  CompletionStage<Decision> ask(UserId target, Watcher watcher);
}
