package org.locsip.notifier.saved;

import org.jspecify.annotations.Nullable;
import org.locsip.notifier.Subscription;
import org.locsip.notifier.state.Stored;

/**
 * A subscription as it is stored. It is written only when its dialog or terms change.
 *
 * @param progress how it stood then; null before its first NOTIFY
 */
public record SubscriptionRecord(Subscription subscription, @Nullable Progress progress)
    implements Stored {

  /** The later of its own progress and the one in its Target's record. */
  public @Nullable Progress latest(@Nullable Progress atTarget) {
    return atTarget == null || (progress != null && progress.revision() > atTarget.revision())
        ? progress
        : atTarget;
  }

  @Override
  public Key key() {
    return subscription.key();
  }
}
