package org.locsip.console.api;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import java.time.Instant;
import java.util.Locale;
import java.util.function.Function;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** How the model looks in JSON. A record is written as it is, and what is null is left out. */
final class ModelJson {
  /** Writes a shape's own fields, to which {@link #GSON} adds its type. */
  private static final Gson FIELDS =
      new GsonBuilder().registerTypeAdapter(Position.class, as(ModelJson::position)).create();

  static final Gson GSON =
      new GsonBuilder()
          .registerTypeAdapter(Instant.class, as(ModelJson::text))
          .registerTypeAdapter(UserId.class, as(ModelJson::text))
          .registerTypeAdapter(Fix.class, as(ModelJson::fix))
          .registerTypeHierarchyAdapter(Shape.class, as(ModelJson::shape))
          .registerTypeHierarchyAdapter(Enum.class, as(ModelJson::word))
          .create();

  private ModelJson() {}

  private static JsonElement fix(Fix fix) {
    JsonObject json = new JsonObject();
    json.add("time", text(fix.timestamp()));
    Shape shape = fix.shape();
    if (shape != null) {
      json.add("shape", shape(shape));
      json.add("centroid", position(Geodesy.centroid(shape)));
      Uncertainty.horizontal(shape).ifPresent(metres -> json.addProperty("uncertainty", metres));
      Uncertainty.vertical(shape).ifPresent(m -> json.addProperty("verticalUncertainty", m));
    }
    Confidence confidence = fix.confidence();
    if (confidence != null) {
      json.addProperty("confidence", confidence.percent());
    }
    CivicAddress civic = fix.civic();
    if (civic != null) {
      json.add("address", FIELDS.toJsonTree(civic.valuesByName()));
    }
    Motion motion = fix.motion();
    if (motion != null) {
      json.addProperty("speed", motion.speedMetresPerSecond());
      motion.heading().stream().findFirst().ifPresent(angle -> json.addProperty("heading", angle));
    }
    json.addProperty("method", fix.provenance().method());
    json.addProperty("device", fix.provenance().deviceId());
    return json;
  }

  private static JsonElement shape(Shape shape) {
    JsonObject json = FIELDS.toJsonTree(shape).getAsJsonObject();
    json.addProperty("type", shape.getClass().getSimpleName());
    return json;
  }

  private static JsonElement position(Position position) {
    JsonObject json = new JsonObject();
    json.addProperty("latitude", position.latitude());
    json.addProperty("longitude", position.longitude());
    if (position.hasAltitude()) {
      json.addProperty("altitude", position.altitude());
    }
    return json;
  }

  private static JsonElement word(Enum<?> constant) {
    return text(constant.name().toLowerCase(Locale.ROOT));
  }

  private static JsonElement text(Object value) {
    return new JsonPrimitive(value.toString());
  }

  private static <T> JsonSerializer<T> as(Function<T, JsonElement> writer) {
    return (value, type, context) -> writer.apply(value);
  }
}
