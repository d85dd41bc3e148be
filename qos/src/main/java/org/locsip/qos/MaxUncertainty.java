package org.locsip.qos;

import java.util.Objects;
import java.util.OptionalDouble;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Shape;

/** How far a shape may reach from its centroid at a confidence (LOCSIP 5.1.5.2). */
public record MaxUncertainty(
    double confidencePercent, @Nullable Double horizontalMetres, @Nullable Double verticalMetres) {

  /** An uncertainty that cannot be known, such as a point's or an address's, meets no limit. */
  boolean isMetBy(Fix view) {
    Shape shape = view.shape();
    if (shape == null) {
      return false;
    }
    Confidence stated = Objects.requireNonNullElse(view.confidence(), Confidence.DEFAULT);
    return (horizontalMetres == null
            || isWithin(Uncertainty.horizontal(shape, stated, confidencePercent), horizontalMetres))
        && (verticalMetres == null
            || isWithin(Uncertainty.vertical(shape, stated, confidencePercent), verticalMetres));
  }

  /** Such as "an uncertainty of at most 50 m". */
  String describe() {
    StringJoiner limits = new StringJoiner(" and ", "an uncertainty of at most ", "");
    if (horizontalMetres != null) {
      limits.add(Math.round(horizontalMetres) + " m");
    }
    if (verticalMetres != null) {
      limits.add(Math.round(verticalMetres) + " m in height");
    }
    return limits.setEmptyValue("coordinates").toString();
  }

  private static boolean isWithin(OptionalDouble metres, double limit) {
    return metres.isPresent() && metres.getAsDouble() <= limit;
  }
}
