package org.locsip.policy;

import java.util.List;
import org.locsip.location.shape.Position;

/**
 * Steps 1 to 5 of RFC 6772 6.5.2, on the grid of its section 7.5 extended to the whole Earth.
 *
 * <p>Rows are counted from 25 degrees north and columns from Greenwich. Away from the equator the
 * columns are spaced anew, at a row, whenever cells have narrowed by a factor of 1.4. No cell is
 * ever cut short, since a sliver would reveal where the Target is. The arithmetic is strict, so
 * that every node of a cluster finds the same landmarks.
 */
final class LandmarkGrid {
  private static final double ORIGIN_LATITUDE = 25;
  private static final double METRES_PER_DEGREE_NORTH = 110_600;
  private static final double METRES_PER_DEGREE_AT_EQUATOR = Math.toRadians(6_367_500);
  private static final double MAX_DISTORTION = 1.4;
  private static final double P = Math.sqrt(3) / 6;
  private static final double Q = 1 - P;

  /**
   * Where a position lies on the grid.
   *
   * @param southWest the corner that names the cell
   * @param landmarks the one or two corners that may stand for the position
   */
  record Cell(Position southWest, List<Position> landmarks) {}

  /** The two neighbouring lines of an axis that a coordinate lies between. */
  private record Span(double low, double high) {
    double fraction(double coordinate) {
      return (coordinate - low) / (high - low);
    }
  }

  private LandmarkGrid() {}

  static Cell locate(Position position, int radiusMetres) {
    Span row =
        span(position.latitude(), ORIGIN_LATITUDE, 90, radiusMetres / METRES_PER_DEGREE_NORTH);
    Span column = span(position.longitude(), 0, 180, radiusMetres / metresPerDegreeEast(row));
    double x = column.fraction(position.longitude());
    double y = row.fraction(position.latitude());
    Position southWest = landmark(row.low, column.low);
    Position southEast = landmark(row.low, column.high);
    Position northWest = landmark(row.high, column.low);
    Position northEast = landmark(row.high, column.high);

    List<Position> landmarks;
    if ((x < P || x >= Q) && (y < P || y >= Q)) {
      landmarks =
          List.of(y < P ? (x < P ? southWest : southEast) : (x < P ? northWest : northEast));
    } else if (y < 1 - x) {
      landmarks = List.of(southWest, y < x ? southEast : northWest);
    } else {
      landmarks = List.of(y < x ? southEast : northWest, northEast);
    }
    return new Cell(southWest, landmarks);
  }

  /** The scale of the row's band, taken where the band is widest. */
  private static double metresPerDegreeEast(Span row) {
    double nearestEquator = Math.max(0, Math.max(row.low, -row.high));
    double origin = cosine(ORIGIN_LATITUDE);
    double band =
        Math.floor(
            StrictMath.log(origin / cosine(nearestEquator)) / StrictMath.log(MAX_DISTORTION));
    return METRES_PER_DEGREE_AT_EQUATOR
        * Math.min(1, origin / StrictMath.pow(MAX_DISTORTION, band));
  }

  /**
   * Lines stand a step apart for two thirds of the way from the origin to either end of the axis.
   * The rest is shared evenly, so that the last line is the pole or the antimeridian itself.
   */
  private static Span span(double coordinate, double origin, double end, double step) {
    double direction = coordinate >= origin ? 1 : -1;
    double length = end - direction * origin;
    double distance = Math.abs(coordinate - origin);
    double regular = Math.floor(length * 2 / 3 / step) * step;
    double start = distance < regular ? 0 : regular;
    double lines = Math.ceil((length - regular) / step);
    double width = distance < regular ? step : (length - regular) / lines;
    double index = Math.floor((distance - start) / width);
    if (distance >= regular) {
      index = Math.min(index, lines - 1);
    }
    double near = origin + direction * (start + index * width);
    double far = origin + direction * (start + (index + 1) * width);
    return new Span(Math.min(near, far), Math.max(near, far));
  }

  /** One spelling for each landmark, or its digits would reveal from which side it was reached. */
  private static Position landmark(double latitude, double longitude) {
    double north = toCentimetre(latitude);
    double east = toCentimetre(longitude);
    return new Position(north, Math.abs(north) == 90 ? 0 : (east == -180 ? 180 : east));
  }

  private static double toCentimetre(double degrees) {
    return Math.round(degrees * 1e7) / 1e7;
  }

  private static double cosine(double degrees) {
    return StrictMath.cos(Math.toRadians(degrees));
  }
}
