package org.locsip.location.shape;

/**
 * A place in WGS 84, in degrees.
 *
 * @param altitude metres above the ellipsoid, or NaN in two dimensions
 */
public record Position(double latitude, double longitude, double altitude) {

  public Position {
    if (!(Math.abs(latitude) <= 90)) {
      throw new IllegalArgumentException("latitude must be from -90 to 90");
    }
    if (!(Math.abs(longitude) <= 180)) {
      throw new IllegalArgumentException("longitude must be from -180 to 180");
    }
    if (Double.isInfinite(altitude)) {
      throw new IllegalArgumentException("altitude must be finite");
    }
    // Turns -0.0 into 0.0, which a record would tell apart.
    latitude += 0.0;
    longitude += 0.0;
    altitude += 0.0;
  }

  public Position(double latitude, double longitude) {
    this(latitude, longitude, Double.NaN);
  }

  public boolean hasAltitude() {
    return !Double.isNaN(altitude);
  }
}
