package org.locsip.notifier;

import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.TargetPage;
import org.locsip.notifier.inspect.TargetReport;
import org.locsip.policy.Watcher;

/** The operator's look into the notifier. Any thread may call it, and none is made to wait. */
@SuppressWarnings("DoNotCallSuggester")
public final class Inspector {
  Inspector() {}

  /** Up to {@code limit} Targets whose URIs hold that text and come after that URI. */
  public TargetPage targets(String search, @Nullable String after, int limit) {
    throw new UnsupportedOperationException();
  }

  public CompletionStage<TargetReport> target(UserId target) {
    throw new UnsupportedOperationException();
  }

  /** Fails if the Target's rules cannot be fetched. */
  public CompletionStage<Preview> preview(UserId target, Watcher watcher) {
    throw new UnsupportedOperationException();
  }

  /** Ends a subscription, and tells its watcher so. False if there is no such one. */
  public CompletionStage<Boolean> end(UserId target, String subscriptionId) {
    throw new UnsupportedOperationException();
  }
}
