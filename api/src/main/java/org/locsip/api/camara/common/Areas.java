package org.locsip.api.camara.common;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import org.locsip.api.json.JsonValue;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.settings.CamaraSettings;
import org.locsip.settings.Settings;

/** CAMARA's areas, in and out. */
public final class Areas {
  public static final int MIN_RADIUS = 1;

  private Areas() {}

  public static Shape.Circle read(JsonValue area) throws InvalidDocumentException {
    JsonValue type = Members.object(area).get("areaType");
    if (!type.text().equals("CIRCLE")) {
      throw type.mustBe("CIRCLE");
    }
    JsonValue centre = Members.object(area.get("center"));
    JsonValue radius = area.get("radius");
    if (radius.number() < MIN_RADIUS) {
      throw radius.mustBe(MIN_RADIUS + " or more");
    }
    return new Shape.Circle(
        new Position(
            centre.get("latitude").number(-90, 90), centre.get("longitude").number(-180, 180)),
        radius.number());
  }

  /** The circle, if the operator allows it. A refusal's code begins with the name of the API. */
  public static Region allowed(Shape.Circle circle, Settings settings, String api)
      throws InvalidDocumentException {
    int least = settings.get(CamaraSettings.MIN_RADIUS);
    Position centre = circle.centre();
    if (!settings.get(CamaraSettings.COVERAGE).contains(centre.latitude(), centre.longitude())) {
      throw new CamaraException(
          422, api + ".AREA_NOT_COVERED", "Unable to cover the requested area");
    } else if (circle.radius() < least) {
      throw new CamaraException(
          422,
          api + ".INVALID_AREA",
          "The requested area is too small: the least radius is " + least + " m");
    }
    return Region.of(circle);
  }

  public static JsonObject write(Shape.Circle circle) {
    JsonObject json = new JsonObject();
    json.addProperty("areaType", "CIRCLE");
    json.add("center", write(circle.centre()));
    json.addProperty("radius", number(circle.radius()));
    return json;
  }

  public static JsonObject write(Shape.Polygon polygon) {
    JsonArray boundary = new JsonArray();
    polygon.vertices().forEach(vertex -> boundary.add(write(vertex)));
    JsonObject json = new JsonObject();
    json.addProperty("areaType", "POLYGON");
    json.add("boundary", boundary);
    return json;
  }

  private static JsonObject write(Position position) {
    JsonObject json = new JsonObject();
    json.addProperty("latitude", position.latitude());
    json.addProperty("longitude", position.longitude());
    return json;
  }

  /** Earlier versions had a whole radius, and their clients refuse 800.0. */
  private static Number number(double value) {
    if (value == (long) value) {
      return (long) value;
    }
    return value;
  }
}
