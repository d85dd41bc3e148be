package org.locsip.enablers.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.net.URLDecoder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.positioning.Measurements;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;

/** The named values of a message, whether they came as a form or as JSON. */
record Fields(JsonObject values) {

  /** In seconds this is the year 5138, and in milliseconds 1973. */
  private static final double FIRST_IN_MILLISECONDS = 1e11;

  /** Of several values with one name, the first counts. */
  static Fields ofForm(String form) {
    JsonObject values = new JsonObject();
    for (String pair : form.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      String name = decode(parts[0]);
      if (parts.length == 2 && !values.has(name)) {
        values.addProperty(name, decode(parts[1]));
      }
    }
    return new Fields(values);
  }

  /** A stray % stays as it is, so that it spoils only its own field. */
  private static String decode(String text) {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException strayPercent) {
      return text;
    }
  }

  static Fields of(JsonElement json) throws InvalidDocumentException {
    if (json instanceof JsonObject object) {
      return new Fields(object);
    }
    throw new InvalidDocumentException("a report must be a JSON object");
  }

  /** Null if it is absent, null or empty. */
  @Nullable String text(String name) throws InvalidDocumentException {
    JsonElement value = values.get(name);
    if (value == null || value.isJsonNull()) {
      return null;
    }
    if (!value.isJsonPrimitive()) {
      throw new InvalidDocumentException(name + " must be a single value");
    }
    return value.getAsString().isBlank() ? null : value.getAsString().strip();
  }

  /** The first name if that has a value, or else the second. */
  String either(String name, String otherName) throws InvalidDocumentException {
    return text(name) != null ? name : otherName;
  }

  @Nullable Fields object(String name) throws InvalidDocumentException {
    JsonElement value = values.get(name);
    if (value != null && !value.isJsonNull() && !value.isJsonObject()) {
      throw new InvalidDocumentException(name + " must be an object");
    }
    return value instanceof JsonObject object ? new Fields(object) : null;
  }

  @Nullable Double number(String name) throws InvalidDocumentException {
    String text = text(name);
    return text == null ? null : Measurements.number(name, text);
  }

  /** Null if both are absent. */
  @Nullable Position position(String latitudeName, String longitudeName)
      throws InvalidDocumentException {
    Double latitude = number(latitudeName);
    Double longitude = number(longitudeName);
    if (latitude == null && longitude == null) {
      return null;
    } else if (latitude == null || longitude == null) {
      throw new InvalidDocumentException(
          (latitude == null ? latitudeName : longitudeName) + " is missing");
    }
    return new Position(latitude, longitude);
  }

  /** Seconds or milliseconds since 1970, or ISO 8601. A time without a zone is UTC. */
  @Nullable Instant time(String name) throws InvalidDocumentException {
    String text = text(name);
    if (text == null) {
      return null;
    }
    if (text.matches("\\d{1,15}(\\.\\d+)?")) {
      double count = Double.parseDouble(text);
      return Instant.ofEpochMilli(Math.round(count < FIRST_IN_MILLISECONDS ? count * 1000 : count));
    }
    String iso =
        text.toUpperCase(Locale.ROOT)
            .replaceFirst("^(.{10}) ", "$1T")
            // A plus that was not escaped in a query has become a space.
            .replaceFirst(" \\+?(\\d\\d)", "+$1")
            .replaceFirst("([-+]\\d\\d)(\\d\\d)$", "$1:$2");
    try {
      return OffsetDateTime.parse(iso.matches(".*T[\\d:.]+") ? iso + "Z" : iso).toInstant();
    } catch (DateTimeException e) {
      throw new InvalidDocumentException(
          name + " must be seconds or milliseconds since 1970, or like 2030-01-31T12:00:00Z", e);
    }
  }
}
