package org.locsip.api.camara.retrieval.v05;

import com.google.gson.JsonObject;
import org.locsip.api.camara.common.Areas;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Region;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** A shape as the API can carry it: itself, or else a circle that encloses it. */
record RetrievedArea(JsonObject json, double squareMetres) {
  private static final int MAX_VERTICES = 15;

  static RetrievedArea of(Shape shape) {
    Shape flat = shape instanceof Shape.Prism prism ? prism.base() : shape;
    if (flat instanceof Shape.Polygon polygon
        && polygon.vertices().size() <= MAX_VERTICES
        && isSimple(polygon)) {
      return new RetrievedArea(Areas.write(polygon), Geodesy.area(polygon));
    }
    double radius = Math.max(Areas.MIN_RADIUS, Uncertainty.horizontal(flat).orElse(0));
    return new RetrievedArea(
        Areas.write(new Shape.Circle(Geodesy.centroid(flat), radius)), Math.PI * radius * radius);
  }

  private static boolean isSimple(Shape.Polygon polygon) {
    try {
      Region.of(polygon);
      return true;
    } catch (InvalidDocumentException crossesItselfOrIsEmpty) {
      return false;
    }
  }
}
