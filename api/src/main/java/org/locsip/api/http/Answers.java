package org.locsip.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.ResponseBuilder;
import jakarta.ws.rs.core.Response.Status;

/** Responses that no cache may keep, as they hold locations and tokens. */
public final class Answers {
  public static final String GEOJSON = "application/geo+json";

  private Answers() {}

  public static Response ok(JsonElement body) {
    return of(Status.OK, MediaType.APPLICATION_JSON, body).build();
  }

  public static Response noContent() {
    return Response.noContent().build();
  }

  /** The line end is for those who read it in a terminal. */
  public static ResponseBuilder of(Status status, String type, JsonElement body) {
    return withEntity(status, type, (body + "\n").getBytes(UTF_8));
  }

  public static ResponseBuilder withEntity(Status status, String type, Object entity) {
    return Response.status(status)
        .type(type)
        .entity(entity)
        .header("Cache-Control", "no-store")
        .header("X-Content-Type-Options", "nosniff");
  }
}
