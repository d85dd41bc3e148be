package org.locsip.api.json;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A value in a request, read as the type that it must have. Nothing is converted: {@code "1"} is no
 * number.
 *
 * @param element null in JSON, also for a member that is absent
 * @param path how a refusal names it, such as {@code sink.url}; empty for the whole body
 */
public record JsonValue(JsonElement element, String path) {
  private static final int MAX_URI = 256;
  private static final Duration MAX_DURATION = Duration.ofDays(3650);

  /** Reads a value as one type. */
  @FunctionalInterface
  public interface Reader<T> {
    T read(JsonValue value) throws InvalidDocumentException;
  }

  /**
   * This object, if it has no other members. A misspelt one must not be silently without effect.
   */
  public JsonValue object(String... allowed) throws InvalidDocumentException {
    if (!(element instanceof JsonObject object)) {
      throw mustBe("an object");
    }
    for (String name : object.keySet()) {
      if (!List.of(allowed).contains(name)) {
        throw new InvalidDocumentException(
            get(name).path + " is unknown: expected " + String.join(", ", allowed));
      }
    }
    return this;
  }

  /** Whether the member is there, even as null. */
  public boolean has(String name) {
    return element instanceof JsonObject object && object.has(name);
  }

  public JsonValue get(String name) {
    JsonElement member = element instanceof JsonObject object ? object.get(name) : null;
    return new JsonValue(
        member == null ? JsonNull.INSTANCE : member,
        (path.isEmpty() ? "" : path + ".") + excerpt(name));
  }

  /** Null if the member is absent or null. */
  public <T> @Nullable T optional(String name, Reader<T> reader) throws InvalidDocumentException {
    JsonValue member = get(name);
    return member.element.isJsonNull() ? null : reader.read(member);
  }

  public <T> T orElse(String name, Reader<T> reader, T absent) throws InvalidDocumentException {
    T value = optional(name, reader);
    return value == null ? absent : value;
  }

  public List<JsonValue> array(int max) throws InvalidDocumentException {
    if (!(element instanceof JsonArray array)) {
      throw mustBe("an array");
    } else if (array.size() > max) {
      throw new TooLargeException(name() + " is over the limit of " + max + " items");
    }
    return IntStream.range(0, array.size())
        .mapToObj(i -> new JsonValue(array.get(i), path + "[" + i + "]"))
        .toList();
  }

  private boolean isText() {
    return element instanceof JsonPrimitive value && value.isString();
  }

  public String text() throws InvalidDocumentException {
    if (!isText()) {
      throw mustBe("a string");
    }
    return element.getAsString();
  }

  public String text(int maxLength) throws InvalidDocumentException {
    if (text().length() > maxLength) {
      throw mustBe("at most " + maxLength + " characters long");
    }
    return text();
  }

  public boolean flag() throws InvalidDocumentException {
    if (element instanceof JsonPrimitive value && value.isBoolean()) {
      return value.getAsBoolean();
    }
    throw mustBe("true or false");
  }

  public double number() throws InvalidDocumentException {
    if (element instanceof JsonPrimitive value
        && value.isNumber()
        && Double.isFinite(value.getAsDouble())) {
      return value.getAsDouble();
    }
    throw mustBe("a number");
  }

  public double number(int min, int max) throws InvalidDocumentException {
    double value = number();
    if (value < min || value > max) {
      throw mustBe("from " + min + " to " + max);
    }
    return value;
  }

  public int whole(int min, int max) throws InvalidDocumentException {
    double value = number(min, max);
    if (value != Math.rint(value)) {
      throw mustBe("a whole number");
    }
    return (int) value;
  }

  /** A whole number of up to 15 digits, such as an event's id. */
  public long serial() throws InvalidDocumentException {
    double value = nonNegative();
    if (value != Math.rint(value) || value >= 1e15) {
      throw mustBe("a whole number of up to 15 digits");
    }
    return (long) value;
  }

  public double nonNegative() throws InvalidDocumentException {
    if (number() < 0) {
      throw mustBe("0 or more");
    }
    return number();
  }

  /** A number of seconds, to the millisecond. */
  public Duration seconds() throws InvalidDocumentException {
    return Duration.ofMillis(Math.round(number(0, (int) MAX_DURATION.toSeconds()) * 1000));
  }

  /** RFC 3339, which has a zone and a year of four digits. */
  public Instant time() throws InvalidDocumentException {
    try {
      if (isText() && text().matches("\\d{4}-.{1,40}")) {
        return OffsetDateTime.parse(text()).toInstant();
      }
    } catch (DateTimeException e) {
      // The refusal below says what is expected.
    }
    throw mustBe("a time like 2030-01-31T12:00:00Z");
  }

  /** Written as in the commands, with or without its scheme. */
  public UserId user(Users users) throws InvalidDocumentException {
    String expected = "like alice@example.com or +15550100";
    return users.parse(Users.withScheme(text(MAX_URI))).orElseThrow(() -> mustBe(expected));
  }

  public InvalidDocumentException mustBe(String expected) {
    return new InvalidDocumentException(name() + " must be " + expected);
  }

  private String name() {
    return path.isEmpty() ? "the body" : path;
  }
}
