package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** The server's HTTP side, as a trusted aggregation proxy uses it. */
public final class Http {
  public static final String BASE = "http://127.0.0.1:" + WildFly.HTTP_PORT;
  public static final String XCAP_ROOT = BASE + "/xcap-root";

  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private Http() {}

  public static boolean isReady(int port) {
    try {
      URI ready = URI.create("http://127.0.0.1:" + port + "/health/ready");
      return send(HttpRequest.newBuilder(ready)).statusCode() == 200;
    } catch (UncheckedIOException notListening) {
      return false;
    }
  }

  public static String rulesPath(String user) {
    return "org.openmobilealliance.loc-rules/users/" + user + "/loc-rules";
  }

  /** Stores these {@code rule} elements as the user's rules, and returns the new ETag. */
  public static String putRules(String user, String... rules) {
    return put(user, rulesPath(user), "application/auth-policy+xml", Xml.ruleset(rules));
  }

  public static String put(String user, String path, String type, String document) {
    HttpResponse<String> response =
        send(
            xcap(user, path)
                .header("Content-Type", type)
                .PUT(HttpRequest.BodyPublishers.ofString(document)));
    assertThat(response.statusCode()).as(response.body()).isIn(200, 201);
    return response.headers().firstValue("ETag").orElseThrow().replace("\"", "");
  }

  public static void delete(String user, String path) {
    assertThat(send(xcap(user, path).DELETE()).statusCode()).isEqualTo(200);
  }

  public static HttpRequest.Builder xcap(String user, String path) {
    return HttpRequest.newBuilder(URI.create(XCAP_ROOT + "/" + path))
        .header("X-XCAP-Asserted-Identity", "\"" + user + "\"");
  }

  public static HttpResponse<String> send(HttpRequest.Builder request) {
    try {
      return CLIENT.send(
          request.timeout(Duration.ofSeconds(30)).build(), HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
