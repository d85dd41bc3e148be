package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.locsip.accounts.Applications;
import org.locsip.it.harness.ApiClient;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.WildFly;
import org.locsip.location.identity.UserId;

/** The HTTP API, as an application uses it. */
class ApiIT extends OnTheWire {
  private static final Applications APPLICATIONS = new Applications(WildFly.DATA, null);

  private static final String DEPOT =
      """
      {'type': 'Feature', 'properties': {'name': 'depot', 'radius': 500},
       'geometry': {'type': 'Point', 'coordinates': [16.4, 48.2]}}""";

  private static ApiClient shared;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.limit.app.body=1000000");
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
    assertThat(fleet().refused(413, "POST", "/fixes", " ".repeat(1_000_001)))
        .contains("limit of 1000000 bytes");
    assertThat(fleet().refused(404, "GET", "/nothing", null)).contains("openapi.json");
    assertThat(fleet().refused(405, "DELETE", "/fixes", null)).contains("POST");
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
