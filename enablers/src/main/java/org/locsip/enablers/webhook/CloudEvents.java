package org.locsip.enablers.webhook;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.FenceNames;
import org.locsip.location.Fix;
import org.locsip.location.geojson.Feature;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.FeedEvent;

/** Writes a feed's events in the JSON format of CloudEvents 1.0, the same for every way out. */
public final class CloudEvents {
  /** GeoJSON needs the null of a Feature without a geometry. */
  private static final Gson GSON = new GsonBuilder().serializeNulls().create();

  private CloudEvents() {}

  public static JsonArray of(String feed, List<FeedEvent> events) {
    JsonArray all = new JsonArray();
    events.forEach(event -> all.add(of(feed, event)));
    return all;
  }

  public static JsonObject of(String feed, FeedEvent event) {
    JsonObject json = new JsonObject();
    json.addProperty("specversion", "1.0");
    json.addProperty("id", Long.toString(event.id()));
    json.addProperty("source", "/api/v1/subscriptions/" + feed);
    json.addProperty("type", "org.locsip." + event.type().name().toLowerCase(Locale.ROOT));
    UserId target = event.target();
    if (target != null) {
      json.addProperty("subject", target.uri());
    }
    json.addProperty("time", event.time().toString());
    json.add("data", data(event));
    return json;
  }

  /** An event's {@code location}, which is also the answer to a one-time request. */
  public static JsonObject feature(UserId target, @Nullable Fix fix) {
    return GSON.toJsonTree(Feature.of(target.uri(), fix)).getAsJsonObject();
  }

  private static JsonObject data(FeedEvent event) {
    JsonObject data = new JsonObject();
    FenceCrossing crossing = event.crossing();
    if (crossing != null) {
      data.addProperty("fence", FenceNames.fromToken(crossing.fence()));
      data.addProperty("late", crossing.late());
      if (crossing.stayed() != null) {
        data.addProperty("stayed", crossing.stayed().toSeconds());
      }
    }
    UserId target = event.target();
    if (target != null && event.location() != null) {
      data.add("location", feature(target, event.location()));
    }
    if (event.type() == FeedEvent.Type.GAP) {
      data.addProperty("lost", event.lost());
    }
    return data;
  }
}
