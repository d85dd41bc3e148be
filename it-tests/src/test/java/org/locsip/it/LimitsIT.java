package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.ListState;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.Xml;

/** Each default limit, met and then passed by one, on a server that dies if its heap runs out. */
class LimitsIT {
  private static final int BODY = 256 * 1024;
  private static final int DOCUMENT = 4 << 20;
  private static final String BOB = "sip:bob@example.com";
  private static final String PIDF = "application/pidf+xml";
  private static final String VENDOR = "<v:a xmlns:v='urn:example:v'>";

  private static OtherServer server;

  private final String alice = "sip:" + UUID.randomUUID() + "@example.com";
  private final Peer peer = Peer.tcpTo(server.sipPort);

  @BeforeAll
  static void start() throws Exception {
    server =
        new OtherServer(
            List.of(
                "locsip.policy.default=allow",
                "java.opts=-Xmx192m -XX:+ExitOnOutOfMemoryError -XX:TieredStopAtLevel=1"));
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @AfterEach
  void theServerGoesOnServingThisConnection() throws IOException {
    try (peer) {
      String carol = "sip:carol-" + UUID.randomUUID() + "@example.com";
      new Publisher(peer, carol).at(point(7, 8));
      assertThat(peer.fetch(Request.subscribe(carol, BOB)).latitude()).isEqualTo(7);
    }
  }

  @Test
  void sipBody() {
    String extensions = VENDOR + "<v:b/>".repeat(43_000) + "</v:a>";
    String pidf = Xml.pidf(point(1, 2) + extensions);
    peer.ok(Request.publish(alice, padded(pidf, BODY)));
    assertRefused(Request.publish(alice, padded(pidf, BODY + 1)), 413, "limit of 262144 bytes");
    assertThat(peer.fetch(subscribe()).body()).hasSizeGreaterThan(extensions.length());
  }

  @Test
  void sipBodyOnceInflated() throws IOException {
    String pidf = Xml.pidf(point(1, 2));
    peer.ok(compressed(gzip(padded(pidf, BODY).getBytes(UTF_8)), "gzip"));
    byte[] over = gzip(padded(pidf, BODY + 1).getBytes(UTF_8));
    assertRefused(compressed(over, "gzip"), 413, "inflated body is above the limit of 262144");
  }

  /** Members of a gzip file add up, so these hold more than the heap: 240 MiB and 8 GiB. */
  @Test
  void gzipBombs() throws IOException {
    byte[] mebibyte = gzip(new byte[1 << 20]);
    assertRefused(compressed(repeated(mebibyte, 240), "gzip"), 413, "inflated");
    assertRefused(compressed(gzip(repeated(mebibyte, 8192)), "gzip, gzip"), 413, "inflated");
  }

  @Test
  void xmlDepth() {
    // The location-info is the fourth level, and the list the second.
    peer.ok(Request.publish(alice, Xml.pidf(point(1, 2) + nested(60))));
    assertRefused(Request.publish(alice, Xml.pidf(point(1, 2) + nested(61))), 400, "limit of 64");
    peer.ok(subscribe().asking(Xml.qos("emergency", nested(63))));
    assertRefused(subscribe().asking(Xml.qos("emergency", nested(64))), 488, "limit of 64");
    assertRefused(subscribe().asking(Xml.events(nested(10_000))), 488, "limit of 64");
    assertStored(putLists("index", "<list>" + nested(62) + "</list>"));
    assertRefused(putLists("index", "<list>" + nested(63) + "</list>"), 409, "limit of 64");
  }

  @Test
  void verticesOfAPolygon() {
    Publisher phone = new Publisher(peer, alice);
    phone.at(point(1, 2));
    Watch watch = peer.subscribe(subscribe().asking(fence(star(5_000, 1)))).started();
    phone.at(star(5_000, 0.05));
    assertThat(watch.next().reason()).contains("enter");

    String over = star(5_001, 1);
    assertRefused(subscribe().asking(fence(over)), 488, "limit of 5000 vertices");
    assertRefused(Request.publish(alice, Xml.pidf(over)), 400, "limit of 5000 vertices");
    assertStored(putRuleFor(star(5_000, 1)));
    assertRefused(putRuleFor(over), 409, "limit of 5000 vertices");
  }

  @Test
  void triggersOfAFilter() {
    IntFunction<String> fence = i -> "<enter>" + Xml.circle(10 + i / 10.0, 2, 100) + "</enter>";
    Publisher phone = new Publisher(peer, alice);
    phone.at(point(1, 2));
    Watch watch = peer.subscribe(subscribe().asking(Xml.events(numbered(256, fence)))).started();
    phone.at(point(35.5, 2));
    assertThat(watch.next().reason()).contains("enter");
    assertRefused(subscribe().asking(Xml.events(numbered(257, fence))), 488, "limit of 256");
  }

  @Test
  void namespacesTimesElements() {
    String namespaces = numbered(250, i -> " xmlns:p" + i + "='u:" + i + "'");
    String unknown = "<a/>".repeat(60_000);
    assertRefused(
        subscribe().asking("<location-qos" + namespaces + ">" + unknown + "</location-qos>"),
        488,
        "a is not supported");
    assertRefused(
        subscribe().asking("<location-filter" + namespaces + ">" + unknown + "</location-filter>"),
        488,
        "a is not supported");
  }

  @Test
  void xcapDocument() {
    String entries = numbered(100_000, i -> "<entry uri='sip:van" + i + "@example.com'/>");
    String lists = Xml.resourceLists("<list>" + entries + "</list>");
    String path = listsPath("index");
    assertStored(put(path, "resource-lists", BodyPublishers.ofString(padded(lists, DOCUMENT))));
    String last = path + "/~~/resource-lists/list/entry%5B100000%5D/@uri";
    assertThat(Http.send(xcap(last)).body()).isEqualTo("'sip:van99999@example.com'");

    BodyPublisher longer = BodyPublishers.ofString("'sip:van999999@example.com'");
    assertRefused(put(last, "xcap-att", longer), 413, "limit of 4194304 bytes");
    byte[] over = padded(lists, DOCUMENT + 1).getBytes(UTF_8);
    BodyPublisher chunked = BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(over));
    assertRefused(put(path, "resource-lists", chunked), 413, "limit of 4194304 bytes");
    assertThat(Http.send(xcap(path)).body()).hasSize(DOCUMENT);
  }

