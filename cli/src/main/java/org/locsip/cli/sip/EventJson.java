package org.locsip.cli.sip;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.locsip.client.LocationEvent;
import org.locsip.location.geojson.Feature;

/** A subscription's events as JSON objects. */
final class EventJson {
  private EventJson() {}

  static Map<String, Object> of(LocationEvent event, Instant now) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("event", event.getClass().getSimpleName().toLowerCase(Locale.ROOT));
    json.put("time", now.truncatedTo(ChronoUnit.MILLIS).toString());
    if (event instanceof LocationEvent.Located located) {
      Map<String, String> sides = new LinkedHashMap<>();
      located
          .sides()
          .forEach((fence, side) -> sides.put(fence, side.name().toLowerCase(Locale.ROOT)));
      about(json, located.target(), "reasons", located.reasons());
      json.put("sides", sides);
      json.put("location", Feature.of(located.target(), located.fix()));
    } else if (event instanceof LocationEvent.Crossing crossing) {
      about(json, crossing.target(), "fence", crossing.fence());
      json.put("crossedAt", crossing.crossedAt().toString());
      json.put("late", crossing.late());
      if (crossing instanceof LocationEvent.Exited exited) {
        exited.stayed().ifPresent(stay -> json.put("stayed", stay.toSeconds()));
      }
      json.put("location", Feature.of(crossing.target(), crossing.fix()));
    } else if (event instanceof LocationEvent.Gap gap) {
      about(json, gap.target(), "lost", gap.lost());
    } else if (event instanceof LocationEvent.Unknown unknown) {
      json.put("target", unknown.target());
    } else if (event instanceof LocationEvent.Pending pending) {
      json.put("target", pending.target());
    } else if (event instanceof LocationEvent.Dropped dropped) {
      about(json, dropped.target(), "reason", dropped.reason());
    } else if (event instanceof LocationEvent.Unreadable unreadable) {
      about(json, unreadable.target(), "reason", unreadable.cause());
    } else if (event instanceof LocationEvent.Interrupted interrupted) {
      json.put("reason", interrupted.cause());
    } else if (event instanceof LocationEvent.Ended ended) {
      json.put("reason", ended.reason());
    }
    return json;
  }

  private static void about(Map<String, Object> json, String target, String name, Object value) {
    json.put("target", target);
    json.put(name, value);
  }
}
