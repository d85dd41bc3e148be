package org.locsip.enablers.webhook;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedSettings;

/**
 * A subscription of CAMARA's geofencing API, and its CloudEvents. It is stored as its feed's
 * description, under these names.
 *
 * @param collection the path that its id follows
 * @param device its Target's URI, which is never sent
 * @param resource what the API shows of it, without the id and the status
 * @param headers for each POST to its sink
 * @param endsWithToken whether the sink's token expires before the subscription would
 */
public record GeofencingSubscription(
    String collection,
    String device,
    JsonObject resource,
    Map<String, String> headers,
    boolean endsWithToken) {

  private static final Gson GSON = new Gson();

  /** Follows an application's id, so that these feeds are apart from those of its other API. */
  public static final String OWNER_SUFFIX = " geofencing";

  public static GeofencingSubscription of(FeedSettings settings) {
    return GSON.fromJson(settings.description(), GeofencingSubscription.class);
  }

  public String description() {
    return GSON.toJson(this);
  }

  /** The webhook's secret is the sink's access token, or empty. */
  Map<String, String> headersFor(FeedSettings.Webhook webhook) {
    Map<String, String> all = new HashMap<>(headers);
    if (!webhook.secret().isEmpty()) {
      all.put("Authorization", "Bearer " + webhook.secret());
    }
    return all;
  }

  /** Null for a gap, which CAMARA has no event for. It never holds the Target's location. */
  @Nullable JsonObject cloudEvent(String feed, FeedEvent event) {
    JsonObject data =
        resource.getAsJsonObject("config").getAsJsonObject("subscriptionDetail").deepCopy();
    data.addProperty("subscriptionId", feed);
    String name =
        switch (event.type()) {
          case ENTERED -> "area-entered";
          case EXITED -> "area-left";
          case STARTED -> {
            data.addProperty("initiationReason", "SUBSCRIPTION_CREATED");
            yield "subscription-started";
          }
          case DROPPED -> updated(data, "SUBSCRIPTION_INACTIVE");
          case RESUMED -> updated(data, "SUBSCRIPTION_ACTIVE");
          case ENDED ->
              ended(data, endsWithToken ? "ACCESS_TOKEN_EXPIRED" : "SUBSCRIPTION_EXPIRED");
          case LIMIT_REACHED -> ended(data, "MAX_EVENTS_REACHED");
          case DELETED -> ended(data, "SUBSCRIPTION_DELETED");
          case TERMINATED -> ended(data, "NETWORK_TERMINATED");
          case GAP, LOCATED, UNKNOWN -> null;
        };
    if (name == null) {
      return null;
    }
    String subscribed = resource.getAsJsonArray("types").get(0).getAsString();
    JsonObject json = new JsonObject();
    json.addProperty("specversion", "1.0");
    json.addProperty("id", feed + "-" + event.id());
    json.addProperty("source", collection + "/" + feed);
    json.addProperty("type", subscribed.substring(0, subscribed.lastIndexOf('.') + 1) + name);
    json.addProperty("time", event.time().toString());
    json.addProperty("datacontenttype", "application/json");
    json.add("data", data);
    return json;
  }

  private static String updated(JsonObject data, String reason) {
    data.addProperty("updateReason", reason);
    return "subscription-updated";
  }

  private static String ended(JsonObject data, String reason) {
    data.addProperty("terminationReason", reason);
    return "subscription-ended";
  }
}
