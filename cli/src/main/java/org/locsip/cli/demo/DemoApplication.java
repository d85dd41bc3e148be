package org.locsip.cli.demo;

import java.io.IOException;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.locsip.accounts.Applications;
import org.locsip.cli.common.Failure;
import org.locsip.fences.GeoJsonWriter;
import org.locsip.location.identity.UserId;
import org.locsip.settings.Settings;

/** An HTTP application that follows Alice for Carol, and whose events the user can read. */
final class DemoApplication {
  private final Settings settings;
  private final String authorization;
  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  DemoApplication(Settings settings) throws IOException {
    this.settings = settings;
    UserId watcher = new UserId(DemoUser.GEOFENCE.uri());
    authorization =
        "Bearer "
            + new Applications(settings.get(Settings.DATA), null)
                .add("demo", watcher, List.of(), List.of(), Instant.now());
  }

  /** Stores the fence and subscribes. Returns the command that prints the events as they come. */
  String subscribe(DemoPlan plan) throws IOException, InterruptedException {
    StringWriter fence = new StringWriter();
    GeoJsonWriter.write("park", plan.fence(), fence);
    create("PUT", "fences/demo", fence.toString());
    String request =
        "{\"targets\": [\"%s\"], \"fences\": \"demo\", \"moved\": %s}"
            .formatted(DemoUser.TARGET.uri(), plan.step());
    String path =
        create("POST", "subscriptions", request).headers().firstValue("Location").orElseThrow();
    return "curl -Ng -H 'Authorization: %s' -H 'Accept: text/event-stream' %s"
        .formatted(authorization, settings.localUrl(path + "/events"));
  }

  private HttpResponse<String> create(String method, String path, String body)
      throws IOException, InterruptedException {
    URI url = settings.localUrl("/api/v1/" + path);
    HttpResponse<String> answer =
        http.send(
            HttpRequest.newBuilder(url)
                .header("Authorization", authorization)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .timeout(Duration.ofSeconds(30))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    if (answer.statusCode() != 201) {
      throw new Failure("the demo cannot go on: " + url + " answered " + answer.body().strip());
    }
    return answer;
  }
}
