package org.locsip.notifier.model;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterDocument;
import org.locsip.filters.FilterSet;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.qos.Qos;

/**
 * What one SUBSCRIBE asks for. Without a filter, QoS or key, the earlier one stays in force.
 *
 * @param regions the documents that the filter names by URL
 * @param suppressIfMatch an entity tag that the watcher holds, or {@code *} (RFC 5839)
 * @param acceptsRelated whether it takes multipart/related (LOCSIP 5.2.1.7.1)
 */
public record SubscribeRequest(
    Duration expires,
    @Nullable FilterDocument filter,
    Map<URI, byte[]> regions,
    @Nullable Qos qos,
    Rates rates,
    @Nullable String suppressIfMatch,
    boolean acceptsRelated,
    Sources sources,
    @Nullable SharedKey key) {

  /** The documents as they were written, for other servers to read. */
  public record Sources(@Nullable Part filter, @Nullable Part qos, @Nullable Part keyId) {
    public Sources(@Nullable Part filter, @Nullable Part qos) {
      this(filter, qos, null);
    }
  }

  public SubscribeRequest lasting(Duration lifetime) {
    return new SubscribeRequest(
        lifetime, filter, regions, qos, rates, suppressIfMatch, acceptsRelated, sources, key);
  }

  public SubscribeRequest with(FilterDocument document) {
    return new SubscribeRequest(
        expires, document, regions, qos, rates, suppressIfMatch, acceptsRelated, sources, key);
  }

  public SubscribeRequest with(Map<URI, byte[]> fetched) {
    return new SubscribeRequest(
        expires, filter, fetched, qos, rates, suppressIfMatch, acceptsRelated, sources, key);
  }

  public SubscribeRequest with(SharedKey shared, Duration lifetime) {
    return new SubscribeRequest(
        lifetime, filter, regions, qos, rates, suppressIfMatch, acceptsRelated, sources, shared);
  }

  /** The parameters that follow from this request and the earlier ones, if there are any. */
  public SubscriptionParameters after(
      @Nullable SubscriptionParameters earlier, double maxRate, Instant now)
      throws InvalidDocumentException {
    FilterSet filters = earlier == null ? FilterSet.EMPTY : earlier.filters();
    Qos earlierQos = earlier == null ? Qos.NONE : earlier.qos();
    return new SubscriptionParameters(
        now,
        now.plus(expires),
        filter == null ? filters : filters.updatedBy(filter, regions),
        qos == null ? earlierQos : qos,
        rates.agreed(maxRate, expires),
        suppressIfMatch,
        acceptsRelated,
        key == null && earlier != null ? earlier.key() : key);
  }
}
