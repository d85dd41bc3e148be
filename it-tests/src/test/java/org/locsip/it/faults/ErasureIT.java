package org.locsip.it.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.Erasures;
import org.locsip.accounts.TrackerTokens;
import org.locsip.it.harness.ApiClient;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.identity.UserId;

/** Zelda has every kind of state. Bob watches her and Carol, and she watches Carol. */
class ErasureIT {
  private static final String ZELDA = "sip:zelda@example.com";
  private static final String NUMBER = "tel:+15550177";
  private static final String BOB = "sip:bob@example.com";
  private static final String CAROL = "sip:carol@example.com";
  private static final String YORK = "sip:york@example.com";
  private static final List<String> NAMES = List.of("zelda", "15550177");

  private Server server;
  private Path data;
  private Peer peer;
  private ApiClient fleet;
  private String feed;
  private String tracker;
  private String locationUri;
  private ApiClient ownApp;
  private List<Watch> watches;

  @AfterEach
  void stop() throws IOException {
    server.kill();
    peer.close();
  }

  @Test
  void anErasedPersonIsInNoFileAlsoAfterARestoreOrACrash() throws Exception {
    Path folder = Files.createTempDirectory(WildFly.PROJECT.resolve("it-tests/target"), "erasure");
    server = new Server(folder, Map.of());
    data = folder.resolve("data");
    peer = Peer.udpTo(server.sipPort);
    try (ServerSocket silentSink = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      populate("https://127.0.0.1:" + silentSink.getLocalPort() + "/");
      assertExported(server.command("", "subscriber", "export", "+15550177"));
      server.command("", "backup", "before.zip");
      Files.copy(data.resolve("log/audit.log"), data.resolve("log/audit.log.2999-01-01"));
      Files.writeString(data.resolve("log/server.log.1"), "WARN The rules of " + ZELDA + " fail\n");
      assertThat(filesWith(NAMES))
          .anyMatch(file -> file.startsWith("store/"))
          .contains("xdms/documents.mv.db", "fences/table.mv.db", "accounts/table.mv.db");
      assertThatThrownBy(() -> server.command("y\n", "subscriber", "erase", ZELDA))
          .hasMessageContainingAll("tracker tokens: 1", "add --yes");

      String report = server.command("", "subscriber", "erase", ZELDA, "--yes");

      assertThat(report).contains("Erased " + ZELDA + " and " + NUMBER, "Backups");
      assertThat(filesWith(NAMES)).isSubsetOf("xdms/documents.mv.db");
      String pseudonym = report.replaceFirst("(?s).*say (~\\w+).*", "$1");
      assertThat(data.resolve("log/audit.log"))
          .content()
          .contains("subscriber-erase target=" + pseudonym);
      for (Watch watch : watches) {
        Stream<String> states = Stream.generate(watch::next).map(Message::state);
        assertThat(states.filter(it -> !it.startsWith("active")).findFirst())
            .contains("terminated;reason=rejected");
      }
      assertNothingIsServed();
      server.stop();
      assertThat(filesWith(NAMES)).isEmpty();
    }
    restoreAndFinishAnErasureThatBrokeOff();
  }

  private void restoreAndFinishAnErasureThatBrokeOff() throws Exception {
    assertThat(
            server.command(
                "", "restore", "before.zip", "--roll-back", "rules,accounts,trackers,applications"))
        .contains("URIs erased since the backup: 2");
    // As a kill leaves it just after the first step.
    List<UserId> york = List.of(new UserId(YORK), new UserId("tel:+15550188"));
    new Erasures(data).begin(new Erasures.Unfinished(york, Instant.now(), "~0badc0de"));
    server.start();
    server.awaitReady();

    assertNothingIsServed();
    assertThat(data.resolve("log/server.log")).content().contains("An erasure is unfinished");
    assertThat(server.command("", "subscriber", "erase", "+15550188", "--yes"))
        .contains(YORK, "~0badc0de", "before-restore-", "owners: " + BOB);
    succeed(xcap(BOB, "resource-lists/users/" + BOB + "/index").DELETE());
    assertThat(peer.fetch(Request.subscribe(CAROL, BOB)).latitude()).isEqualTo(33);
    server.stop();
    assertThat(filesWith(List.of("zelda", "15550177", "york", "15550188"))).isEmpty();
  }

