package org.locsip.notifier.model;

import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * What a Home Subscription Agent tells the node that counts a user's subscriptions. A key stands
 * for one subscription.
 */
public sealed interface QuotaMessage extends Message {
  /** An initial SUBSCRIBE. The answer is {@link Message#DONE} or {@link Denied}. */
  record Reserve(String key, UserId user) implements QuotaMessage {}

  /** The response to it. A failure, like a fetch, has no lifetime. */
  record Answered(String key, String notifierTag, Duration lifetime) implements QuotaMessage {}

  /** The subscription lives on. If its user is known, it is counted again where it was lost. */
  record Refreshed(String key, String notifierTag, Duration lifetime, @Nullable UserId user)
      implements QuotaMessage {}

  record Ended(String key, String notifierTag) implements QuotaMessage {}

  /** The response that the SUBSCRIBE gets. */
  record Denied(int status, String cause, Map<String, String> headers) implements Message {}
}