  @Test
  void documentsOfAUserAndServicesOfADocument() {
    IntFunction<String> service = i -> "<service uri='" + alice + ";n=" + i + "'><list/></service>";
    assertStored(putServices(numbered(1_000, service)));
    assertRefused(putServices(numbered(1_001, service)), 409, "limit of 1000 services");
    IntStream.range(1, 100).forEach(i -> assertStored(putLists("list" + i, "")));
    assertRefused(putLists("index", ""), 409, "limit of 100 documents");
  }

  @Test
  void membersOfAList() throws Exception {
    String[] fleet =
        IntStream.rangeClosed(1, 1_001)
            .mapToObj(i -> i == 1_000 ? alice : "sip:van" + i + "@example.com")
            .toArray(String[]::new);
    new Publisher(peer, alice).at(point(1, 2));
    Watch watch = peer.subscribe(Request.subscribeToList(BOB).asking(Xml.list(fleet)));
    assertThat(new ListState(watch).until(members -> !members.containsValue("pending")).members)
        .containsEntry(alice, "1")
        .containsEntry(fleet[1_000], "no instance");
  }

  @Test
  void subscriptionsToATarget() {
    List<Watch> watches = new ArrayList<>();
    for (int i = 0; i < 1_000; i++) {
      watches.add(peer.subscribe(subscribe()).started());
    }
    Message full = assertRefused(subscribe(), 503, "limit of 1000 subscriptions");
    assertThat(full.header("Retry-After")).matches("[1-9]\\d*");

    new Publisher(peer, alice).at(point(1, 2));
    watches.forEach(watch -> assertThat(watch.next().latitude()).isEqualTo(1));
    peer.ok(watches.get(0).refresh().with("Expires", "0"));
    assertThat(watches.get(0).next().state()).startsWith("terminated");
    peer.ok(subscribe());
  }