  private void populate(String sink) throws Exception {
    Instant now = Instant.now();
    new Accounts(data).add("zelda@example.com", "sesame", false);
    tracker = new TrackerTokens(data).issue(new UserId(NUMBER), now);
    Applications applications = new Applications(data, null);
    fleet = client(applications.add("fleet", new UserId(BOB), List.of(), List.of(sink), now));
    ownApp = client(applications.add("zeldas-app", new UserId(ZELDA), List.of(), List.of(), now));
    server.start();
    server.awaitReady();
    putRules(ZELDA, Xml.allow(BOB));
    putRules(YORK, Xml.allow(BOB));
    put(BOB, "resource-lists/users/" + BOB + "/index", "resource-lists", Xml.list(YORK));
    putRules(CAROL, Xml.rule("all", "<identity><many/></identity>", "allow", Xml.EVERYTHING));
    put(
        ZELDA,
        "resource-lists/users/" + ZELDA + "/my%20friends",
        "resource-lists",
        Xml.list(CAROL));
    peer.ok(Request.thirdPartyRegister(ZELDA, NUMBER, 600));
    peer.ok(Request.thirdPartyRegister(YORK, "tel:+15550188", 600));
    peer.ok(Request.publish(CAROL, Xml.pidf(Xml.point(33, 44))));
    peer.ok(Request.publish(YORK, Xml.pidf(Xml.point(55, 66))));
    assertThat(report()).isEqualTo(200);

    String late =
        Xml.enterOrExit(Xml.circle(12, 22, 500))
            .replaceFirst(">", " xmlns:x='urn:locsip:extensions:1' x:late='true'>");
    watches =
        Stream.of(
                Request.subscribe(ZELDA, BOB).asking(Xml.triggers(late)),
                Request.subscribe(NUMBER, BOB),
                Request.subscribe(CAROL, ZELDA).asking(Xml.triggers(late)),
                Request.subscribeToList(NUMBER).asking(Xml.list(CAROL)),
                Request.subscribe(ZELDA, ZELDA)
                    .with("Event", "xcap-diff")
                    .with("Accept", "application/xcap-diff+xml")
                    .asking(Xml.list(Http.rulesPath(ZELDA))))
            .map(request -> peer.subscribe(request).started())
            .toList();
    peer.subscribe(Request.subscribeToList(BOB).asking(Xml.list(ZELDA, CAROL))).started();
    subscribeOverHttp(sink);
    peer.ok(Request.publish(ZELDA, Xml.pidf(Xml.point(12, 22))));
  }

  private void subscribeOverHttp(String sink) {
    ownApp.expect(
        201,
        "PUT",
        "/fences/places/home",
        "{'type':'Feature','geometry':{'type':'Point','coordinates':[22,12]},'properties':{'radius':90}}");
    ownApp.expect(
        201, "POST", "/subscriptions", "{'targets':['%s'],'fences':'places'}".formatted(CAROL));
    String targets = "{'targets':['%s','%s']}".formatted(ZELDA, CAROL);
    JsonElement made = fleet.expect(201, "POST", "/subscriptions", targets);
    feed = "/subscriptions/" + made.getAsJsonObject().get("id").getAsString();
    post(
        "/geofencing-subscriptions/v0.5/subscriptions",
        "application/json",
        """
        {"protocol":"HTTP","sink":"%s",
         "types":["org.camaraproject.geofencing-subscriptions.v0.area-entered"],
         "config":{"subscriptionDetail":{"device":{"phoneNumber":"+15550177"},
          "area":{"areaType":"CIRCLE","center":{"latitude":12,"longitude":22},"radius":2000}}}}"""
            .formatted(sink));
    String held =
        post(
            "/held",
            "application/held+xml",
            """
            <locationRequest xmlns="urn:ietf:params:xml:ns:geopriv:held">
            <device xmlns="urn:ietf:params:xml:ns:geopriv:held:id"><uri>%s</uri></device>
            </locationRequest>"""
                .formatted(ZELDA));
    locationUri = held.replaceFirst("(?s).*(/held/\\w+).*", "$1");
    assertThat(Http.send(request(locationUri)).statusCode()).isEqualTo(200);
  }

