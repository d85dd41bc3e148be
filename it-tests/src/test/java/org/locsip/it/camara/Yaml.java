package org.locsip.it.camara;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.dialect.Dialects;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.locsip.it.harness.WildFly;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.dataformat.yaml.YAMLMapper;

/** One of CAMARA's OpenAPI files in ../shared. Where that folder is absent, it checks nothing. */
final class Yaml {
  private static final Path FOLDER = WildFly.PROJECT.resolveSibling("shared/specs/camara");
  private static final boolean IS_PRESENT = Files.isDirectory(FOLDER);
  private static final String NAME = "urn:camara:openapi";
  private static final Map<String, Yaml> FILES = new ConcurrentHashMap<>();

  private final JsonNode file;
  private final SchemaRegistry schemas;

  private Yaml(String name) {
    try {
      // The Commonalities' examples have placeholders that are no valid YAML.
      String text = Files.readString(FOLDER.resolve(name + ".yaml"));
      file = new YAMLMapper().readTree(text.replaceAll("\\{ \\{ (\\w+) } }", "$1"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    schemas =
        SchemaRegistry.withDialect(
            Dialects.getOpenApi30(),
            registry ->
                registry
                    .schemas(Map.of(NAME, file.toString()))
                    .schemaRegistryConfig(
                        SchemaRegistryConfig.builder().formatAssertionsEnabled(true).build()));
  }

  private static Yaml of(String name) {
    return FILES.computeIfAbsent(name, Yaml::new);
  }

  /** An error that its operation does not list must be one of the Commonalities, as each allows. */
  static void assertDescribes(HttpResponse<String> answer) {
    if (!IS_PRESENT) {
      return;
    }
    String[] path = answer.uri().getPath().split("/", -1);
    Yaml api = of(path[1]);
    String pointer =
        "/paths/~1%s%s/%s/responses/%d"
            .formatted(
                path[3],
                path.length > 4 ? "~1{subscriptionId}" : "",
                answer.request().method().toLowerCase(Locale.ROOT),
                answer.statusCode());
    boolean isItsVersion = api.file.at("/servers/0/url").asString().endsWith("/" + path[2]);
    if (!isItsVersion || api.file.at(pointer).isMissingNode()) {
      api = of("commonalities/CAMARA_common");
      pointer = "/components/responses/Generic" + answer.statusCode();
    } else if (api.file.at(pointer).has("$ref")) {
      pointer = api.file.at(pointer).get("$ref").asString().substring(1);
    }
    assertThat(api.file.at(pointer).isObject()).as("%s: %s", pointer, answer.body()).isTrue();
    if (api.file.at(pointer).has("content")) {
      assertThat(answer.headers().firstValue("Content-Type")).hasValue("application/json");
      api.validate(pointer + "/content/application~1json/schema", answer.body());
    } else {
      assertThat(answer.body()).isEmpty();
    }
  }

  /** Against a schema such as {@code #/components/schemas/Location}. */
  static void assertValid(String api, String schema, String json) {
    if (IS_PRESENT) {
      of(api).validate(schema.replace("#", ""), json);
    }
  }

  private void validate(String pointer, String json) {
    assertThat(file.at(pointer).isObject()).as(pointer).isTrue();
    check(pointer, json);
    checkSubtypes(new JsonMapper().readTree(json));
  }

  /** The library follows a discriminator only beside oneOf, and these files use allOf. */
  private void checkSubtypes(JsonNode value) {
    for (JsonNode schema : file.at("/components/schemas")) {
      String property = schema.at("/discriminator/propertyName").asString("");
      boolean isIt =
          schema.has("required")
              && schema.get("required").valueStream().allMatch(it -> value.has(it.asString()));
      if (isIt && value.has(property)) {
        JsonNode subtype = schema.at("/discriminator/mapping").get(value.get(property).asString());
        String pointer = subtype.asString().substring(1);
        if (!pointer.endsWith("Request")) {
          check(pointer, value.toString());
        }
      }
    }
    value.forEach(this::checkSubtypes);
  }

  private void check(String pointer, String json) {
    SchemaLocation schema = SchemaLocation.of(NAME + "#" + pointer);
    assertThat(schemas.getSchema(schema).validate(json, InputFormat.JSON)).as(json).isEmpty();
  }
}
