package org.locsip.api.json;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.xml.InvalidDocumentException;

/** Reads a URL's query as a JSON object, so that its values get the same checks as a body's. */
public final class Query {
  private static final Pattern NUMBER = Pattern.compile("-?\\d++(\\.\\d++)?([eE][-+]?\\d++)?");

  private Query() {}

  /**
   * Parses a query that is still escaped.
   *
   * @param texts the names whose values are strings, whatever they look like
   */
  public static JsonValue parse(@Nullable String query, String... texts)
      throws InvalidDocumentException {
    JsonObject object = new JsonObject();
    for (String pair : query == null ? new String[0] : query.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      String name = decode(parts[0]);
      String text = parts.length == 2 ? decode(parts[1]) : "";
      if (object.has(name)) {
        throw new InvalidDocumentException(excerpt(name) + " is given twice");
      } else if (!pair.isEmpty()) {
        object.add(
            name,
            List.of(texts).contains(name) ? new JsonPrimitive(text) : value(name, text).element());
      }
    }
    return new JsonValue(object, "");
  }

  /** A number or a flag if the text is one, and else a string. */
  public static JsonValue value(String name, String text) {
    String word = text.strip();
    if (NUMBER.matcher(word).matches()) {
      return new JsonValue(StrictJson.number(word), name);
    }
    boolean isFlag = word.equals("true") || word.equals("false");
    return new JsonValue(
        isFlag ? new JsonPrimitive(word.equals("true")) : new JsonPrimitive(text), name);
  }

  private static String decode(String text) throws InvalidDocumentException {
    return PercentEncoding.decode(text.replace('+', ' '))
        .orElseThrow(() -> new InvalidDocumentException("the query is not percent-encoded UTF-8"));
  }
}
