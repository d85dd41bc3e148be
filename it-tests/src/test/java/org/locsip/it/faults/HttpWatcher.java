package org.locsip.it.faults;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.locsip.it.faults.EventLog.Finding;
import org.locsip.it.faults.EventLog.Flaw;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.OpenApi;

/**
 * An application that watches all travellers, by page from any node or by webhook. Now and then it
 * loses a page that it has read, or refuses a POST.
 */
final class HttpWatcher implements AutoCloseable {
  private static final String FENCES =
      """
      {"type": "FeatureCollection", "features": [{"type": "Feature",
        "properties": {"name": "1", "radius": 500000},
        "geometry": {"type": "Point", "coordinates": [20, 10]}}]}""";

  final String watcher;
  private final List<Server> servers;
  private final Random random;
  private final List<Finding> findings = new ArrayList<>();
  private final Map<Long, String> meanings = new HashMap<>();

  /** For each traveller, the steps whose positions have come, and those taken as crossings. */
  private final Map<Integer, BitSet> seen = new HashMap<>();

  private final Map<Integer, BitSet> taken = new HashMap<>();
  private HttpServer sink;
  private String token;
  private String path;
  private long cursor;

  HttpWatcher(List<Server> servers, String watcher, long seed) {
    this.servers = servers;
    this.watcher = watcher;
    random = new Random(seed);
  }

  void subscribe(List<Traveller> travellers, boolean byWebhook)
      throws IOException, InterruptedException {
    String name = watcher.replaceAll("sip:|@.*", "") + (byWebhook ? "-webhook" : "-feed");
    String url = byWebhook ? listen() : "http://127.0.0.1:1/unused";
    token =
        servers
            .get(0)
            .command("", "apps", "add", name, "--as", watcher, "--sink", url, "--token-only");
    String targets =
        travellers.stream().map(it -> '"' + it.uri + '"').collect(Collectors.joining(","));
    String webhook = byWebhook ? ", \"batch\": 20, \"sink\": \"" + url + '"' : "";
    send(servers.get(0), "PUT", "/fences/all", FENCES);
    String made =
        send(
                servers.get(0),
                "POST",
                "/subscriptions",
                "{\"targets\": [" + targets + "], \"fences\": \"all\"" + webhook + "}")
            .body();
    path =
        "/subscriptions/" + JsonParser.parseString(made).getAsJsonObject().get("id").getAsString();
  }

  private String listen() throws IOException {
    sink = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    sink.createContext(
        "/",
        exchange -> {
          String page =
              new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
          exchange.sendResponseHeaders(arrived(page) ? 204 : 503, -1);
          exchange.close();
        });
    sink.start();
    return "http://127.0.0.1:" + sink.getAddress().getPort() + "/events";
  }

  /** Until its thread is interrupted. */
  Void read() throws InterruptedException {
    while (sink == null) {
      Thread.sleep(100 + random.nextInt(400));
      try {
        Server any = servers.get(random.nextInt(servers.size()));
        HttpResponse<String> page = send(any, "GET", path + "/events?wait=1&after=" + cursor, "");
        if (page.statusCode() == 200) {
          arrived(page.body());
        }
      } catch (UncheckedIOException down) {
        // The next try may go to another node.
      }
    }
    return null;
  }

  private HttpResponse<String> send(Server server, String method, String route, String body) {
    HttpResponse<String> answer =
        Http.send(
            HttpRequest.newBuilder(
                    URI.create("http://127.0.0.1:" + server.httpPort + "/api/v1" + route))
                .header("Authorization", "Bearer " + token)
                .method(method, HttpRequest.BodyPublishers.ofString(body)));
    // While a node starts or stops, the refusal may be WildFly's own.
    if (answer.statusCode() < 300) {
      OpenApi.assertDescribes(answer);
    }
    return answer;
  }

  /** False if it has lost the page. Even then it has been shown what that holds. */
  private synchronized boolean arrived(String page) {
    boolean takes = random.nextInt(12) > 0;
    for (JsonElement element : JsonParser.parseString(page).getAsJsonArray()) {
      JsonObject event = element.getAsJsonObject();
      long id = event.get("id").getAsLong();
      String type = event.get("type").getAsString().replace("org.locsip.", "");
      Step step = stepIn(event.getAsJsonObject("data"));
      String meaning = type + " at " + step;
      if (step != null) {
        stepsOf(seen, step.target()).set(step.number());
      }
      String earlier = meanings.putIfAbsent(id, meaning);
      if (earlier != null && !earlier.equals(meaning) && !type.equals("gap")) {
        findings.add(new Finding(Flaw.AMBIGUOUS, id + " is " + meaning + ", and was " + earlier));
      }
      if (takes && id > cursor) {
        take(id, type, step);
      }
    }
    return takes;
  }

  /** Only a block, which the fickle watcher alone gets, excuses a gap. */
  private void take(long id, String type, Step step) {
    String what = id + " is " + type + " at " + step + ", after " + cursor;
    if (id != cursor + 1 || (type.equals("gap") && !watcher.equals(Traveller.FICKLE))) {
      findings.add(new Finding(Flaw.GAP, what));
    }
    cursor = id;
    if (type.equals("entered") || type.equals("exited")) {
      BitSet steps = stepsOf(taken, step.target());
      if (steps.get(step.number()) || type.equals("entered") != (step.number() % 2 == 0)) {
        findings.add(new Finding(Flaw.INVENTED, what));
      } else if (step.number() < steps.length()) {
        findings.add(new Finding(Flaw.OUT_OF_ORDER, what));
      }
      steps.set(step.number());
    }
  }

  private static Step stepIn(JsonObject data) {
    if (data == null || !data.has("location")) {
      return null;
    }
    var at =
        data.getAsJsonObject("location").getAsJsonObject("geometry").getAsJsonArray("coordinates");
    return Step.at(at.get(1).getAsDouble(), at.get(0).getAsDouble());
  }

  private static BitSet stepsOf(Map<Integer, BitSet> steps, int traveller) {
    return steps.computeIfAbsent(traveller, first -> new BitSet());
  }

  /** A friend is owed every step but the first, which came before the subscription. */
  synchronized BitSet missed(Traveller traveller) {
    BitSet missed = new BitSet();
    missed.set(1, watcher.equals(Traveller.FRIEND) ? traveller.steps : 1);
    missed.andNot(stepsOf(taken, traveller.number));
    return missed;
  }

  synchronized BitSet leaked(Traveller traveller) {
    BitSet leaked = (BitSet) stepsOf(seen, traveller.number).clone();
    leaked.and(watcher.equals(Traveller.FICKLE) ? traveller.hiddenFromFickle : new BitSet());
    return leaked;
  }

  synchronized int crossings() {
    return taken.values().stream().mapToInt(BitSet::cardinality).sum();
  }

  synchronized List<String> findings(Flaw flaw) {
    return findings.stream()
        .filter(it -> it.flaw() == flaw)
        .map(it -> this + ": " + it.what())
        .toList();
  }

  @Override
  public void close() {
    if (sink != null) {
      sink.stop(0);
    }
  }

  @Override
  public String toString() {
    return watcher + (sink == null ? "'s feed" : "'s webhook");
  }
}
