package org.locsip.api.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * Parses exactly one JSON text in UTF-8 (RFC 8259). Gson's own tree would keep the last of two
 * members with one name, and has no bound on its size.
 */
public final class StrictJson {
  private static final int MAX_DEPTH = 16;

  private final JsonReader in;
  private final long maxValues;
  private long values;

  private StrictJson(byte[] body, long maxValues) {
    this.maxValues = maxValues;
    in = new JsonReader(new InputStreamReader(new ByteArrayInputStream(body), UTF_8.newDecoder()));
    in.setStrictness(Strictness.STRICT);
  }

  /** Past {@code maxValues}, of any kind and at any depth, it throws {@link TooLargeException}. */
  public static JsonValue parse(byte[] body, long maxValues) throws InvalidDocumentException {
    StrictJson parser = new StrictJson(body, maxValues);
    try {
      JsonElement root = parser.value(0);
      // A strict reader throws here if anything follows.
      var unused = parser.in.peek();
      return new JsonValue(root, "");
    } catch (IOException e) {
      throw new InvalidDocumentException("the body is not JSON in UTF-8, at " + parser.path(), e);
    }
  }

  private JsonElement value(int depth) throws IOException, InvalidDocumentException {
    if (++values > maxValues) {
      throw new TooLargeException("the body is over the limit of " + maxValues + " JSON values");
    } else if (depth > MAX_DEPTH) {
      throw new InvalidDocumentException("the body is nested deeper than " + MAX_DEPTH);
    }
    JsonToken token = in.peek();
    return switch (token) {
      case BEGIN_OBJECT -> object(depth + 1);
      case BEGIN_ARRAY -> array(depth + 1);
      case STRING -> new JsonPrimitive(text());
      case NUMBER -> number(in.nextString());
      case BOOLEAN -> new JsonPrimitive(in.nextBoolean());
      case NULL -> {
        in.nextNull();
        yield JsonNull.INSTANCE;
      }
      default -> throw new IOException("unexpected " + token);
    };
  }

  /** A whole number stays one, so that it is written back as it came. */
  static JsonPrimitive number(String text) {
    double value = Double.parseDouble(text);
    return Math.abs(value) < 1e15 && value == Math.rint(value)
        ? new JsonPrimitive((long) value)
        : new JsonPrimitive(value);
  }

  /** An escape can spell half a surrogate pair, which could not be stored as UTF-8. */
  private String text() throws IOException {
    String text = in.nextString();
    if (text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
      throw new IOException("an unpaired surrogate");
    }
    return text;
  }

  private JsonObject object(int depth) throws IOException, InvalidDocumentException {
    JsonObject object = new JsonObject();
    in.beginObject();
    while (in.hasNext()) {
      String name = in.nextName();
      if (object.has(name)) {
        throw new InvalidDocumentException(path() + " is given twice");
      }
      object.add(name, value(depth));
    }
    in.endObject();
    return object;
  }

  private JsonArray array(int depth) throws IOException, InvalidDocumentException {
    JsonArray array = new JsonArray();
    in.beginArray();
    while (in.hasNext()) {
      array.add(value(depth));
    }
    in.endArray();
    return array;
  }

  private String path() {
    return excerpt(in.getPath());
  }
}
