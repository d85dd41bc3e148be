package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/**
 * An application of the HTTP API. Every answer is held against the OpenAPI file. In a body, a
 * single quote stands for a double one.
 */
public record ApiClient(String base, String token) {
  public HttpResponse<String> send(String method, String path, String body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + "/api/v1" + path))
            .header("Authorization", "Bearer " + token)
            .method(
                method,
                body == null
                    ? HttpRequest.BodyPublishers.noBody()
                    : HttpRequest.BodyPublishers.ofString(json(body)));
    for (int i = 0; i < headers.length; i += 2) {
      request.setHeader(headers[i], headers[i + 1]);
    }
    HttpResponse<String> answer = Http.send(request);
    OpenApi.assertDescribes(answer);
    // A batch is accepted with its invalid fixes.
    if (body != null && answer.statusCode() < 300 && !answer.body().contains("\"invalid\"")) {
      OpenApi.assertAllows(answer, json(body));
    }
    return answer;
  }

  /** The body of an answer that must have this status. */
  public JsonElement expect(int status, String method, String path, String body) {
    HttpResponse<String> answer = send(method, path, body);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(status);
    return JsonParser.parseString(answer.body());
  }

  public JsonElement get(String path) {
    return expect(200, "GET", path, null);
  }

  /** The detail of a problem that must have this status. */
  public String refused(int status, String method, String path, String body) {
    return expect(status, method, path, body).getAsJsonObject().get("detail").getAsString();
  }

  private static String json(String body) {
    return body.replace('\'', '"');
  }
}
