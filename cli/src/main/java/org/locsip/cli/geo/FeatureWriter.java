package org.locsip.cli.geo;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.time.Instant;
import java.util.Objects;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Writes a Target's fix as a GeoJSON Feature (RFC 7946), whose geometry is the centre. */
public final class FeatureWriter {
  private FeatureWriter() {}

  public static JsonObject of(String target, @Nullable Fix fix) {
    Shape shape = fix == null ? null : fix.shape();
    JsonObject properties = new JsonObject();
    properties.addProperty("target", target);
    properties.addProperty("timestamp", fix == null ? null : fix.timestamp().toString());
    properties.addProperty(
        "uncertainty", shape == null ? null : metres(Uncertainty.horizontal(shape)));
    properties.add("address", fix == null || fix.civic() == null ? null : address(fix.civic()));
    if (fix != null) {
      addDetails(fix, properties);
    }
    JsonObject feature = new JsonObject();
    feature.addProperty("type", "Feature");
    feature.add("geometry", shape == null ? null : point(Geodesy.centroid(shape)));
    feature.add("properties", properties);
    return feature;
  }

  private static void addDetails(Fix fix, JsonObject properties) {
    Shape shape = fix.shape();
    if (shape != null && !(shape instanceof Shape.Point)) {
      properties.addProperty("shape", shape.getClass().getSimpleName());
      Confidence confidence = Objects.requireNonNullElse(fix.confidence(), Confidence.DEFAULT);
      properties.addProperty(
          "confidence", fix.provenance().confidenceUnknown() ? null : confidence.percent());
      addIfKnown(properties, "verticalUncertainty", metres(Uncertainty.vertical(shape)));
    }
    Motion motion = fix.motion();
    if (motion != null) {
      addIfKnown(properties, "speed", motion.speedMetresPerSecond());
      addIfKnown(properties, "heading", motion.heading().stream().findFirst().orElse(null));
    }
    if (fix.provenance().method() != null) {
      properties.addProperty("method", fix.provenance().method());
    }
    UsageRules usage = fix.usageRules();
    if (usage.retransmissionAllowed() != null) {
      properties.addProperty("retransmissionAllowed", usage.retransmissionAllowed());
    }
    if (usage.retention() != null) {
      properties.addProperty(
          "retentionExpiry", usage.retention().expiryFrom(Instant.now()).toString());
    }
    if (usage.noteWell() != null) {
      properties.addProperty("noteWell", usage.noteWell().text());
    }
  }

  private static void addIfKnown(JsonObject properties, String name, @Nullable Double value) {
    if (value != null) {
      properties.addProperty(name, value);
    }
  }

  private static @Nullable Double metres(OptionalDouble length) {
    return length.isPresent() ? Math.round(length.getAsDouble() * 100) / 100.0 : null;
  }

  /** Here longitude comes first. */
  private static JsonObject point(Position centre) {
    JsonArray coordinates = new JsonArray();
    coordinates.add(centre.longitude());
    coordinates.add(centre.latitude());
    if (centre.hasAltitude()) {
      coordinates.add(centre.altitude());
    }
    JsonObject point = new JsonObject();
    point.addProperty("type", "Point");
    point.add("coordinates", coordinates);
    return point;
  }

  private static JsonObject address(CivicAddress civic) {
    JsonObject address = new JsonObject();
    civic.valuesByName().forEach(address::addProperty);
    return address;
  }
}
