package org.locsip.location.geodesy;

import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A part of the Earth's surface, prepared for asking how much of a fix lies in it.
 *
 * <p>Edges are geodesics on WGS 84, and the poles and the antimeridian need no special care. A
 * bounding circle answers for most fixes; areas are compared, on an {@link EqualAreaMap}, only for
 * a fix that straddles the boundary. A region is immutable, and equal to one made from an equal
 * shape.
 */
public sealed interface Region permits CircularRegion, EllipticalRegion, OutlinedRegion {

  /**
   * Prepares a circle, ellipse, arc band or polygon. A polygon is the smaller of the two parts into
   * which its edges cut the Earth.
   *
   * @throws InvalidDocumentException for another shape, and one that is empty or crosses itself, or
   *     whose holes overlap or are not inside it
   */
  static Region of(Shape shape) throws InvalidDocumentException {
    if (shape instanceof Shape.Circle circle) {
      return CircularRegion.of(circle);
    } else if (shape instanceof Shape.Ellipse ellipse && EllipticalRegion.fits(ellipse)) {
      return EllipticalRegion.of(ellipse);
    } else if (shape instanceof Shape.Polygon
        || shape instanceof Shape.Ellipse
        || shape instanceof Shape.ArcBand) {
      return OutlinedRegion.of(shape);
    }
    throw new InvalidDocumentException(
        "a region must be a Circle, Ellipse, ArcBand or Polygon, not a "
            + shape.getClass().getSimpleName());
  }

  /** The shape that it was made from. */
  Shape shape();

  /** The place inside that is about the farthest from the boundary. */
  Position middle();

  /** The share of a fix's area that lies inside, from 0 to 1. A point's share is 0 or 1. */
  default double share(Shape fix) {
    return share(Footprint.of(fix));
  }

  /** The same, for a fix that several regions are asked about. */
  double share(Footprint fix);

  /**
   * How many points it keeps of its boundary, at 16 bytes each. Circles and small ellipses keep
   * none.
   */
  int outlinePoints();
}
