package org.locsip.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.TypeAdapter;
import com.google.gson.reflect.TypeToken;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.GeoJsonReader;
import org.locsip.fences.GeoJsonWriter;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A request on its way to the server: named by its class, with its components as JSON. That is
 * gzipped, since a large collection of fences is over the listener's limit of 10 MiB.
 */
public final class AdminJson {
  private static final int MAX_BYTES = 64 << 20;

  private AdminJson() {}

  public static String name(AdminRequest request) {
    return request.getClass().getSimpleName();
  }

  public static byte[] write(AdminRequest request) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Writer out = new OutputStreamWriter(new GZIPOutputStream(bytes), UTF_8)) {
      out.write(gson(FenceLimits.OF_CLIENT).toJson(request));
    }
    return bytes.toByteArray();
  }

  /** Throws an {@link IllegalArgumentException} for anything but a whole request. */
  public static AdminRequest read(String name, InputStream body, FenceLimits limits) {
    Class<?> type =
        Stream.of(AdminRequest.class.getPermittedSubclasses())
            .filter(each -> each.getSimpleName().equals(name))
            .findAny()
            .orElseThrow(() -> new IllegalArgumentException("this release has no such request"));
    try (InputStream in = new GZIPInputStream(body)) {
      byte[] text = in.readNBytes(MAX_BYTES + 1);
      if (text.length > MAX_BYTES) {
        throw new IllegalArgumentException("the request is over 64 MiB");
      }
      Gson gson = gson(limits);
      JsonObject json = gson.fromJson(new String(text, UTF_8), JsonObject.class);
      if (json == null
          || !Stream.of(type.getRecordComponents())
              .allMatch(it -> json.has(it.getName()) && !json.get(it.getName()).isJsonNull())) {
        throw new IllegalArgumentException("the request lacks a field");
      }
      return (AdminRequest) gson.fromJson(json, type);
    } catch (IOException | JsonParseException e) {
      throw new IllegalArgumentException("the request is not gzipped JSON of the right form", e);
    }
  }

  private static Gson gson(FenceLimits limits) {
    return new GsonBuilder()
        .registerTypeAdapter(new TypeToken<Map<String, Shape>>() {}.getType(), new Fences(limits))
        .create();
  }

  /** As a string of GeoJSON. */
  private static final class Fences extends TypeAdapter<Map<String, Shape>> {
    private final FenceLimits limits;

    Fences(FenceLimits limits) {
      this.limits = limits;
    }

    @Override
    public void write(JsonWriter out, Map<String, Shape> fences) throws IOException {
      StringWriter text = new StringWriter();
      GeoJsonWriter.write(fences, text);
      out.value(text.toString());
    }

    @Override
    public Map<String, Shape> read(JsonReader in) throws IOException {
      try {
        return new GeoJsonReader(limits)
            .read(new ByteArrayInputStream(in.nextString().getBytes(UTF_8)), "fence")
            .byName();
      } catch (InvalidDocumentException e) {
        throw new IllegalArgumentException(e.getMessage(), e);
      }
    }
  }
}
