package org.locsip.api.camara.geofencing.v05;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.api.camara.common.Areas;
import org.locsip.api.camara.common.CamaraException;
import org.locsip.api.camara.common.Correlator;
import org.locsip.api.camara.common.Device;
import org.locsip.api.camara.common.Members;
import org.locsip.api.json.JsonValue;
import org.locsip.enablers.webhook.GeofencingSubscription;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedSettings;

/** The body that makes a subscription. What is null was left out. */
record GeofencingRequest(
    Instant time,
    Sink sink,
    String type,
    Device device,
    Shape.Circle area,
    @Nullable Instant expires,
    @Nullable Long maxEvents,
    @Nullable Boolean initialEvent) {

  static final String COLLECTION = "/geofencing-subscriptions/v0.5/subscriptions";
  static final String ENTERED = "org.camaraproject.geofencing-subscriptions.v0.area-entered";
  static final String LEFT = "org.camaraproject.geofencing-subscriptions.v0.area-left";

  /** The last event must reach the sink while its token is still good. */
  private static final Duration TOKEN_MARGIN = Duration.ofSeconds(30);

  /** A later end is as good as none, and may be past the range of a timer. */
  private static final Duration LONGEST = Duration.ofDays(40 * 365);

  static GeofencingRequest read(byte[] text, Instant now) throws InvalidDocumentException {
    JsonValue body = Members.body(text);
    Sink sink = Sink.in(body, now);
    JsonValue config = Members.object(body.get("config"));
    JsonValue detail = Members.object(config.get("subscriptionDetail"));
    List<String> types = types(body.get("types"));
    GeofencingRequest request =
        new GeofencingRequest(
            now,
            sink,
            types.get(0),
            Device.in(detail),
            Areas.read(detail.get("area")),
            Members.optional(config, "subscriptionExpireTime", it -> Sink.future(it, now)),
            Members.optional(config, "subscriptionMaxEvents", it -> Members.integer(it, 1)),
            Members.optional(config, "initialEvent", JsonValue::flag));
    if (types.size() > 1) {
      throw new CamaraException(
          422, "MULTIEVENT_SUBSCRIPTION_NOT_SUPPORTED", "make a subscription for each type");
    }
    return request;
  }

  private static List<String> types(JsonValue array) throws InvalidDocumentException {
    List<String> types = new ArrayList<>();
    for (JsonValue item : array.array(Integer.MAX_VALUE)) {
      if (!List.of(ENTERED, LEFT).contains(item.text())) {
        throw item.mustBe(ENTERED + " or " + LEFT);
      }
      types.add(item.text());
    }
    if (types.isEmpty()) {
      throw array.mustBe("an array of one type");
    }
    return types;
  }

  /** Each event carries the correlator. */
  FeedSettings settings(UserId target, Region region, @Nullable String correlator) {
    Instant tokenEnd = tokenEnd();
    boolean endsWithToken = tokenEnd != null && (expires == null || tokenEnd.isBefore(expires));
    Instant end = endsWithToken ? tokenEnd : expires;
    Map<String, String> headers = new HashMap<>(sink.headers());
    if (correlator != null) {
      headers.put(Correlator.HEADER, correlator);
    }
    return FeedSettings.of(
        new FeedSettings.Geofence(
            region,
            type.equals(ENTERED) ? FeedEvent.Type.ENTERED : FeedEvent.Type.EXITED,
            Boolean.TRUE.equals(initialEvent),
            Objects.requireNonNullElse(maxEvents, 0L)),
        end == null || end.isAfter(time.plus(LONGEST)) ? null : end,
        new FeedSettings.Webhook(sink.url(), sink.token(), 1),
        new GeofencingSubscription(COLLECTION, target.uri(), resource(end), headers, endsWithToken)
            .description());
  }

  private @Nullable Instant tokenEnd() {
    Instant tokenExpires = sink.tokenExpires();
    if (tokenExpires == null) {
      return null;
    }
    Duration half = Duration.ofMillis(ChronoUnit.MILLIS.between(time, tokenExpires) / 2);
    return tokenExpires.minus(Collections.min(List.of(TOKEN_MARGIN, half)));
  }

  /** Without the sink's credential. */
  private JsonObject resource(@Nullable Instant end) {
    JsonObject detail = new JsonObject();
    device.addTo(detail);
    detail.add("area", Areas.write(area));
    JsonObject config = new JsonObject();
    config.add("subscriptionDetail", detail);
    if (expires != null) {
      config.addProperty("subscriptionExpireTime", expires.toString());
    }
    if (maxEvents != null) {
      config.addProperty("subscriptionMaxEvents", maxEvents);
    }
    if (initialEvent != null) {
      config.addProperty("initialEvent", initialEvent);
    }
    JsonArray types = new JsonArray();
    types.add(type);
    JsonObject json = new JsonObject();
    json.addProperty("protocol", "HTTP");
    json.addProperty("sink", sink.url());
    if (!sink.headers().isEmpty()) {
      json.add("protocolSettings", new Gson().toJsonTree(Map.of("headers", sink.headers())));
    }
    json.add("types", types);
    json.add("config", config);
    json.addProperty("startsAt", time.truncatedTo(ChronoUnit.MILLIS).toString());
    if (end != null) {
      json.addProperty("expiresAt", end.toString());
    }
    return json;
  }
}
