package org.locsip.api.camara.common;

import org.jspecify.annotations.Nullable;
import org.locsip.api.json.JsonValue;
import org.locsip.api.json.StrictJson;
import org.locsip.location.xml.InvalidDocumentException;

/** Reads JSON as CAMARA's schemas do: an object may have further members, and null is no value. */
public final class Members {
  private static final int MAX_VALUES = 1_000;

  private Members() {}

  public static JsonValue body(byte[] text) throws InvalidDocumentException {
    return object(StrictJson.parse(text, MAX_VALUES));
  }

  public static JsonValue object(JsonValue value) throws InvalidDocumentException {
    if (!value.element().isJsonObject()) {
      throw value.mustBe("an object");
    }
    return value;
  }

  public static <T> @Nullable T optional(JsonValue object, String name, JsonValue.Reader<T> reader)
      throws InvalidDocumentException {
    return object.has(name) ? reader.read(object.get(name)) : null;
  }

  /** The schemas set no upper bound, so one past the range of a long counts as its end. */
  public static long integer(JsonValue value, int min) throws InvalidDocumentException {
    double number = value.number();
    if (number < min || number != Math.rint(number)) {
      throw value.mustBe("a whole number, " + min + " or more");
    }
    return (long) number;
  }
}
