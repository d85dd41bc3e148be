package org.locsip.notifier.model;

import org.jspecify.annotations.Nullable;

/**
 * A subscription as it is stored. A new fix does not cause it to be written again.
 *
 * @param progress how it stood at a change of dialog or parameters; null before its first NOTIFY,
 *     and once its Target's record has caught up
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
