package org.locsip.notifier.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The record of a subscription to locations: to one Target, or to a list. */
public interface LocationSubscriptionData<R> extends SubscriptionData<R> {
  SubscriptionParameters parameters();

  Stored.Key key();

  /** The Target or the list, as the watcher wrote it. */
  String entity();

  @Override
  default Instant expires() {
    return parameters().expires();
  }

  @Override
  default Rates rates() {
    return parameters().rates();
  }

  @Override
  default @Nullable String suppressIfMatch() {
    return parameters().suppressIfMatch();
  }

  /** Whether its work goes ahead of other subscriptions'. */
  default boolean isUrgent() {
    return dialog().isEmergency() || parameters().qos().emergency();
  }
}