  private void assertExported(String text) throws IOException {
    JsonObject export = JsonParser.parseString(text).getAsJsonObject();
    for (String kind : export.keySet()) {
      assertThat(export.get(kind).toString()).as(kind).isNotIn("[]", "false");
    }
    assertThat(export.get("watchers").toString()).contains("presence", "feed", "location-uri", BOB);
    assertThat(export.get("watching").toString()).contains("list", "feed", "xcap-diff", "Circle");
    assertThat(export.get("watchers").toString()).as("Bob's fences").doesNotContain("Circle");
    assertThat(export.get("fixes").toString()).contains("[21.0,11.0]", "[22.0,12.0]");
    assertThat(export.get("documents").toString()).contains("loc-rules", "my friends");
    assertThat(text)
        .doesNotContain("44.0", "66.0", tracker, ownApp.token(), locationUri.substring(6))
        .doesNotContain(new Accounts(data).list().get(0).hashes().values());
  }

  /** None of these requests writes the name anew, as a SUBSCRIBE to it would. */
  private void assertNothingIsServed() throws Exception {
    assertThat(report()).isEqualTo(401);
    assertThat(ownApp.send("GET", "/subscriptions", null).statusCode()).isEqualTo(401);
    assertThat(Http.send(request(locationUri)).body()).doesNotContain("pos>");
    assertThat(Http.send(xcap(ZELDA, Http.rulesPath(ZELDA))).statusCode()).isEqualTo(404);
    assertThat(new Accounts(data).list()).isEmpty();
    assertThat(fleet.get(feed + "/events?after=0&wait=1").toString())
        .contains(CAROL)
        .doesNotContain("22.0", "21.0");
  }

  /** All that the server has written, but for what a restore has set aside. */
  private List<String> filesWith(List<String> names) throws IOException {
    List<String> found = new ArrayList<>();
    try (Stream<Path> paths = Files.walk(data)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        String name = data.relativize(file).toString();
        String content = name + Files.readString(file, StandardCharsets.ISO_8859_1);
        if (!name.startsWith("before-restore-") && names.stream().anyMatch(content::contains)) {
          found.add(name);
        }
      }
    } catch (NoSuchFileException | UncheckedIOException replacedMeanwhile) {
      return filesWith(names);
    }
    return found;
  }

  private int report() {
    return Http.send(request("/trackers/osmand?lat=11&lon=21&id=" + tracker)).statusCode();
  }

  private void putRules(String user, String rule) {
    put(user, Http.rulesPath(user), "auth-policy", Xml.ruleset(rule));
  }

  private void put(String user, String path, String type, String document) {
    succeed(
        xcap(user, path)
            .header("Content-Type", "application/" + type + "+xml")
            .PUT(BodyPublishers.ofString(document)));
  }

  private String post(String path, String type, String body) {
    return succeed(
        request(path)
            .header("Authorization", "Bearer " + fleet.token())
            .header("Content-Type", type)
            .POST(BodyPublishers.ofString(body)));
  }

  private static String succeed(HttpRequest.Builder request) {
    HttpResponse<String> answer = Http.send(request);
    assertThat(answer.statusCode()).as(answer.body()).isBetween(200, 201);
    return answer.body();
  }

  private HttpRequest.Builder xcap(String user, String path) {
    return request("/xcap-root/" + path).header("X-XCAP-Asserted-Identity", user);
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(client("").base() + path));
  }

  private ApiClient client(String token) {
    return new ApiClient("http://127.0.0.1:" + server.httpPort, token);
  }
}
