package org.locsip.benchmarks.load;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One application's calls. Any refusal, or a missing event, voids the run. */
final class ApiClient {
  private static final Pattern ID = Pattern.compile("\"id\": ?\"([^\"]+)\"");

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final String root;
  private final String token;

  /** A subscription, and how far it has been read. */
  final class Reader {
    private final String path;
    private long after;

    private Reader(String id) {
      path = "/subscriptions/" + id;
    }

    /** Reads exactly so many events, all of a type that matches. */
    void await(String type, int count) throws IOException, InterruptedException {
      Pattern wanted = Pattern.compile("org\\.locsip\\." + type);
      for (long end = after + count; after < end; ) {
        String page = send("GET", path + "/events?wait=30&after=" + after, "");
        long events = ID.matcher(page).results().count();
        after += events;
        if (events == 0 || after > end || wanted.matcher(page).results().count() != events) {
          throw new VoidRunException("these are not the events that were due: " + start(page));
        }
      }
    }

    String near(double latitude, double longitude, int metres)
        throws IOException, InterruptedException {
      return send(
          "GET", path + "/targets?near=" + latitude + "," + longitude + "&radius=" + metres, "");
    }

    void delete() throws IOException, InterruptedException {
      send("DELETE", path, "");
    }
  }

  ApiClient(int port, String token) {
    root = "http://127.0.0.1:" + port + "/api/v1";
    this.token = token;
  }

  void publish(int first, int end, IntFunction<String> fix)
      throws IOException, InterruptedException {
    String outcomes = send("POST", "/fixes", array(first, end, fix));
    if (Pattern.compile("\"stored\"").matcher(outcomes).results().count() != end - first) {
      throw new VoidRunException(
          "a fix was not stored: " + start(outcomes.replaceAll("\\{[^{]*\"stored\"[^}]*},?", "")));
    }
  }

  Reader subscribe(int first, int end, IntFunction<String> target, String fences)
      throws IOException, InterruptedException {
    String targets = array(first, end, number -> '"' + target.apply(number) + '"');
    String made =
        send(
            "POST",
            "/subscriptions",
            "{\"targets\":%s,\"fences\":\"%s\"}".formatted(targets, fences));
    Matcher id = ID.matcher(made);
    if (!id.find()) {
      throw new VoidRunException("a subscription has no id: " + start(made));
    }
    return new Reader(id.group(1));
  }

  String send(String method, String path, String body) throws IOException, InterruptedException {
    HttpResponse<String> response =
        http.send(
            HttpRequest.newBuilder(URI.create(root + path))
                .header("Authorization", "Bearer " + token)
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() >= 300) {
      throw new VoidRunException(method + " " + path + ": " + start(response.body()));
    }
    return response.body();
  }

  private static String array(int first, int end, IntFunction<String> element) {
    return IntStream.range(first, end).mapToObj(element).collect(Collectors.joining(",", "[", "]"));
  }

  private static String start(String text) {
    return text.substring(0, Math.min(400, text.length()));
  }
}
