package org.locsip.fences;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.MalformedJsonException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.fences.GeoJsonPolygons.Corner;
import org.locsip.filters.FenceNames;
import org.locsip.location.memory.HeapBytes;
import org.locsip.location.shape.Shape;
import org.locsip.location.text.Quantities;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * Gathers named fences from GeoJSON documents (RFC 7946): each Polygon, and each Point with a
 * {@code radius}. A FeatureCollection is read one Feature at a time, within the {@link
 * FenceLimits}.
 */
public final class GeoJsonReader {

  private static final Pattern PLACE_IN_FILE = Pattern.compile("line \\d+ column \\d+");
  private static final Pattern WGS_84 = Pattern.compile("(CRS84|4326|4979)\\b");
  private static final Pattern NUMBER = Pattern.compile(Quantities.NUMBER);

  /** Not the two joiners, which Persian names and emoji are spelled with. */
  private static final Pattern INVISIBLE =
      Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}&&[^\\x{200C}\\x{200D}]]+");

  private static final int MAX_DEPTH = 64;
  private static final int MAX_SKIPPED = 100;

  /** Leaves room for a number within a name's length. */
  private static final int MAX_NUMBERED_NAME = FenceNames.MAX_LENGTH - 7;

  private final FenceLimits limits;
  private final Map<String, Shape> byName = new LinkedHashMap<>();
  private final Map<String, Integer> lastNumbers = new HashMap<>();
  private final List<String> skipped = new ArrayList<>();
  private long moreSkipped;
  private long vertices;
  private long heapBytes;

  public GeoJsonReader(FenceLimits limits) {
    this.limits = limits;
  }

  /** In the order of the documents. */
  public Map<String, Shape> byName() {
    return Collections.unmodifiableMap(byName);
  }

  /** What the documents hold besides areas, each as in "road is a LineString". */
  public List<String> skipped() {
    return moreSkipped == 0
        ? List.copyOf(skipped)
        : Stream.concat(skipped.stream(), Stream.of(moreSkipped + " more are no areas")).toList();
  }

  /**
   * Adds a document's fences. Only an empty FeatureCollection may have none.
   *
   * @param defaultName for a fence without a {@code name} property or an {@code id}
   * @throws InvalidDocumentException saying what is wrong; a {@link FenceLimitException} for a
   *     limit
   * @throws IOException only if the stream fails
   */
  public GeoJsonReader read(InputStream document, String defaultName)
      throws InvalidDocumentException, IOException {
    int before = byName.size();
    long skippedBefore = skipped.size() + moreSkipped;
    try {
      readRoot(new BoundedText(document, limits.documentLength()), defaultName);
    } catch (JsonParseException e) {
      throw explained(
          e.getCause() instanceof IOException cause ? cause : new MalformedJsonException(e));
    } catch (IOException e) {
      throw explained(e);
    }
    if (byName.size() == before && skipped.size() + moreSkipped > skippedBefore) {
      throw new InvalidDocumentException("it has no Polygon, and no Point with a radius");
    }
    return this;
  }

  /** Adds a fence. A name that is taken gets a number. */
  public void add(String preferredName, Shape shape) throws FenceLimitException {
    limits.checkFences(byName.size() + 1L);
    String name = cut(preferredName, FenceNames.MAX_LENGTH);
    while (byName.containsKey(name)) {
      String base = cut(preferredName, MAX_NUMBERED_NAME);
      name = base + " " + (lastNumbers.merge(base, 1, Integer::sum) + 1);
    }
    heapBytes += HeapBytes.of(name) + HeapBytes.of(shape);
    limits.checkRoom(heapBytes);
    byName.put(name, shape);
  }

  /** Whether a fence can have this name: {@link #add} would not change it. */
  public static boolean isName(String name) {
    return name.equals(cut(name, FenceNames.MAX_LENGTH));
  }

  private static String cut(String name, int length) {
    String whole = oneLine(name);
    String start = oneLine(whole.substring(0, Math.min(whole.length(), length)));
    return start.isEmpty() ? "fence" : start;
  }

  private static String oneLine(String text) {
    return INVISIBLE.matcher(text).replaceAll(" ").strip();
  }

  /** Throws the failure itself if it is the stream's. */
  private static InvalidDocumentException explained(IOException failure) throws IOException {
    if (failure instanceof BoundedText.TooLarge) {
      return new FenceLimitException(String.valueOf(failure.getMessage()), false);
    } else if (failure instanceof CharacterCodingException) {
      return new InvalidDocumentException("it is not in UTF-8; save it as UTF-8", failure);
    } else if (failure instanceof MalformedJsonException || failure instanceof EOFException) {
      Matcher where = PLACE_IN_FILE.matcher(String.valueOf(failure.getMessage()));
      return new InvalidDocumentException(
          "malformed JSON" + (where.find() ? " at " + where.group() : ""), failure);
    }
    throw failure;
  }

  private void readRoot(BoundedText text, String name)
      throws InvalidDocumentException, IOException {
    JsonReader json = new JsonReader(text);
    json.setStrictness(Strictness.STRICT);
    json.setNestingLimit(MAX_DEPTH);
    if (json.peek() != JsonToken.BEGIN_OBJECT) {
      throw new InvalidDocumentException("expected a Feature or a geometry");
    }
    JsonObject root = new JsonObject();
    json.beginObject();
    while (json.hasNext()) {
      String member = json.nextName();
      if (member.equals("features") && json.peek() == JsonToken.BEGIN_ARRAY && !root.has(member)) {
        requireWgs84(root);
        for (json.beginArray(); json.hasNext(); text.beginFeature()) {
          readObject(JsonParser.parseReader(json), name, new JsonObject());
        }
        json.endArray();
        root.add(member, new JsonArray());
      } else {
        root.add(member, JsonParser.parseReader(json));
      }
    }
    json.endObject();
    // Fails on whatever follows.
    var unused = json.peek();
    readObject(root, name, new JsonObject());
  }

  private void readObject(@Nullable JsonElement element, String name, JsonObject properties)
      throws InvalidDocumentException {
    if (!(element instanceof JsonObject object)) {
      throw new InvalidDocumentException("expected a Feature or a geometry");
    }
    String type = text(object, "type").orElse("");
    requireWgs84(object);
    switch (type) {
      case "FeatureCollection", "GeometryCollection" -> {
        for (JsonElement each :
            array(object.get(type.startsWith("F") ? "features" : "geometries"))) {
          readObject(each, name, properties);
        }
      }
      case "Feature" -> {
        JsonObject own = object.get("properties") instanceof JsonObject given ? given : properties;
        String label =
            cut(text(own, "name").or(() -> text(object, "id")).orElse(name), FenceNames.MAX_LENGTH);
        if (object.has("geometry") && !object.get("geometry").isJsonNull()) {
          readObject(object.get("geometry"), label, own);
        } else {
          skip(label, "has no geometry");
        }
      }
      case "Point" -> addCircle(name, object, properties);
      case "Polygon" -> addPolygon(name, object.get("coordinates"));
      case "MultiPolygon" -> {
        for (JsonElement each : array(object.get("coordinates"))) {
          addPolygon(name, each);
        }
      }
      case "MultiPoint", "LineString", "MultiLineString" -> skip(name, "is a " + type);
      default ->
          throw type.isEmpty()
              ? new InvalidDocumentException("an object has no type")
              : fault(name, "GeoJSON does not have the type " + excerpt(type));
    }
  }

  /** Files from before RFC 7946 may name another system, whose numbers could pass for degrees. */
  private static void requireWgs84(JsonObject object) throws InvalidDocumentException {
    if (object.get("crs") instanceof JsonObject crs && !WGS_84.matcher(crs.toString()).find()) {
      throw new InvalidDocumentException("its crs is not WGS 84; export it as EPSG:4326");
    }
  }

  private void skip(String name, String why) {
    if (skipped.size() < MAX_SKIPPED) {
      skipped.add(cut(name, FenceNames.MAX_LENGTH) + " " + why);
    } else {
      moreSkipped++;
    }
  }

  private void addCircle(String name, JsonObject point, JsonObject properties)
      throws InvalidDocumentException {
    JsonPrimitive radius =
        primitive(properties, "radius").or(() -> primitive(point, "radius")).orElse(null);
    if (radius == null) {
      skip(name, "is a Point without a radius property");
      return;
    }
    double metres =
        radius.isNumber()
            ? radius.getAsDouble()
            : Quantities.parse(radius.getAsString(), Quantities.METRES).orElse(-1);
    if (!(metres > 0 && Double.isFinite(metres))) {
      throw fault(name, "the radius is not a distance such as 500, 500m or 1.5km");
    }
    add(name, new Shape.Circle(corner(name, point.get("coordinates")).position(), metres));
  }

  private void addPolygon(String name, @Nullable JsonElement coordinates)
      throws InvalidDocumentException {
    List<List<Corner>> rings = new ArrayList<>();
    long count = 0;
    for (JsonElement ring : array(coordinates)) {
      // The last position repeats the first.
      count += Math.max(1, array(ring).size() - 1);
      limits.checkVertices(name, count);
      List<Corner> corners = new ArrayList<>();
      for (JsonElement position : array(ring)) {
        corners.add(corner(name, position));
      }
      rings.add(corners);
    }
    if (rings.isEmpty()) {
      skip(name, "is an empty Polygon");
      return;
    }
    try {
      add(name, GeoJsonPolygons.of(rings, traced -> vertices += traced));
    } catch (IllegalArgumentException e) {
      throw fault(name, String.valueOf(e.getMessage()));
    }
    limits.checkAllVertices(vertices);
  }

  private static Corner corner(String name, @Nullable JsonElement coordinates)
      throws InvalidDocumentException {
    JsonArray pair = array(coordinates);
    if (pair.size() < 2) {
      throw fault(name, "a position needs a longitude and a latitude");
    }
    Corner corner = new Corner(degrees(name, pair.get(0)), degrees(name, pair.get(1)));
    if (Math.abs(corner.latitude()) > 90 || Math.abs(corner.longitude()) > 360) {
      throw fault(
          name,
          "a position is not in degrees of longitude and latitude; GeoJSON has longitude first");
    }
    return corner;
  }

  private static double degrees(String name, JsonElement value) throws InvalidDocumentException {
    if (value instanceof JsonPrimitive number
        && (number.isNumber() || NUMBER.matcher(number.getAsString()).matches())) {
      return number.getAsDouble();
    }
    throw fault(name, "a position has a value that is not a coordinate");
  }

  private static JsonArray array(@Nullable JsonElement element) throws InvalidDocumentException {
    if (element instanceof JsonArray array) {
      return array;
    }
    throw new InvalidDocumentException("an array of features or coordinates is missing");
  }

  private static Optional<String> text(JsonObject object, String name) {
    return primitive(object, name).map(value -> oneLine(value.getAsString()));
  }

  /** Shapefiles have their property names in capitals. */
  private static Optional<JsonPrimitive> primitive(JsonObject object, String name) {
    for (Map.Entry<String, JsonElement> member : object.entrySet()) {
      if (member.getKey().equalsIgnoreCase(name)
          && member.getValue() instanceof JsonPrimitive value
          && !oneLine(value.getAsString()).isEmpty()) {
        return Optional.of(value);
      }
    }
    return Optional.empty();
  }

  static InvalidDocumentException fault(String fence, String what) {
    return new InvalidDocumentException(
        "the fence " + cut(fence, FenceNames.MAX_LENGTH) + ": " + what);
  }
}
