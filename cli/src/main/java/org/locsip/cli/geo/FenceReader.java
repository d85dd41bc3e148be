package org.locsip.cli.geo;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.InputFile;
import org.locsip.cli.common.Text;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import picocli.CommandLine.TypeConversionException;

/** The fences that {@code --fence} gives: circles, and the regions of GeoJSON files (RFC 7946). */
public final class FenceReader {
  private static final Pattern CIRCLE = Pattern.compile("(?:(.+)=)?([^,=]+,[^,=]+),([^,=]+)");
  private static final Pattern PLACE_IN_FILE = Pattern.compile("line \\d+ column \\d+");

  /** Leaves room for a number within the 64 characters that the server takes. */
  private static final int MAX_NAME = 58;

  private final Map<String, Shape> byName = new LinkedHashMap<>();

  public Map<String, Shape> byName() {
    return byName;
  }

  public void add(String argument, Path folder) {
    Path file = folder.resolve(argument);
    Matcher circle = CIRCLE.matcher(argument);
    if (Files.exists(file) || !argument.contains(",")) {
      addFile(file);
    } else if (circle.matches()) {
      try {
        Position centre = new Converters.Place().convert(circle.group(2));
        double radius = new Converters.Metres().convert(circle.group(3));
        put(circle.group(1) == null ? "fence" : circle.group(1), new Shape.Circle(centre, radius));
      } catch (TypeConversionException e) {
        throw new IllegalArgumentException("--fence: " + e.getMessage(), e);
      }
    } else {
      throw new IllegalArgumentException(
          "--fence takes LAT,LON,RADIUS or a GeoJSON file, not " + argument);
    }
  }

  private void addFile(Path file) {
    String text = InputFile.readText(file, "a GeoJSON file", 16);
    int before = byName.size();
    try {
      if (Text.isDamaged(text)) {
        throw new IllegalArgumentException("it is not in UTF-8; save it as UTF-8");
      }
      String name = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
      read(parse(text), name, new JsonObject());
      if (byName.size() == before) {
        throw new IllegalArgumentException("it has no Polygon, and no Point with a radius");
      }
    } catch (IllegalArgumentException | TypeConversionException e) {
      throw new Failure(file + " cannot be read as GeoJSON fences: " + e.getMessage(), e);
    }
  }

  private static JsonElement parse(String text) {
    try {
      JsonReader reader = new JsonReader(new StringReader(text));
      reader.setStrictness(Strictness.STRICT);
      JsonElement root = JsonParser.parseReader(reader);
      // Fails on whatever follows the first value.
      var unused = reader.peek();
      return root;
    } catch (JsonParseException | IOException e) {
      Matcher where = PLACE_IN_FILE.matcher(String.valueOf(e.getMessage()));
      throw new IllegalArgumentException(
          "malformed JSON" + (where.find() ? " at " + where.group() : ""), e);
    }
  }

  private void read(JsonElement element, String name, JsonObject properties) {
    if (!(element instanceof JsonObject object)) {
      throw new IllegalArgumentException("expected a Feature or a geometry");
    }
    String type = text(object, "type").orElse("");
    requireWgs84(object);
    switch (type) {
      case "FeatureCollection" ->
          array(object.get("features")).forEach(each -> read(each, name, properties));
      case "GeometryCollection" ->
          array(object.get("geometries")).forEach(each -> read(each, name, properties));
      case "Feature" -> {
        JsonObject own = object.get("properties") instanceof JsonObject given ? given : properties;
        String label = text(own, "name").or(() -> text(object, "id")).orElse(name);
        if (object.has("geometry") && !object.get("geometry").isJsonNull()) {
          read(object.get("geometry"), label, own);
        }
      }
      case "Point" -> put(name, circle(name, object, properties));
      case "Polygon" -> put(name, polygon(name, object.get("coordinates")));
      case "MultiPolygon" ->
          array(object.get("coordinates")).forEach(each -> put(name, polygon(name, each)));
      default ->
          throw new IllegalArgumentException(
              type.isEmpty()
                  ? "an object has no type"
                  : "%s has the type \"%.30s\", which is not an area".formatted(name, type));
    }
  }

  /** Files from before RFC 7946 may name another system, whose numbers could pass for degrees. */
  private static void requireWgs84(JsonObject object) {
    if (object.get("crs") instanceof JsonObject crs
        && !crs.toString().matches(".*(CRS84|4326|4979)\\b.*")) {
      throw new IllegalArgumentException("its crs is not WGS 84; export it as EPSG:4326");
    }
  }

  private static Shape circle(String name, JsonObject point, JsonObject properties) {
    String radius =
        text(properties, "radius")
            .or(() -> text(point, "radius"))
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "the Point " + name + " needs a radius property, in metres"));
    return new Shape.Circle(
        position(point.get("coordinates")), new Converters.Metres().convert(radius));
  }

  private static Shape polygon(String name, JsonElement coordinates) {
    JsonArray rings = array(coordinates);
    if (rings.size() != 1) {
      throw new IllegalArgumentException(name + (rings.isEmpty() ? " is empty" : " has a hole"));
    }
    List<Position> vertices = new ArrayList<>();
    array(rings.get(0)).forEach(vertex -> vertices.add(position(vertex)));
    if (vertices.size() > 1 && vertices.get(0).equals(vertices.get(vertices.size() - 1))) {
      vertices.remove(vertices.size() - 1);
    }
    return new Shape.Polygon(vertices);
  }

  private static Position position(JsonElement coordinates) {
    JsonArray pair = array(coordinates);
    if (pair.size() < 2) {
      throw new IllegalArgumentException("a position needs a longitude and a latitude");
    }
    double latitude = degrees(pair.get(1));
    double longitude = degrees(pair.get(0));
    try {
      // Drawing tools go on counting beyond the antimeridian.
      boolean wrapped = Math.abs(longitude) > 180 && Math.abs(longitude) <= 360;
      return new Position(latitude, wrapped ? Math.IEEEremainder(longitude, 360) : longitude);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(e.getMessage() + ", and GeoJSON has longitude first", e);
    }
  }

  private static double degrees(JsonElement value) {
    if (value instanceof JsonPrimitive number
        && (number.isNumber() || number.getAsString().matches(Converters.NUMBER))) {
      return number.getAsDouble();
    }
    throw new IllegalArgumentException("%.30s is not a coordinate".formatted(value));
  }

  private static JsonArray array(JsonElement element) {
    if (element instanceof JsonArray array) {
      return array;
    }
    throw new IllegalArgumentException("an array of features or coordinates is missing");
  }

  /** Shapefiles have their property names in capitals. */
  private static Optional<String> text(JsonObject object, String name) {
    return object.entrySet().stream()
        .filter(
            member -> member.getKey().equalsIgnoreCase(name) && member.getValue().isJsonPrimitive())
        .map(member -> Text.oneLine(member.getValue().getAsString()))
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  /** A name that is taken gets a number. */
  private void put(String preferredName, Shape shape) {
    String whole = Text.oneLine(preferredName);
    String base =
        whole.substring(0, Math.min(whole.length(), MAX_NAME)).replaceAll("\\p{Cs}", "").strip();
    String name = base;
    for (int n = 2; byName.containsKey(name); n++) {
      name = base + " " + n;
    }
    byName.put(name, shape);
  }
}
