package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Applications;
import org.locsip.it.harness.ApiClient;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Manual;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WebhookReceiver;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.identity.UserId;

/** The HTTP API, as an application uses it. */
@Timeout(120)
class ApiIT extends OnTheWire {
  private static final Applications APPLICATIONS = new Applications(WildFly.DATA, null);

  private static final Certificates.Identity RECEIVER = new Certificates().issue("shop.example");

  private static final String DEPOT =
      """
      {'type': 'Feature', 'properties': {'name': 'depot', 'radius': 500},
       'geometry': {'type': 'Point', 'coordinates': [16.4, 48.2]}}""";

  private static ApiClient shared;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "locsip.limit.app.body=11000000",
        "locsip.limit.app.subscription.targets=300",
        "locsip.sink.ca.file=" + RECEIVER.authority());
  }

  @Test
  void eachFixHasItsOutcomeAndSipWatchersSeeTheNewest() throws IOException {
    allowBob();
    Instant now = Instant.now();
    String batch =
        """
        [{'target': '%1$s', 'lat': 48.5, 'lon': 16.5, 'accuracy': 12, 'time': '%2$s'},
         {'target': '%1$s', 'lat': 47, 'lon': 15, 'time': '%3$s'},
         {'target': '%1$s', 'lat': 95, 'lon': 15},
         {'target': 'eve@other.example', 'lat': 1, 'lon': 1}]"""
            .formatted(alice, now.minusSeconds(5), now.minusSeconds(9));

    assertThat(all(fleet().expect(200, "POST", "/fixes", batch), "outcome"))
        .containsExactly("stored", "stored", "invalid", "forbidden");
    assertThat(all(fleet().expect(200, "POST", "/fixes", batch), "outcome").get(1))
        .isEqualTo("late");
    assertThat(peer.fetch(subscribe()).text()).contains("48.5 16.5");
  }

  @Test
  void aBodyThatCannotBeUsedIsRefusedWithItsCause() throws IOException {
    assertThat(fleet().refused(400, "POST", "/fixes", "[{'lat': 1,}]")).contains("not JSON");
    assertThat(fleet().refused(400, "POST", "/fixes", "{}")).contains("an array");
    assertThat(fleet().refused(413, "POST", "/fixes", "[" + "{},".repeat(1000) + "{}]"))
        .contains("limit of 1000 items");
    assertThat(fleet().refused(413, "POST", "/fixes", " ".repeat(11_000_001)))
        .contains("limit of 11000000 bytes");
    assertThat(fleet().refused(404, "GET", "/nothing", null)).contains("openapi.json");
    assertThat(fleet().refused(405, "DELETE", "/fixes", null)).contains("POST");
    HttpRequest.Builder options =
        HttpRequest.newBuilder(URI.create(Http.BASE + "/api/v1/fixes"))
            .method("OPTIONS", HttpRequest.BodyPublishers.noBody());
    assertThat(Http.send(options).headers().firstValue("Allow").orElse("")).contains("POST");
  }

  @Test
  void stalledUploadsHoldNoThread() throws IOException {
    List<Socket> stalled = new ArrayList<>();
    try {
      for (int i = 0; i < 40; i++) {
        stalled.add(new Socket(InetAddress.getLoopbackAddress(), WildFly.HTTP_PORT));
        String login = i % 2 == 0 ? "" : "Authorization: Bearer " + fleet().token() + "\r\n";
        String start = "POST /api/v1/fixes HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n%s\r\n[";
        stalled.get(i).getOutputStream().write(start.formatted(login).getBytes(UTF_8));
      }

      allowBob();
      move(48.2);
    } finally {
      for (Socket socket : stalled) {
        socket.close();
      }
    }
  }

  @Test
  void theTokenIsABearerTokenOrAPassword() throws IOException {
    String basic = Base64.getEncoder().encodeToString(("x:" + fleet().token()).getBytes(UTF_8));
    ApiClient stranger = new ApiClient(Http.BASE, "wrong");

    assertThat(stranger.refused(401, "GET", "/trackers", null)).contains("unknown or revoked");
    assertThat(stranger.send("GET", "/trackers", null, "Authorization", "Basic " + basic))
        .satisfies(answer -> assertThat(answer.statusCode()).isEqualTo(200));
    assertThat(stranger.get("/openapi.json").getAsJsonObject().has("paths")).isTrue();
  }

  @Test
  void aDomainsTrackerTokensAreIssuedAndRevokedTogether() throws IOException {
    String both = "{'targets': ['%s', '%s']}".formatted(alice, newUser());
    fleet().refused(403, "POST", "/trackers", both.replace("']", "', 'eve@other.example']"));
    assertThat(all(fleet().get("/trackers"), "target")).doesNotContain(alice);

    String token = all(fleet().expect(200, "POST", "/trackers", both), "token").get(0);
    assertThat(report(token)).isEqualTo(200);
    assertThat(all(fleet().get("/trackers"), "target")).contains(alice);
    assertThat(all(fleet().expect(200, "POST", "/trackers/revoke", both), "revoked"))
        .containsExactly("true", "true");

    assertThat(report(token)).isEqualTo(401);
    assertThat(audit()).contains("token-revoke target=" + alice + " application=");
  }

  @Test
  void fencesAreEditedWholeOrOneAtATimeAndOnlyByTheirWatcher() throws IOException {
    String road = "{'type': 'Feature', 'id': 'road', 'geometry': null}";
    String sites = "{'type': 'FeatureCollection', 'features': [%s, %s]}".formatted(DEPOT, road);
    assertThat(fleet().expect(201, "PUT", "/fences/edited", sites).toString())
        .contains("\"fences\":1", "road has no geometry");
    fleet().expect(201, "PUT", "/fences/edited/Gr%C3%BCn%20%2F%201", DEPOT);
    fleet().expect(200, "PUT", "/fences/edited/Gr%C3%BCn%20%2F%201", DEPOT);
    fleet().refused(404, "DELETE", "/fences/edited/depot;2", null);
    fleet().expect(204, "DELETE", "/fences/edited/depot", null);

    assertThat(all(fleet().get("/fences/edited").getAsJsonObject().get("features"), "id"))
        .containsExactly("Grün / 1");
    assertThat(fleet().get("/fences/edited/Gr%C3%BCn%20%2F%201").toString()).contains("500");
    assertThat(all(fleet().get("/fences"), "name")).contains("edited");
    assertThat(fleet().refused(400, "PUT", "/fences/edited", DEPOT.replace("48.2", "95")))
        .contains("depot");
    fleet().refused(404, "GET", "/fences/edited/depot", null);

    ApiClient other = add("other", CAROL);
    other.refused(404, "GET", "/fences/edited", null);
    other.refused(404, "DELETE", "/fences/edited", null);
    assertThat(other.get("/fences").getAsJsonArray()).isEmpty();
    fleet().expect(204, "DELETE", "/fences/edited", null);
  }

  @Test
  void oneTargetIsLocatedAsItsRulesGrant() throws IOException {
    String location = "/targets/" + alice + "/location";
    String unknown = fleet().refused(403, "GET", location, null);
    Http.putRules(alice, Xml.block(BOB));
    move(48.2);
    assertThat(fleet().refused(403, "GET", location, null)).isEqualTo(unknown);

    Http.putRules(alice, Xml.allow(BOB, Xml.within(2000)));
    assertThat(fleet().get(location).toString()).contains("Circle").doesNotContain("48.2]");
    assertThat(fleet().get(location + "?maxUncertainty=50&assured=true&maxWait=0").toString())
        .contains("\"geometry\":null");
    assertThat(fleet().refused(400, "GET", location + "?maxage=5", null)).contains("maxAge");
    assertThat(fleet().refused(400, "GET", "/targets/alice/location", null)).contains("Target");

    Http.putRules("tel:+15550123", Xml.allow(BOB));
    assertThat(fleet().get("/targets/sip:+15550123@example.com;user=phone/location").toString())
        .contains("tel:+15550123");
  }

  @Test
  void crossingsWaitUntilTheyAreAcknowledgedOrTakenBack() throws IOException {
    allowBob();
    move(48.2);
    fleet().send("PUT", "/fences/sites/depot", DEPOT);
    String feed = subscribe(fleet(), "'fences': 'sites'");
    assertThat(types(fleet().get(feed + "/events?wait=30"))).containsExactly("located");

    move(48.3);
    JsonElement exit = fleet().get(feed + "/events?after=1&wait=30");
    assertThat(exit.toString()).contains("org.locsip.exited", "\"fence\":\"depot\"", alice);
    assertThat(fleet().get(feed + "/events")).isEqualTo(exit);
    assertThat(fleet().get(feed + "/events?after=2&wait=1").getAsJsonArray()).isEmpty();
    assertThat(fleet().get(feed + "/events").getAsJsonArray()).isEmpty();

    move(48.2);
    Http.putRules(alice, Xml.block(BOB));
    assertThat(types(fleet().get(feed + "/events?wait=30"))).containsExactly("dropped");
    assertThat(fleet().get(feed).toString()).contains("\"dropped\":1", alice);
    fleet().expect(204, "DELETE", feed, null);
    fleet().refused(404, "GET", feed + "/events", null);
  }

  @Test
  void aStreamIsAcknowledgedByTheNextOnesLastEventId() throws Exception {
    allowBob();
    String feed = subscribe(fleet(), "'name': 'streamed'");
    fleet().get(feed + "/events?wait=30");
    CompletableFuture<HttpResponse<String>> stream = stream(fleet(), feed, "1");
    while (!fleet().get(feed).toString().contains("\"acknowledged\":1")) {
      assertThat(stream).isNotDone();
    }

    move(48.2);
    fleet().expect(200, "PATCH", feed, "{'expires': '%s'}".formatted(Instant.now().plusSeconds(2)));

    assertThat(stream.get().body())
        .contains("id: 2\ndata: {", "48.2]", "org.locsip.ended")
        .doesNotContain("id: 1\n");
    assertThat(all(fleet().get(feed + "/events"), "id")).startsWith("2");
    assertThat(stream(fleet(), "/subscriptions/none", "0").get().statusCode()).isEqualTo(404);
  }

  @Test
  void targetsAreChangedInPlaceAndFoundByPlace() throws IOException {
    String far = newUser();
    allowBob();
    Http.putRules(far, Xml.allow(BOB));
    move(48.2);
    fleet().send("POST", "/fixes", "[{'target': '%s', 'lat': 48.3, 'lon': 16.4}]".formatted(far));
    fleet().send("PUT", "/fences/sites/depot", DEPOT);
    String feed = subscribe(fleet(), "'fences': 'sites'");
    String tooMany = "{'targets': [" + "'+1',".repeat(300) + "'+2']}";
    assertThat(fleet().refused(413, "PATCH", feed, tooMany)).contains("300");
    assertThat(fleet().refused(400, "PATCH", feed, "{'fences': 'none'}")).contains("none");

    fleet().expect(200, "PATCH", feed, "{'add': ['%s'], 'dwell': 60}".formatted(far));
    assertThat(found(feed, "?near=48.29,16.4&radius=20000")).containsExactly(far, alice);
    assertThat(found(feed, "?near=48.29,16.4&radius=2000")).containsExactly(far);
    assertThat(found(feed, "?near=-48,16&limit=1")).containsExactly(alice);
    assertThat(found(feed, "?inside=depot")).containsExactly(alice);
    fleet().refused(404, "GET", feed + "/targets?inside=none", null);
    fleet().refused(400, "GET", feed + "/targets?near=95,0", null);

    fleet().expect(200, "PATCH", feed, "{'remove': ['%s']}".formatted(alice));
    assertThat(found(feed, "")).containsExactly(far);
    assertThat(fleet().get("/subscriptions").toString()).contains("\"dwell\":60");
  }

  @Test
  void aStoredListGivesTheTargets() throws IOException {
    allowBob();
    String list = BOB + ";pres-list=vans";
    String request = "{'targets': {'list': '%s'}}".formatted(list);
    assertThat(fleet().refused(400, "POST", "/subscriptions", request)).contains("no such list");
    Http.put(
        BOB,
        "rls-services/users/" + BOB + "/index",
        "application/rls-services+xml",
        """
        <rls-services xmlns='urn:ietf:params:xml:ns:rls-services'><service uri='%s'><list>
          <entry xmlns='urn:ietf:params:xml:ns:resource-lists' uri='%s'/>
        </list></service></rls-services>"""
            .formatted(list, alice));

    assertThat(fleet().expect(201, "POST", "/subscriptions", request).toString())
        .contains(list, "\"targetCount\":1", "\"dropped\":0");
  }

  @Test
  void aWebhookIsSignedAndRepeatedUntilItIsTaken() throws Exception {
    allowBob();
    try (WebhookReceiver receiver = new WebhookReceiver(RECEIVER.context(), 503)) {
      ApiClient shop = add("shop", BOB, receiver.url("/hooks"));
      String request = "{'targets': ['" + alice + "'], 'sink': '%s'}";
      shop.refused(403, "POST", "/subscriptions", request.formatted(receiver.url("/hooks2")));
      JsonObject made =
          shop.expect(201, "POST", "/subscriptions", request.formatted(receiver.url("/hooks/1")))
              .getAsJsonObject();
      String secret = made.get("secret").getAsString();
      String feed = "/subscriptions/" + made.get("id").getAsString();

      assertThat(receiver.next(secret)).contains("unknown").isEqualTo(receiver.next(secret));
      shop.expect(200, "PATCH", feed, "{'batch': 10}");
      move(48.2);
      assertThat(receiver.next(secret)).startsWith("[").contains("48.2]");
      assertThat(shop.get(feed).toString()).doesNotContain(secret);
      fleet().refused(404, "GET", feed, null);
      shop.expect(204, "DELETE", feed, null);
    }
  }

  @Test
  void aRemovedApplicationLosesItsTokenItsSubscriptionsAndItsFixes() throws Exception {
    allowBob();
    ApiClient leaving = add("leaving", BOB);
    leaving.send("POST", "/fixes", "[{'target': '%s', 'lat': 1, 'lon': 1}]".formatted(alice));
    String feed = subscribe(leaving, "'moved': 5");
    String mine = subscribe(fleet(), "'name': 'staying'");
    leaving.get(feed + "/events?wait=30");
    assertThat(types(fleet().get(mine + "/events?wait=30"))).containsExactly("located");
    CompletableFuture<HttpResponse<String>> stream = stream(leaving, feed, "1");
    double before = feedsOnTheServer();

    APPLICATIONS.remove("leaving", Instant.now());

    leaving.refused(401, "GET", feed, null);
    assertThat(stream.get().body()).doesNotContain("data:");
    while (feedsOnTheServer() >= before) {
      Thread.sleep(50);
    }
    assertThat(types(fleet().get(mine + "/events?after=1&wait=30"))).containsExactly("unknown");
  }

  @Test
  void theFleetRecipePrintsWhatThePageShows(@TempDir Path scratch) throws Exception {
    Tools.require("curl");
    Tools.require("python3");
    String reader = Manual.blocks("fleet.md", "python").get(0);
    assertThat(reader.lines().count()).isLessThanOrEqualTo(20);
    Files.writeString(scratch.resolve("reader.py"), reader);
    for (String folder : List.of("bin", "docs")) {
      Files.createSymbolicLink(scratch.resolve(folder), WildFly.PROJECT.resolve(folder));
    }
    String recipe =
        String.join("", Manual.blocks("fleet.md", "sh"))
            .replace("http://127.0.0.1:8080", Http.BASE)
            .replace("\npython3 ", "\nexec python3 ");
    Path script = scratch.resolve("recipe.sh");
    Files.writeString(script, "set -e; export no_proxy='*'; cd '" + scratch + "'\n" + recipe);
    String expected = String.join("", Manual.blocks("fleet.md", "text"));

    try (Manual manual = new Manual(scratch)) {
      Manual.Running run = manual.start("sh '" + script + "'");
      run.awaitText("entered yard\n");
      assertThat(run.output()).isEqualTo(expected);
    }
    assertThat(scratch.resolve("tokens.json")).content().contains("sip:van300@vans.example.com");
  }

  /** Alice goes to that latitude, on the depot's meridian. */
  private void move(double latitude) throws IOException {
    String fix = "[{'target': '%s', 'lat': %s, 'lon': 16.4}]".formatted(alice, latitude);
    assertThat(all(fleet().expect(200, "POST", "/fixes", fix), "outcome")).containsOnly("stored");
  }

  /** The path of a new subscription to Alice. */
  private String subscribe(ApiClient application, String options) {
    String request = "{'targets': ['%s'], %s}".formatted(alice, options);
    JsonElement made = application.expect(201, "POST", "/subscriptions", request);
    return "/subscriptions/" + made.getAsJsonObject().get("id").getAsString();
  }

  private static CompletableFuture<HttpResponse<String>> stream(
      ApiClient application, String feed, String last) {
    String[] headers = {"Accept", "text/event-stream", "Last-Event-ID", last};
    return CompletableFuture.supplyAsync(
        () -> application.send("GET", feed + "/events", null, headers));
  }

  private static List<String> found(String feed, String query) throws IOException {
    JsonObject collection = fleet().get(feed + "/targets" + query).getAsJsonObject();
    return collection.getAsJsonArray("features").asList().stream()
        .map(it -> it.getAsJsonObject().getAsJsonObject("properties").get("target").getAsString())
        .toList();
  }

  private static List<String> types(JsonElement events) {
    return all(events, "type").stream().map(type -> type.replace("org.locsip.", "")).toList();
  }

  private static double feedsOnTheServer() {
    String metrics = Http.send(HttpRequest.newBuilder(URI.create(Http.BASE + "/metrics"))).body();
    return Double.parseDouble(metrics.replaceFirst("(?s).*\nlocsip_feeds (\\S+).*", "$1"));
  }

  /** Bob's application, which publishes for example.com. */
  private static ApiClient fleet() throws IOException {
    if (shared == null) {
      shared = add(UUID.randomUUID().toString(), BOB);
    }
    return shared;
  }

  private static ApiClient add(String name, String watcher, String... sinks) throws IOException {
    String token =
        APPLICATIONS.add(
            name, new UserId(watcher), List.of("example.com"), List.of(sinks), Instant.now());
    return new ApiClient(Http.BASE, token);
  }

  private static int report(String token) {
    URI url = URI.create(Http.BASE + "/trackers/osmand?lat=48&lon=16&id=" + token);
    return Http.send(HttpRequest.newBuilder(url)).statusCode();
  }

  private static String audit() throws IOException {
    return Files.readString(WildFly.DATA.resolve("log/audit.log"));
  }

  /** That member of each object in an array. */
  private static List<String> all(JsonElement array, String name) {
    return array.getAsJsonArray().asList().stream()
        .map(item -> item.getAsJsonObject().get(name).getAsString())
        .toList();
  }
}
