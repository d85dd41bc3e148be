package org.locsip.location.geojson;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** A Target's fix as a GeoJSON Feature (RFC 7946), whose geometry is the centre. */
public record Feature(
    String type, @Nullable Point geometry, Map<String, @Nullable Object> properties) {

  /** Here longitude comes first. */
  public record Point(String type, List<Double> coordinates) {
    static Point at(Position at) {
      return new Point(
          "Point",
          at.hasAltitude()
              ? List.of(at.longitude(), at.latitude(), at.altitude())
              : List.of(at.longitude(), at.latitude()));
    }
  }

  public static Feature of(String target, @Nullable Fix fix) {
    Shape shape = fix == null ? null : fix.shape();
    Feature feature =
        new Feature(
                "Feature",
                shape == null ? null : Point.at(Geodesy.centroid(shape)),
                new LinkedHashMap<>())
            .put("target", target)
            .put("timestamp", fix == null ? null : fix.timestamp().toString())
            .put("uncertainty", shape == null ? null : metres(Uncertainty.horizontal(shape)))
            .put("address", fix == null || fix.civic() == null ? null : fix.civic().valuesByName());
    if (fix != null) {
      feature.addDetails(fix);
    }
    return feature;
  }

  /** Adds a property, and returns this. */
  public Feature put(String name, @Nullable Object value) {
    properties.put(name, value);
    return this;
  }

  private void addDetails(Fix fix) {
    Shape shape = fix.shape();
    if (shape != null && !(shape instanceof Shape.Point)) {
      put("shape", shape.getClass().getSimpleName());
      Confidence confidence = Objects.requireNonNullElse(fix.confidence(), Confidence.DEFAULT);
      put("confidence", fix.provenance().confidenceUnknown() ? null : confidence.percent());
      putIfKnown("verticalUncertainty", metres(Uncertainty.vertical(shape)));
    }
    Motion motion = fix.motion();
    if (motion != null) {
      putIfKnown("speed", motion.speedMetresPerSecond());
      putIfKnown("heading", motion.heading().stream().findFirst().orElse(null));
    }
    putIfKnown("method", fix.provenance().method());
    UsageRules usage = fix.usageRules();
    putIfKnown("retransmissionAllowed", usage.retransmissionAllowed());
    if (usage.retention() != null) {
      put("retentionExpiry", usage.retention().expiryFrom(Instant.now()).toString());
    }
    if (usage.noteWell() != null) {
      put("noteWell", usage.noteWell().text());
    }
  }

  private void putIfKnown(String name, @Nullable Object value) {
    if (value != null) {
      put(name, value);
    }
  }

  private static @Nullable Double metres(OptionalDouble length) {
    return length.isPresent() ? Math.round(length.getAsDouble() * 100) / 100.0 : null;
  }
}
