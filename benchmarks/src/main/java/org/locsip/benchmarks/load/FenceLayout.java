package org.locsip.benchmarks.load;

import java.util.Locale;

/**
 * The geofences of a Target's watchers. They lie in a row along a meridian, about a kilometre
 * apart. Positions are in millionths of a degree, of which nine are a metre.
 */
enum FenceLayout {
  NONE,
  CIRCLES,
  /** All watchers have the first circle, so one fix crosses the fences of all. */
  COMMON,
  /** A ring of 5,000 vertices. Every fix lies across its edge, so no bounding test decides. */
  POLYGON;

  static final int LONGITUDE = 10_000_000;

  /** No fix has a last digit of zero, which a server might leave out. */
  private static final int HOME = 20_000_001;

  private static final int SPACING = 10_000;
  private static final int RADIUS = 2_000;
  private static final int ACROSS_EDGE = 45;
  private static final int VERTICES = 5_000;

  private static final String FILTER =
      "<filter-set xmlns='urn:ietf:params:xml:ns:simple-filter'"
          + " xmlns:lf='urn:ietf:params:xml:ns:location-filter'"
          + " xmlns:gml='http://www.opengis.net/gml' xmlns:gs='http://www.opengis.net/pidflo/1.0'>"
          + "<filter id='1'><trigger><lf:enterOrExit>%s</lf:enterOrExit></trigger></filter>"
          + "</filter-set>";

  /** The latitude of a Target that is in nobody's fence. */
  int outside() {
    return this == POLYGON ? centre(0) - RADIUS - ACROSS_EDGE : HOME;
  }

  int inside(int watcher) {
    return this == POLYGON ? centre(0) - RADIUS + ACROSS_EDGE : centre(watcher);
  }

  /** An RFC 6447 document. Each is a little off the others, so that no two are the same. */
  String filter(int target, int watcher) {
    return FILTER.formatted(
        this == POLYGON
            ? ring()
            : "<gs:Circle srsName='urn:ogc:def:crs:EPSG::4326'><gml:pos>"
                + position(centre(watcher) + target / 500 % 500, LONGITUDE + target % 500)
                + "</gml:pos><gs:radius uom='urn:ogc:def:uom:EPSG::9001'>220</gs:radius>"
                + "</gs:Circle>");
  }

  static String position(int latitude, int longitude) {
    return degrees(latitude) + " " + degrees(longitude);
  }

  private static String degrees(int millionths) {
    return Double.toString(millionths / 1e6);
  }

  private int centre(int watcher) {
    return HOME + SPACING * (this == COMMON ? 1 : watcher + 1);
  }

  private String ring() {
    StringBuilder points = new StringBuilder();
    int corners = VERTICES - 1;
    for (int i = 0; i <= corners; i++) {
      double angle = 2 * Math.PI * (i % corners) / corners;
      points.append(
          String.format(
              Locale.ROOT,
              "%.7f %.7f ",
              (centre(0) + RADIUS * Math.sin(angle)) / 1e6,
              (LONGITUDE + RADIUS * Math.cos(angle)) / 1e6));
    }
    return "<gml:Polygon srsName='urn:ogc:def:crs:EPSG::4326'><gml:exterior><gml:LinearRing>"
        + ("<gml:posList>" + points + "</gml:posList>")
        + "</gml:LinearRing></gml:exterior></gml:Polygon>";
  }
}
