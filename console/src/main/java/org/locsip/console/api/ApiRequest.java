package org.locsip.console.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonParseException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.locsip.location.identity.PercentEncoding;

/** One request to the API. The listener decodes no URL, so that is done here. */
public record ApiRequest(HttpServletRequest request, HttpServletResponse response) {
  static final String ROOT = "/console/api/";

  private static final int MAX_BODY_BYTES = 16 * 1024;

  /** The segments of the path under {@link #ROOT}. */
  List<String> path() {
    String path = request.getRequestURI();
    return path.startsWith(ROOT)
        ? Stream.of(path.substring(ROOT.length()).split("/")).map(ApiRequest::decode).toList()
        : List.of();
  }

  public Optional<String> parameter(String name) {
    return Stream.ofNullable(request.getQueryString())
        .flatMap(query -> Stream.of(query.split("&")))
        .filter(pair -> pair.startsWith(name + "="))
        .map(pair -> decode(pair.substring(name.length() + 1)).strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  public Optional<String> header(String name) {
    return Optional.ofNullable(request.getHeader(name));
  }

  public String address() {
    return request.getRemoteAddr();
  }

  /** The body. Its type must be JSON, which no other site can send without asking first. */
  public <T> T body(Class<T> type) throws IOException {
    return body(type, MAX_BODY_BYTES);
  }

  public <T> T body(Class<T> type, int maxBytes) throws IOException {
    String declared = header("Content-Type").orElse("").toLowerCase(Locale.ROOT);
    if (!declared.matches("application/json\\s*(;.*)?")) {
      throw new ApiException(415, "The Content-Type must be application/json.");
    }
    byte[] bytes = request.getInputStream().readNBytes(maxBytes + 1);
    if (bytes.length > maxBytes) {
      throw new ApiException(413, "The body is over " + maxBytes + " bytes.");
    }
    try {
      return Optional.ofNullable(ModelJson.GSON.fromJson(new String(bytes, UTF_8), type))
          .orElseThrow(() -> new ApiException(400, "The body is empty."));
    } catch (JsonParseException e) {
      throw new ApiException(400, "The body is not a JSON object with fields of the right types.");
    }
  }

  private static String decode(String text) {
    return PercentEncoding.decode(text)
        .orElseThrow(() -> new ApiException(400, "The URL is not percent-encoded UTF-8."));
  }
}