  @Test
  void publicationsOfATarget() {
    List<String> tags = new ArrayList<>();
    for (int i = 0; i < 17; i++) {
      tags.add(peer.ok(Request.publish(alice, Xml.pidf(point(i, 2)))).header("SIP-ETag"));
    }
    assertRefused(Request.publish(alice).with("SIP-If-Match", tags.remove(0)), 412, "no live");
    tags.forEach(tag -> peer.ok(Request.publish(alice).with("SIP-If-Match", tag)));
  }

  @Test
  void lifetime() {
    for (String asked : List.of("86400", "86401")) {
      assertThat(peer.ok(subscribe().with("Expires", asked)).header("Expires")).isEqualTo("86400");
    }
  }

  private Request subscribe() {
    return Request.subscribe(alice, BOB);
  }

  private Request compressed(byte[] body, String codings) {
    assertThat(body).hasSizeLessThan(BODY);
    return Request.publish(alice).body(PIDF, body).with("Content-Encoding", codings);
  }

  private Message assertRefused(Request request, int status, String cause) {
    Message response = peer.send(request);
    assertThat(response.status()).as("%s", response).isEqualTo(status);
    assertThat(response.header("Warning")).contains(cause);
    return response;
  }

  private static void assertRefused(HttpResponse<String> response, int status, String cause) {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    assertThat(response.body()).contains(cause);
  }

  private static void assertStored(HttpResponse<String> response) {
    assertThat(response.statusCode()).as(response.body()).isIn(200, 201);
  }

  private HttpResponse<String> putRuleFor(String region) {
    String condition =
        "<gp:location-condition><gp:location profile='geodetic-condition'>"
            + (region + "</gp:location></gp:location-condition>");
    String rules = Xml.ruleset(Xml.rule("r", condition, "allow", Xml.EVERYTHING));
    return put(Http.rulesPath(alice), "auth-policy", BodyPublishers.ofString(rules));
  }

  private HttpResponse<String> putLists(String name, String lists) {
    return put(
        listsPath(name), "resource-lists", BodyPublishers.ofString(Xml.resourceLists(lists)));
  }

  private HttpResponse<String> putServices(String services) {
    String document =
        "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services'>" + services + "</rls-services>";
    String path = "rls-services/users/" + alice + "/index";
    return put(path, "rls-services", BodyPublishers.ofString(document));
  }

  private String listsPath(String name) {
    return "resource-lists/users/" + alice + "/" + name;
  }

  private HttpResponse<String> put(String path, String type, BodyPublisher body) {
    return Http.send(xcap(path).header("Content-Type", "application/" + type + "+xml").PUT(body));
  }

  private HttpRequest.Builder xcap(String path) {
    return Http.xcap(alice, path)
        .uri(URI.create("http://127.0.0.1:" + server.httpPort + "/xcap-root/" + path));
  }

  private static String fence(String region) {
    return Xml.triggers(Xml.enterOrExit(region));
  }

  /** Spikes that reach so many degrees from a body of a tenth of that. */
  private static String star(int vertices, double degrees) {
    return Xml.polygon(
        numbered(
            vertices + 1,
            i -> {
              double angle = 2 * Math.PI * (i % vertices) / vertices;
              double reach = i % vertices % 2 == 0 ? degrees : degrees / 10;
              return String.format(
                  Locale.ROOT,
                  "%.8f %.8f ",
                  48 + reach * Math.sin(angle),
                  16 + reach * Math.cos(angle));
            }));
  }

  private static String nested(int depth) {
    return VENDOR + "<v:b>".repeat(depth - 1) + "</v:b>".repeat(depth - 1) + "</v:a>";
  }

  private static String padded(String ascii, int bytes) {
    return ascii + " ".repeat(bytes - ascii.length());
  }

  private static String numbered(int count, IntFunction<String> piece) {
    return IntStream.range(0, count).mapToObj(piece).collect(Collectors.joining());
  }

  private static byte[] repeated(byte[] piece, int times) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    IntStream.range(0, times).forEach(i -> all.writeBytes(piece));
    return all.toByteArray();
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream compressed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(compressed)) {
      out.write(plain);
    }
    return compressed.toByteArray();
  }
}
