package org.locsip.notifier.enabler;

import java.util.concurrent.CompletionStage;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.policy.Rules;

/** Fetches a Target's rules, without blocking. */
@FunctionalInterface
public interface RuleSource {

  /** Gives {@link Rules#NONE} where there is no document, and fails where that is not known. */
  CompletionStage<Rules> rules(UserId target);

  /**
   * Arranges for {@code Notifier.revalidate} to be called at each change to the owner's documents,
   * where the source can. The owner is the Target or its alias. Called, and cancelled, on the
   * Target's thread.
   */
  default Scheduler.Cancellable follow(UserId target, UserId owner) {
    return () -> {};
  }
}
