package org.locsip.filters;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Fixes for tests, most of them some metres east of one place. */
final class Fixes {

  static final Instant START = Instant.parse("2030-05-01T08:00:00Z");
  static final Position HOME = new Position(52.52, 13.4);

  private Fixes() {}

  static Fix point(Position position) {
    return Fix.of(START, new Shape.Point(position));
  }

  static Fix east(double metres) {
    return point(Geodesy.destination(HOME, 90, metres));
  }

  static Fix east(double metres, double altitude) {
    Position start = new Position(HOME.latitude(), HOME.longitude(), altitude);
    return point(Geodesy.destination(start, 90, metres));
  }

  static Fix around(double metresEast, double radius) {
    return Fix.of(START, new Shape.Circle(Geodesy.destination(HOME, 90, metresEast), radius));
  }

  /** From names and values in turn. */
  static Fix address(String... fields) {
    Map<String, String> elements = new HashMap<>();
    for (int i = 0; i < fields.length; i += 2) {
      elements.put(fields[i], fields[i + 1]);
    }
    return Fix.of(START, CivicAddress.of(elements));
  }

  static Fix both(Fix geodetic, Fix civic) {
    return fix(geodetic.shape(), null, civic.civic(), null);
  }

  static Fix moving(double speed, Double... heading) {
    return fix(east(0).shape(), null, null, new Motion(speed, List.of(heading), List.of()));
  }

  /** Motion without a place. */
  static Fix speed(double metresPerSecond) {
    return fix(null, null, null, new Motion(metresPerSecond, List.of(), List.of()));
  }

  static Fix stating(Fix fix, double percent, Confidence.Distribution distribution) {
    return fix(fix.shape(), new Confidence(percent, distribution), null, null);
  }

  private static Fix fix(Shape shape, Confidence confidence, CivicAddress civic, Motion motion) {
    return new Fix(START, shape, confidence, civic, motion, UsageRules.NONE, Provenance.NONE);
  }
}
