package org.locsip.fences;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Writes circles and polygons as GeoJSON that {@link GeoJsonReader} reads. It closes nothing. */
public final class GeoJsonWriter {

  private GeoJsonWriter() {}

  /** A FeatureCollection. */
  public static void write(Map<String, Shape> fences, Writer out) throws IOException {
    JsonWriter json = new JsonWriter(out);
    json.beginObject().name("type").value("FeatureCollection").name("features").beginArray();
    for (Map.Entry<String, Shape> fence : fences.entrySet()) {
      feature(fence.getKey(), fence.getValue(), json);
    }
    json.endArray().endObject().flush();
  }

  /** One Feature. */
  public static void write(String name, Shape fence, Writer out) throws IOException {
    JsonWriter json = new JsonWriter(out);
    feature(name, fence, json);
    json.flush();
  }

  private static void feature(String name, Shape fence, JsonWriter json) throws IOException {
    json.beginObject().name("type").value("Feature").name("id").value(name);
    json.name("properties").beginObject().name("name").value(name);
    if (fence instanceof Shape.Circle circle) {
      json.name("radius").value(circle.radius()).endObject();
      json.name("geometry").beginObject().name("type").value("Point").name("coordinates");
      position(circle.centre(), json);
    } else {
      Shape.Polygon polygon = (Shape.Polygon) fence;
      json.endObject().name("geometry").beginObject().name("type").value("Polygon");
      json.name("coordinates").beginArray();
      ring(polygon.vertices(), json);
      for (List<Position> hole : polygon.holes()) {
        ring(hole, json);
      }
      json.endArray();
    }
    json.endObject().endObject();
  }

  private static void ring(List<Position> vertices, JsonWriter json) throws IOException {
    json.beginArray();
    for (Position vertex : vertices) {
      position(vertex, json);
    }
    position(vertices.get(0), json);
    json.endArray();
  }

  private static void position(Position place, JsonWriter json) throws IOException {
    json.beginArray().value(place.longitude()).value(place.latitude()).endArray();
  }
}
