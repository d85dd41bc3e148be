package org.locsip.cli.sip;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import org.locsip.cli.geo.FeatureWriter;
import org.locsip.client.LocationEvent;

/** A subscription's events as JSON objects. */
final class EventJson {
  private EventJson() {}

  static JsonObject of(LocationEvent event, Instant now) {
    JsonObject json = new JsonObject();
    json.addProperty("event", event.getClass().getSimpleName().toLowerCase(Locale.ROOT));
    json.addProperty("time", now.truncatedTo(ChronoUnit.MILLIS).toString());
    if (event instanceof LocationEvent.Located located) {
      JsonArray reasons = new JsonArray();
      located.reasons().forEach(reasons::add);
      JsonObject sides = new JsonObject();
      located
          .sides()
          .forEach((fence, side) -> sides.addProperty(fence, side.name().toLowerCase(Locale.ROOT)));
      json.addProperty("target", located.target());
      json.add("reasons", reasons);
      json.add("sides", sides);
      json.add("location", FeatureWriter.of(located.target(), located.fix()));
    } else if (event instanceof LocationEvent.Crossing crossing) {
      about(json, crossing.target(), "fence", crossing.fence());
      json.addProperty("crossedAt", crossing.crossedAt().toString());
      json.addProperty("late", crossing.late());
      if (crossing instanceof LocationEvent.Exited exited) {
        exited.stayed().ifPresent(stay -> json.addProperty("stayed", stay.toSeconds()));
      }
      json.add("location", FeatureWriter.of(crossing.target(), crossing.fix()));
    } else if (event instanceof LocationEvent.Gap gap) {
      json.addProperty("target", gap.target());
      json.addProperty("lost", gap.lost());
    } else if (event instanceof LocationEvent.Unknown unknown) {
      json.addProperty("target", unknown.target());
    } else if (event instanceof LocationEvent.Pending pending) {
      json.addProperty("target", pending.target());
    } else if (event instanceof LocationEvent.Dropped dropped) {
      about(json, dropped.target(), "reason", dropped.reason());
    } else if (event instanceof LocationEvent.Unreadable unreadable) {
      about(json, unreadable.target(), "reason", unreadable.cause());
    } else if (event instanceof LocationEvent.Interrupted interrupted) {
      json.addProperty("reason", interrupted.cause());
    } else if (event instanceof LocationEvent.Ended ended) {
      json.addProperty("reason", ended.reason());
    }
    return json;
  }

  private static void about(JsonObject json, String target, String name, String value) {
    json.addProperty("target", target);
    json.addProperty(name, value);
  }
}
