package org.locsip.notifier.model;

import java.time.Instant;
import java.util.Collection;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Watcher;

/** Whose data is to be erased. */
@FunctionalInterface
public interface Erased {
  /** Whether what was stored about that user at that time is. Later data is a new subscriber's. */
  boolean covers(UserId user, Instant stored);

  default boolean covers(Watcher watcher, Instant stored) {
    return watcher.identities().stream().anyMatch(identity -> covers(identity, stored));
  }

  /** As its Target or as its watcher. */
  default boolean covers(Subscription subscription) {
    Instant stored = subscription.parameters().requested();
    return covers(subscription.target(), stored) || covers(subscription.watcher(), stored);
  }

  /** All of one person's data, however new. */
  static Erased allOf(Collection<UserId> person) {
    return (user, stored) -> person.contains(user);
  }
}
