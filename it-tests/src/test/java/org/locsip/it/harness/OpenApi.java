package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.dialect.Dialects;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.Locale;
import java.util.Map;

/** Holds the HTTP API's messages against its OpenAPI file. */
public final class OpenApi {
  private static final String NAME = "urn:locsip:openapi";
  private static final JsonObject FILE = read();
  private static final SchemaRegistry SCHEMAS =
      SchemaRegistry.withDialect(
          Dialects.getOpenApi31(),
          registry ->
              registry
                  .schemas(Map.of(NAME, FILE.toString()))
                  .schemaRegistryConfig(
                      SchemaRegistryConfig.builder().formatAssertionsEnabled(true).build()));

  private OpenApi() {}

  /** Its status, headers, media type and body must be those of its operation. */
  public static void assertDescribes(HttpResponse<String> answer) {
    String operation = operationOf(answer);
    String status = Integer.toString(answer.statusCode());
    if (find(operation) == null) {
      assertThat(answer.statusCode()).as("an unknown route").isIn(404, 405);
      assertValid("Problem", answer.body());
      return;
    }
    String pointer = operation + "/responses/" + status;
    assertThat(find(pointer)).as("%s: %s", pointer, answer.body()).isNotNull();
    if (find(pointer).has("$ref")) {
      pointer = find(pointer).get("$ref").getAsString().substring(1);
    }
    JsonObject headers = find(pointer + "/headers");
    for (String name : headers == null ? Map.<String, String>of().keySet() : headers.keySet()) {
      if (headers.getAsJsonObject(name).get("required").getAsBoolean()) {
        assertThat(answer.headers().firstValue(name)).as(name).isPresent();
      }
    }
    if (find(pointer + "/content") == null) {
      assertThat(answer.body()).isEmpty();
    } else {
      assertContent(pointer, answer.headers().firstValue("Content-Type").orElse(""), answer.body());
    }
  }

  /** What the server has accepted, the file must allow too. */
  public static void assertAllows(HttpResponse<String> answer, String requestBody) {
    String body = operationOf(answer) + "/requestBody";
    assertContent(body, find(body + "/content").keySet().iterator().next(), requestBody);
  }

  public static void assertWebhook(String type, String body) {
    assertContent("/webhooks/events/post/requestBody", type, body);
  }

  /** Against one of the file's named schemas. */
  public static void assertValid(String schema, String json) {
    validate("/components/schemas/" + schema, json);
  }

  private static void assertContent(String pointer, String type, String body) {
    String content = pointer + "/content/" + escape(type.replaceFirst(";.*", ""));
    assertThat(find(content)).as(content).isNotNull();
    if (type.startsWith("text/event-stream")) {
      body.lines()
          .filter(line -> line.startsWith("data: "))
          .forEach(line -> assertValid("Event", line.substring("data: ".length())));
    } else {
      validate(content + "/schema", body);
    }
  }

  private static void validate(String pointer, String json) {
    SchemaLocation schema = SchemaLocation.of(NAME + "#" + pointer);
    assertThat(SCHEMAS.getSchema(schema).validate(json, InputFormat.JSON)).as(json).isEmpty();
  }

  private static String operationOf(HttpResponse<String> answer) {
    String path = answer.uri().getRawPath().substring("/api/v1".length());
    String template =
        FILE.getAsJsonObject("paths").keySet().stream()
            .filter(it -> path.matches(it.replaceAll("\\{\\w+}", "[^/]+")))
            .findFirst()
            .orElse(path);
    return "/paths/" + escape(template) + "/" + answer.request().method().toLowerCase(Locale.ROOT);
  }

  private static String escape(String name) {
    return name.replace("/", "~1");
  }

  private static JsonObject find(String pointer) {
    JsonObject at = FILE;
    for (String step : pointer.substring(1).split("/")) {
      at = at == null ? null : at.getAsJsonObject(step.replace("~1", "/"));
    }
    return at;
  }

  private static JsonObject read() {
    try {
      String text =
          Files.readString(
              WildFly.PROJECT.resolve("api/src/main/resources/org/locsip/api/v1/openapi.json"));
      JsonObject file = JsonParser.parseString(text).getAsJsonObject();
      close(file);
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The file lets answers gain members. Here, one that it does not describe is a fault. */
  private static void close(JsonElement json) {
    if (json instanceof JsonObject object) {
      object.asMap().values().forEach(OpenApi::close);
      boolean isSchema = object.has("type") && object.get("type").isJsonPrimitive();
      if (isSchema && object.has("properties") && !object.has("additionalProperties")) {
        object.addProperty("additionalProperties", false);
      }
    } else if (json.isJsonArray()) {
      json.getAsJsonArray().forEach(OpenApi::close);
    }
  }
}
