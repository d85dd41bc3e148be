package org.locsip.it.camara;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;

/** A JSON value, read and edited by paths like {@code $.area.radius}. Single quotes will do. */
record Json(JsonElement root) {
  static Json of(String text, Object... arguments) {
    return new Json(
        JsonParser.parseString(arguments.length == 0 ? text : text.formatted(arguments)));
  }

  /** A number or string as its text, an object as JSON, and null if there is none. */
  String get(String path) {
    JsonElement at = root;
    for (String name : path.substring(2).split("\\.")) {
      at = at instanceof JsonObject object ? object.get(name) : null;
    }
    if (at == null) {
      return null;
    }
    return at.isJsonPrimitive() ? at.getAsString() : at.toString();
  }

  /** Null removes the member. */
  Json set(String path, Object json) {
    String[] names = path.substring(2).split("\\.");
    JsonObject parent = root.getAsJsonObject();
    for (int i = 0; i < names.length - 1; i++) {
      parent = parent.getAsJsonObject(names[i]);
    }
    if (json == null) {
      parent.remove(names[names.length - 1]);
    } else {
      parent.add(names[names.length - 1], JsonParser.parseString(json.toString()));
    }
    return this;
  }

  Json setText(String path, Object text) {
    return set(path, "'" + text + "'");
  }

  @Override
  public String toString() {
    return root.toString();
  }
}
