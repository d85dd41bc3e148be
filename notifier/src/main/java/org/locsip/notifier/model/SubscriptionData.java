package org.locsip.notifier.model;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.policy.Watcher;

/**
 * What the record of every subscription has, whatever its event package.
 *
 * @param <R> the implementing type
 */
public interface SubscriptionData<R> {
  Dialog dialog();

  Watcher watcher();

  Instant expires();

  Rates rates();

  /** The entity tag of the state that the subscriber holds, or {@code *} (RFC 5839). */
  @Nullable String suppressIfMatch();

  R with(Dialog changed);

  R with(Rates agreed);

  /** The rates that it keeps to if the subscriber asks for these. */
  default Rates agreeTo(Rates asked, double operatorMaxRate, Instant now) {
    return asked.agreed(operatorMaxRate, Duration.between(now, expires()));
  }

  /** The same without {@link #suppressIfMatch}. */
  R unconditional();

  /** Whether the subscriber wants no state for now (RFC 5839 6.3, LOCSIP 5.2.1.2). */
  default boolean isPaused() {
    return "*".equals(suppressIfMatch());
  }

  /** Whether the subscriber has said that it holds the state with this tag, or wants none. */
  default boolean suppresses(String entityTag) {
    return isPaused() || entityTag.equals(suppressIfMatch());
  }
}
