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
import org.locsip.cli.geo.GeoJsonPolygons.Corner;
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
  private final List<String> skipped = new ArrayList<>();

  public Map<String, Shape> byName() {
    return byName;
  }

  /** What the files hold besides areas, each as in "road is a LineString". */
  public List<String> skipped() {
    return skipped;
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
        } else {
          skip(label, "has no geometry");
        }
      }
      case "Point" -> addCircle(name, object, properties);
      case "Polygon" -> addPolygon(name, object.get("coordinates"));
      case "MultiPolygon" ->
          array(object.get("coordinates")).forEach(each -> addPolygon(name, each));
      case "MultiPoint", "LineString", "MultiLineString" -> skip(name, "is a " + type);
      default ->
          throw new IllegalArgumentException(
              type.isEmpty()
                  ? "an object has no type"
                  : "%s has the type \"%.30s\", which GeoJSON does not have".formatted(name, type));
    }
  }

  /** Files from before RFC 7946 may name another system, whose numbers could pass for degrees. */
  private static void requireWgs84(JsonObject object) {
    if (object.get("crs") instanceof JsonObject crs
        && !crs.toString().matches(".*(CRS84|4326|4979)\\b.*")) {
      throw new IllegalArgumentException("its crs is not WGS 84; export it as EPSG:4326");
    }
  }

  private void skip(String name, String why) {
    skipped.add("%.64s %s".formatted(Text.oneLine(name), why));
  }

  private void addCircle(String name, JsonObject point, JsonObject properties) {
    Optional<String> radius = text(properties, "radius").or(() -> text(point, "radius"));
    if (radius.isEmpty()) {
      skip(name, "is a Point without a radius property");
    } else {
      Position centre = corner(point.get("coordinates")).position();
      put(name, new Shape.Circle(centre, new Converters.Metres().convert(radius.get())));
    }
  }

  private void addPolygon(String name, JsonElement coordinates) {
    List<List<Corner>> rings = new ArrayList<>();
    for (JsonElement ring : array(coordinates)) {
      rings.add(array(ring).asList().stream().map(FenceReader::corner).toList());
    }
    if (rings.isEmpty()) {
      skip(name, "is an empty Polygon");
    } else {
      put(name, GeoJsonPolygons.of(rings));
    }
  }

  private static Corner corner(JsonElement coordinates) {
    JsonArray pair = array(coordinates);
    if (pair.size() < 2) {
      throw new IllegalArgumentException("a position needs a longitude and a latitude");
    }
    Corner corner = new Corner(degrees(pair.get(0)), degrees(pair.get(1)));
    if (Math.abs(corner.latitude()) > 90 || Math.abs(corner.longitude()) > 360) {
      throw new IllegalArgumentException(
          "a position is not in degrees of longitude and latitude; GeoJSON has longitude first");
    }
    return corner;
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
