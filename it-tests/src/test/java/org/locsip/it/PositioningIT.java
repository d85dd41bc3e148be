package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.TrackerTokens;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.it.harness.XmlService;
import org.locsip.location.identity.UserId;

/** Targets that speak no SIP: found by HELD or MLP, or reported by a tracker app. */
class PositioningIT extends OnTheWire {
  private static final int HELD_PORT = Ports.free();
  private static final int MLP_PORT = Ports.free();

  @AutoClose private final XmlService lis = new XmlService(HELD_PORT);
  @AutoClose private final XmlService gmlc = new XmlService(MLP_PORT);
  private final TrackerTokens tokens = new TrackerTokens(WildFly.DATA);

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "locsip.positioning.held.url=http://127.0.0.1:" + HELD_PORT + "/held",
        "locsip.positioning.mlp.url=http://127.0.0.1:" + MLP_PORT + "/mlp",
        "locsip.positioning.mlp.password=secret",
        "locsip.positioning.poll.interval=1");
  }

  private String held(double latitude) {
    return "<locationResponse xmlns='urn:ietf:params:xml:ns:geopriv:held'>"
        + Xml.pidf(Xml.circle(latitude, 16, 30))
        + "<device xmlns='urn:ietf:params:xml:ns:geopriv:held:id'><uri>%s</uri></device>"
            .formatted(alice)
        + "</locationResponse>";
  }

  /** Passes over those that hold none. */
  private static Message nextLocation(Watch watch) {
    Message notify = watch.next();
    while (!notify.hasLocation()) {
      notify = watch.next();
    }
    return notify;
  }

  @Test
  void aFetchWaitsForHeld() {
    allowBob();
    CompletableFuture<String> found = new CompletableFuture<>();
    lis.answer(alice, found::join);
    String qos = Xml.qos("bestEffort", "<maxResponseTime>20</maxResponseTime>");
    Watch fetch = peer.subscribe(subscribe().with("Expires", "0").asking(qos));
    found.complete(held(48));
    Message notify = fetch.next();
    assertThat(notify.latitude()).isEqualTo(48);
    assertThat(notify.state()).startsWith("terminated");
    assertThat(lis.questionsAbout(alice)).singleElement().asString().contains("\"16000\"");
    assertThat(gmlc.questionsAbout(alice)).isEmpty();
  }

  @Test
  void aHeldAnswerThatEchoesNoDeviceIsNoFix() {
    allowBob();
    lis.answer(alice, held(48).replaceFirst("<device xmlns.*</device>", ""));
    assertThat(peer.fetch(subscribe()).hasLocation()).isFalse();
    assertThat(lis.questionsAbout(alice)).isNotEmpty();
  }

  @Test
  void nobodyIsAskedForAWatcherWhoIsNotAdmitted() {
    allowBob();
    lis.answer(alice, held(48));
    Request carols =
        Request.subscribe(alice, CAROL).asking(Xml.qos("assured", "<maxAge>0</maxAge>"));
    assertThat(peer.send(carols).status()).isEqualTo(403);
    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(48);
    assertThat(lis.questionsAbout(alice)).singleElement().asString().doesNotContain("maxAge");
  }

  @Test
  void aGeofenceIsCrossedByPollingAloneAlsoAfterNonsense() {
    allowBob();
    lis.answer(alice, held(48));
    String fence = Xml.triggers(Xml.enterOrExit(Xml.circle(49, 16, 1000)));
    Watch watch = peer.subscribe(subscribe().asking(fence));
    assertThat(nextLocation(watch).latitude()).isEqualTo(48);

    lis.answer(
        alice,
        () -> {
          lis.answer(alice, held(49));
          return "<html>Try again";
        });
    Message entered = watch.next();
    assertThat(entered.latitude()).isEqualTo(49);
    assertThat(entered.reason()).contains("enter");
  }

  @Test
  void theGmlcIsAskedWhenTheHeldServerIsDown(@TempDir Path scratch) throws Exception {
    allowBob();
    lis.close();
    gmlc.answer(
        alice,
        """
        <?xml version="1.0"?><!DOCTYPE svc_result SYSTEM "MLP_SVC_RESULT_340.DTD">
        <svc_result ver="3.4.0"><slia ver="3.4.0"><pos pos_method="CELL">
          <msid type="SIP_URI">%s</msid>
          <pd><time>20991231000000</time><shape><CircularArcArea>
            <coord><X>48 30 00N</X><Y>016 15 00E</Y></coord><inRadius>280</inRadius>
            <outRadius>360</outRadius><startAngle>5</startAngle><stopAngle>120</stopAngle>
          </CircularArcArea></shape><lev_conf>90</lev_conf></pd>
        </pos></slia></svc_result>"""
            .formatted(alice));
    Message notify = peer.fetch(subscribe());
    assertThat(notify.text()).contains("ArcBand", "48.5 16.25").doesNotContain("2099");
    assertThat(gmlc.questionsAbout(alice)).singleElement().asString().contains("<pwd>secret<");
    Tools.assertValid("pidf-lo-all.xsd", List.of(notify.body()), scratch);
  }

  @Test
  void withoutAnAnswerThereIsNoLocation() {
    allowBob();
    lis.answer(alice, "<error xmlns='urn:ietf:params:xml:ns:geopriv:held' code='notLocatable'/>");
    gmlc.close();
    assertThat(peer.fetch(subscribe()).hasLocation()).isFalse();
    assertThat(WildFly.DATA.resolve("log/server.log"))
        .content()
        .contains("HELD gave nothing for " + alice + ": error notLocatable");
  }

  private static HttpRequest.Builder tracker(String route) {
    return HttpRequest.newBuilder(URI.create(Http.BASE + "/trackers/" + route));
  }

  private static HttpResponse<String> post(HttpRequest.Builder request, String body) {
    return Http.send(request.POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private static HttpRequest.Builder ownTracks(String token) {
    String login = Base64.getEncoder().encodeToString(("alice:" + token).getBytes(UTF_8));
    return tracker("owntracks").header("Authorization", "Basic " + login);
  }

  /** As when a phone loses its line in the middle of a number. Returns what the server says. */
  private static String cutShort(String form) throws IOException {
    try (Socket socket = new Socket("127.0.0.1", WildFly.HTTP_PORT)) {
      socket.setSoTimeout(30_000);
      String head = "POST /trackers/traccar HTTP/1.1\r\nHost: ls\r\nContent-Length: 99\r\n\r\n";
      socket.getOutputStream().write((head + form).getBytes(UTF_8));
      socket.shutdownOutput();
      return new String(socket.getInputStream().readNBytes(15), UTF_8);
    }
  }

  @Test
  void eachTrackersFixIsNotified() throws IOException {
    allowBob();
    String token = tokens.issue(new UserId(alice), Instant.now());
    Watch watch = peer.subscribe(subscribe()).started();

    assertThat(Http.send(tracker("osmand?id=" + token + "&lat=41&lon=16&hdop=9")).body())
        .isEqualTo("stored\n");
    assertThat(watch.next().text()).contains("41 16", ">9<");
    post(tracker("traccar?id=" + token + "&location=42%2C16"), "");
    assertThat(watch.next().latitude()).isEqualTo(42);
    post(
        tracker("traccar/").header("Content-Type", "application/x-www-form-urlencoded"),
        "id=" + token + "&lat=43&lon=16");
    assertThat(watch.next().latitude()).isEqualTo(43);
    post(
        tracker("traccar").header("Content-Type", "application/json"),
        """
        {"device_id":"%s","location":{"coords":{"latitude":44,"longitude":16}}}"""
            .formatted(token));
    assertThat(watch.next().latitude()).isEqualTo(44);
    assertThat(post(ownTracks(token), "{\"_type\":\"location\",\"lat\":45,\"lon\":16}").body())
        .isEqualTo("[]");
    assertThat(watch.next().latitude()).isEqualTo(45);
  }

  @Test
  void aRefusedReportLeavesTheEarlierFix() throws IOException {
    allowBob();
    String token = tokens.issue(new UserId(alice), Instant.now());
    String report = "traccar?id=" + token + "&lon=16&lat=";
    assertThat(Http.send(tracker(report + 41)).statusCode()).isEqualTo(200);

    HttpResponse<String> impossible = Http.send(tracker(report + 95));
    assertThat(impossible.statusCode()).isEqualTo(200);
    assertThat(impossible.body()).contains("latitude");
    assertThat(post(tracker(report + 42), " ".repeat(300_000)).body()).contains("over the limit");
    assertThat(Http.send(tracker("traccar?lat=0&lon=0&id=" + token)).body()).startsWith("renewed");
    assertThat(post(ownTracks(token), "{}").statusCode()).isEqualTo(200);
    assertThat(Http.send(tracker(report + 43).DELETE()).statusCode()).isEqualTo(405);
    assertThat(Http.send(tracker("other")).statusCode()).isEqualTo(404);
    assertThat(cutShort("id=" + token + "&lon=16&lat=4")).doesNotContain("200 OK");

    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(41);
  }

  @Test
  void theFixOfATokenThatIsReplacedOrRevokedGoes() throws IOException {
    allowBob();
    Watch watch = peer.subscribe(subscribe()).started();
    String first = tokens.issue(new UserId(alice), Instant.now());
    Http.send(tracker("traccar?lat=41&lon=16&id=" + first));
    assertThat(watch.next().latitude()).isEqualTo(41);

    String second = tokens.issue(new UserId(alice), Instant.now());
    assertThat(watch.next().hasLocation()).isFalse();
    Http.send(tracker("traccar?lat=42&lon=16&id=" + second));
    assertThat(watch.next().latitude()).isEqualTo(42);

    tokens.revoke(new UserId(alice), Instant.now());
    assertThat(watch.next().hasLocation()).isFalse();
    assertThat(Http.send(tracker("traccar?lat=43&lon=16&id=" + second)).statusCode())
        .isEqualTo(401);
    assertThat(post(ownTracks(second), "").headers().firstValue("WWW-Authenticate")).isPresent();
    assertThat(peer.fetch(subscribe()).hasLocation()).isFalse();
  }
}
