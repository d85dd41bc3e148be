package org.locsip.notifier.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Filter;
import org.locsip.qos.Qos;

/**
 * What an application asks of a feed.
 *
 * @param rates apply to each Target on its own
 * @param expires null for never
 * @param webhook null if the events are read instead
 * @param description kept for the application's interface, and given back as it is
 */
public record FeedSettings(
    Filter filter,
    Qos qos,
    Rates rates,
    @Nullable Instant expires,
    @Nullable Webhook webhook,
    String description) {

  /** Where events are posted, at most {@code batch} at a time. */
  public record Webhook(String url, String secret, int batch) {
    @Override
    public String toString() {
      return "a webhook";
    }
  }
}
