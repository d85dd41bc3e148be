package org.locsip.notifier.model;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Crossing;
import org.locsip.filters.Filter;
import org.locsip.filters.TypeSelection;
import org.locsip.location.geodesy.Region;
import org.locsip.qos.Qos;

/**
 * What an application asks of a feed.
 *
 * @param rates apply to each Target on its own
 * @param expires null for never
 * @param webhook null if the events are read instead
 * @param description kept for the application's interface, and given back as it is
 * @param geofence null if every event of its Targets leaves, and no other
 */
public record FeedSettings(
    Filter filter,
    Qos qos,
    Rates rates,
    @Nullable Instant expires,
    @Nullable Webhook webhook,
    String description,
    @Nullable Geofence geofence) {

  public FeedSettings(
      Filter filter,
      Qos qos,
      Rates rates,
      @Nullable Instant expires,
      @Nullable Webhook webhook,
      String description) {
    this(filter, qos, rates, expires, webhook, description, null);
  }

  /** Its webhook must take one event at a time. */
  public static FeedSettings of(
      Geofence geofence, @Nullable Instant expires, Webhook webhook, String description) {
    Filter filter = new Filter(List.of(List.of(geofence.fence())), TypeSelection.ANY);
    return new FeedSettings(filter, Qos.NONE, Rates.NONE, expires, webhook, description, geofence);
  }

  /**
   * Limits a feed of one Target to one kind of crossing, and has it report its own start and end.
   *
   * @param reports {@code ENTERED} or {@code EXITED}
   * @param initialEvent whether a Target that is first seen on that side counts as having crossed
   * @param maxEvents the feed ends after so many crossings; 0 for no limit
   */
  public record Geofence(
      Region region, FeedEvent.Type reports, boolean initialEvent, long maxEvents) {
    /** It fires both ways, since a feed takes back an entry together with its exit. */
    public Crossing fence() {
      return new Crossing(
          region, Crossing.Direction.EITHER, Duration.ZERO, null, true, true, false);
    }
  }

  /** Where events are posted, at most {@code batch} at a time. */
  public record Webhook(String url, String secret, int batch) {
    @Override
    public String toString() {
      return "a webhook";
    }
  }
}
