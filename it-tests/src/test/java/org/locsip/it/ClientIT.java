package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.point;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.client.Filter;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationEvent;
import org.locsip.client.LocationEvent.Dropped;
import org.locsip.client.LocationEvent.Ended;
import org.locsip.client.LocationEvent.Entered;
import org.locsip.client.LocationEvent.Exited;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationEvent.Side;
import org.locsip.client.MimeObject;
import org.locsip.client.Publication;
import org.locsip.client.Qos;
import org.locsip.client.Query;
import org.locsip.client.Rate;
import org.locsip.client.RegistrationEvent;
import org.locsip.client.Subscription;
import org.locsip.it.harness.Agent;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Kamailio;
import org.locsip.it.harness.Manual;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Pcscf;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** The library and the commands against the server, and their pages of the manual. */
@Timeout(value = 4, unit = TimeUnit.MINUTES)
class ClientIT extends OnTheWire {
  private static final String SERVER = "sip:127.0.0.1:" + WildFly.SIP_PORT;
  private static final String RESCUE = "sip:rescue@example.com";
  private static final String DISCREET = "sip:discreet@example.com";
  private static final Position HOME = new Position(2, 0);
  private static final Filter FENCE = Filter.empty().fence("chez moi", new Shape.Circle(HOME, 900));
  private static PrivateKey discreetKey;

  private final BlockingQueue<LocationEvent> events = new LinkedBlockingQueue<>();
  private final List<LocationClient> clients = new ArrayList<>();
  @TempDir private Path scratch;

  @Deployment(testable = false)
  static EnterpriseArchive ear() throws Exception {
    X509Bundle certificate =
        new CertificateBuilder()
            .subject("CN=discreet")
            .addSanUriName(DISCREET)
            .rsa2048()
            .setIsCertificateAuthority(true)
            .buildSelfSigned();
    discreetKey = certificate.getKeyPair().getPrivate();
    Path folder = Files.createDirectories(WildFly.DATA.resolve("client-certificates"));
    Files.writeString(folder.resolve("discreet.pem"), certificate.getCertificatePEM());
    return WildFly.ear(
        "locsip.local.domains=example.com",
        "locsip.emergency.clients=" + RESCUE,
        "locsip.encryption.certificates=" + folder);
  }

  @AfterEach
  void closeClients() {
    clients.forEach(LocationClient::close);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ";transport=tcp"})
  void aFenceIsCrossedUntilTheRulesEndIt(String transport) throws Exception {
    allowBob();
    LocationClient client = open(LocationClient.builder(SERVER + transport, alice));
    Publication own = client.publication(alice, Duration.ofSeconds(1));
    assertThat(own.publish(at(1))).as("after a 423").hasSeconds(5);
    Subscription watch = client.watch(Query.of(alice).as(BOB).filter(FENCE), events::add);
    assertThat(next(Located.class).sides()).isEqualTo(Map.of("chez moi", Side.OUTSIDE));
    own.publish(at(2));
    own.publish(at(3));
    assertCrossesAndLeaves();

    own.withdraw();
    assertThat(client.locate(Query.of(alice).as(BOB))).isEmpty();
    Http.putRules(alice, Xml.block(BOB));
    watch.awaitEnd();
    assertThat(events).last().isEqualTo(new Ended("rejected"));
  }

  @Test
  void theServerTakesAllThatTheBuildersWrite() throws Exception {
    allowBob();
    phone.at(circle(1, 0, 100) + Xml.civic("<country>AT</country>"));
    LocationClient client = open(LocationClient.builder(SERVER, BOB));
    List<Position> ring = List.of(new Position(0, -1), new Position(0, 1), HOME);
    List<Position> hole =
        List.of(new Position(0.5, 0), new Position(0.5, 0.1), new Position(0.6, 0));
    Filter filter =
        Filter.empty()
            .fence("ring", new Shape.Polygon(ring, List.of(hole)), Duration.ofSeconds(5))
            .fence("oval", new Shape.Ellipse(HOME, 200_000, 1_000, 0))
            .fence("<é>", new Shape.ArcBand(HOME, 10, 200_000, 0, 90))
            .moved(1e6)
            .movedVertically(10)
            .speedExceeds(1e6)
            .inRange(CAROL, 1)
            .outOfRange(CAROL, 2)
            .addressChanges("country");
    Qos qos =
        Qos.bestEffort()
            .bothTypes()
            .maxUncertainty(500)
            .confidence(67)
            .maxAge(Duration.ofHours(1))
            .maxResponseTime(Duration.ofSeconds(1))
            .requireCivic("country");
    Rate rate = Rate.any().atMostEvery(Duration.ofMillis(30)).atLeastEvery(Duration.ofHours(1));
    client.watch(Query.of(alice).filter(filter).qos(qos).rate(rate), events::add);
    assertThat(next(Located.class).sides())
        .isEqualTo(Map.of("ring", Side.INSIDE, "oval", Side.INSIDE, "<é>", Side.OUTSIDE));
    phone.at(circle(1, 0, 100) + Xml.civic("<country>SI</country>"));
    assertThat(next(Located.class).reasons()).containsExactly("changed");

    Query query = Query.of(alice);
    assertThat(client.locate(query.qos(Qos.assured().maxUncertainty(50)))).isEmpty();
    assertThat(client.locate(query.qos(Qos.assured().maxVerticalUncertainty(50)))).isEmpty();
    assertThat(client.locate(query.qos(Qos.emergency().maxUncertainty(50)))).isPresent();
    assertThat(
            client.locate(query.qos(Qos.assured().only(LocationType.CIVIC))).orElseThrow().shape())
        .isNull();
    byte[] rfc6447 = Xml.triggers("<lf:moved>far</lf:moved>").getBytes(UTF_8);
    assertThatThrownBy(() -> client.locate(query.filter(Filter.ofDocument(rfc6447))))
        .hasMessageContainingAll("488", "moved");
  }

  @Test
  void aVisitBetweenTwoFixesOrAmongLateOnesComesWithItsOwnTimes() throws Exception {
    allowBob();
    LocationClient client = open(LocationClient.builder(SERVER, alice));
    Publication own = client.publication(alice, Duration.ofHours(1));
    Instant start = Instant.now().truncatedTo(ChronoUnit.SECONDS).minusSeconds(3_600);
    own.publish(at(1).at(start));
    client.watch(
        Query.of(alice).as(BOB).filter(FENCE.late().passing()),
        event -> {
          if (event instanceof LocationEvent.Crossing) {
            events.add(event);
          }
        });
    own.publish(at(3).at(start.plusSeconds(200)));
    assertThat(next(Entered.class).crossedAt()).isBetween(start, start.plusSeconds(200));
    assertThat(next(Exited.class).late()).isFalse();

    own.publish(at(4).at(start.plusSeconds(3_000)));
    own.publish(at(2).at(start.plusSeconds(1_000)));
    own.publish(at(3).at(start.plusSeconds(1_600)));
    assertThat(next(Entered.class))
        .returns(true, Entered::late)
        .returns(start.plusSeconds(1_000), Entered::crossedAt);
    assertThat(next(Exited.class).stayed()).contains(Duration.ofSeconds(600));
  }

  @Test
  void anEmergencyPassesTheRulesOnlyForAListedClient() throws Exception {
    phone.at(point(1, 0));
    LocationClient client = open(LocationClient.builder(SERVER, RESCUE));
    assertThat(client.locate(Query.of(alice).emergency())).isPresent();
    assertThatThrownBy(() -> client.locate(Query.of(alice))).hasMessageStartingWith("403");
    assertThatThrownBy(() -> client.locate(Query.of(alice).as(BOB).emergency()))
        .hasMessageStartingWith("403");
  }

  @Test
  void aListInTheRequestIsWatchedAndLocated() throws Exception {
    allowBob();
    phone.at(point(1, 0));
    List<String> members =
        Stream.concat(Stream.of(alice), IntStream.range(0, 30).mapToObj(i -> newUser())).toList();
    LocationClient client = open(LocationClient.builder(SERVER, BOB));
    assertThat(client.locateAll(Query.ofAll(members))).containsOnlyKeys(alice);

    client.watch(
        Query.ofAll(members).filter(FENCE),
        event -> {
          if (!(event instanceof Dropped || event instanceof LocationEvent.Pending)) {
            events.add(event);
          }
        });
    assertThat(next(Located.class).target()).isEqualTo(alice);
    phone.at(point(2, 0));
    phone.at(point(3, 0));
    assertCrossesAndLeaves();
  }

  @Test
  void aStoredListIsLocated() throws Exception {
    allowBob();
    phone.at(point(1, 0));
    String service = newUser();
    Http.put(
        BOB,
        "rls-services/users/" + BOB + "/index",
        "application/rls-services+xml",
        "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services'><service uri='%s'><list><entry xmlns='urn:ietf:params:xml:ns:resource-lists' uri='%s'/></list></service></rls-services>"
            .formatted(service, alice));
    assertThat(open(LocationClient.builder(SERVER, BOB)).locateAll(Query.ofList(service)))
        .containsOnlyKeys(alice);
  }

  @Test
  void anEncryptedLocationNeedsTheKey() throws Exception {
    Http.putRules(alice, Xml.allow(DISCREET));
    phone.at(point(1, 0));
    LocationClient.Builder builder = LocationClient.builder(SERVER, DISCREET);
    assertThatThrownBy(() -> open(builder).locate(Query.of(alice)))
        .hasMessageContaining("is encrypted");

    LocationClient client = open(builder.decryptWith(discreetKey));
    assertThat(client.locateAll(Query.ofAll(List.of(alice))).get(alice).shape())
        .isEqualTo(at(1).shape());
    client.watch(Query.of(alice).filter(FENCE), events::add);
    assertThat(next(Located.class).fix().shape()).isEqualTo(at(1).shape());
    phone.at(point(2, 0));
    phone.at(point(3, 0));
    assertCrossesAndLeaves();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ";transport=tcp"})
  void devicesRegisterAtKamailioAndWorkThroughIt(String transport) throws Exception {
    allowBob();
    String name = alice.replaceAll("sip:|@.*", "");
    try (Kamailio core = new Kamailio(scratch, name, "bob")) {
      String proxy = "sip:127.0.0.1:" + core.accessPort + transport;
      assertThatThrownBy(() -> LocationClient.builder(proxy, BOB).login("bob", "guess").open())
          .hasMessageStartingWith("401");
      assertThatThrownBy(() -> open(LocationClient.builder(proxy, BOB)).locate(Query.of(alice)))
          .hasMessageStartingWith("407");

      try (LocationClient hers =
              LocationClient.builder(proxy, alice).login(name, Agent.PASSWORD).open();
          LocationClient his =
              LocationClient.builder(proxy, BOB).login("bob", Agent.PASSWORD).open()) {
        Publication own = hers.publication(alice, Duration.ofMinutes(1));
        own.publish(at(1));
        assertThat(his.locateAll(Query.ofAll(List.of(alice, CAROL)))).containsOnlyKeys(alice);
        Subscription watch = his.watch(Query.of(alice).filter(FENCE), events::add);
        next(Located.class);
        watch.refresh();
        assertThat(next(Located.class).reasons()).containsExactly("subscribe");
        own.publish(at(2));
        own.publish(at(3));
        assertCrossesAndLeaves();
      }
    }
  }

  /** Kamailio asks for a keep-alive each second, and one without an answer would interrupt. */
  @Test
  void kamailioTakesAnOutboundRegistrationAndItsKeepAlivesOverTlsAndUdp() throws Exception {
    Http.putRules(alice, Xml.allow(BOB), Xml.allow(CAROL));
    phone.at(point(1, 0));
    Certificates authority = new Certificates();
    int tlsPort = Ports.free();
    BlockingQueue<RegistrationEvent> registrations = new LinkedBlockingQueue<>();
    try (Kamailio core = Kamailio.forTerminals(scratch, authority.issue("example.com"), tlsPort)) {
      Duration second = Duration.ofSeconds(1);
      List<LocationClient.Builder> devices =
          List.of(
              LocationClient.builder("sips:127.0.0.1:" + tlsPort, BOB).tls(authority.context()),
              LocationClient.builder("sip:127.0.0.1:" + core.accessPort, CAROL).keepAlive(second));
      for (LocationClient.Builder device : devices) {
        device.login("user", "sesame").timeout(second.multipliedBy(3));
        open(device.onRegistration(registrations::add))
            .watch(Query.of(alice).filter(FENCE), events::add);
        next(Located.class);
        assertThat(registrations.take()).isInstanceOf(RegistrationEvent.Registered.class);
      }
      assertThat(registrations.poll(4_500, TimeUnit.MILLISECONDS)).isNull();
      phone.at(point(2, 0));
      assertThat(List.of(events.take(), events.take(), events.take(), events.take()))
          .filteredOn(Entered.class::isInstance)
          .hasSize(2);
      closeClients();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCrossingInAPauseIsToldAfterIt(boolean inAList) throws Exception {
    allowBob();
    phone.at(point(1, 0));
    Query query = inAList ? Query.ofAll(List.of(alice)) : Query.of(alice);
    Subscription watch =
        open(LocationClient.builder(SERVER, BOB)).watch(query.filter(FENCE), events::add);
    next(Located.class);
    watch.pause();
    phone.at(point(2, 0));
    phone.at(point(3, 0));
    phone.at(point(2.001, 0));
    assertThat(events.poll(300, TimeUnit.MILLISECONDS)).isNull();
    watch.resume();
    assertThat(next(Located.class).fix().shape()).isEqualTo(at(2.001).shape());
    next(Entered.class);
    if (inAList) {
      // A list has kept the visit.
      next(Exited.class);
      next(Entered.class);
    }
    phone.at(point(3, 0));
    next(Located.class);
    next(Exited.class);
    assertThat(events.poll(200, TimeUnit.MILLISECONDS)).isNull();
  }

  @Test
  void anObjectGoesFromThePublisherToAWatcherWhoAsksForIt() throws Exception {
    allowBob();
    String pidf = Xml.pidf(point(1, 0), "<m:map xmlns:m='urn:x:map'>cid:plan%40home</m:map>", "");
    byte[] image = new byte[100_000];
    new Random(1).nextBytes(image);
    Map<String, MimeObject> objects = Map.of("plan@home", new MimeObject("image/png", image));
    open(LocationClient.builder(SERVER, alice))
        .publication(alice, Duration.ofMinutes(1))
        .publish(pidf.getBytes(UTF_8), objects);

    LocationClient client = open(LocationClient.builder(SERVER, BOB));
    assertThat(client.fetch(Query.of(alice)).get(alice).objects()).isEmpty();
    client.watch(Query.of(alice).withObjects(), events::add);
    assertThat(next(Located.class).objects()).isEqualTo(objects);
  }

  @Test
  void theTerminalsPageHasAnExampleThatRuns() throws Exception {
    allowBob();
    phone.at(point(1, 0));
    String file = Files.readString(WildFly.PROJECT.resolve("docs/examples/Terminal.java"));
    assertThat(file).containsIgnoringWhitespaces(Manual.blocks("terminal.md", "java").get(0));
    Path source =
        Files.writeString(
            scratch.resolve("Terminal.java"), file.replace("sip:alice@example.com", alice));
    try (Pcscf core = new Pcscf(BOB);
        Manual manual = new Manual(scratch)) {
      manual
          .start(
              "env K=%s OPC=%s java -cp client/target/locsip.jar '%s' '%s'"
                  .formatted(Pcscf.KEY, Pcscf.OPC, source, core.uri()))
          .awaitText("Registered[identities=[" + BOB + "]]\nLocated[target=" + alice);
    }
  }

  @Test
  void theLibrarysPageCompilesAndItsGeofenceRuns() throws Exception {
    allowBob();
    String file = Files.readString(WildFly.PROJECT.resolve("docs/examples/Geofence.java"));
    List<String> examples = new ArrayList<>(Manual.blocks("client.md", "java"));
    Manual.blocks("terminal.md", "java").stream().skip(1).forEach(examples::add);
    assertThat(file).containsIgnoringWhitespaces(examples.get(0));
    String others =
        "static void others(LocationClient client) throws Exception {%s}}"
            .formatted(String.join("", examples.subList(1, examples.size())));
    String imports =
        "import java.nio.file.*; import java.time.*; import java.util.*;"
            + " import java.net.*; import javax.net.ssl.*; import org.locsip.client.*;"
            + " import org.locsip.encryption.*; import org.locsip.location.*;";
    String program =
        file.replace("sip:127.0.0.1:5060", SERVER).replace("sip:alice@example.com", alice);
    Path source =
        Files.writeString(
            scratch.resolve("Geofence.java"),
            imports + program.substring(0, program.lastIndexOf('}')) + others);

    try (Manual manual = new Manual(scratch)) {
      Manual.Running example =
          manual.start("env PASSWORD=unasked java -cp client/target/locsip.jar '" + source + "'");
      while (!example.output().contains(alice + " has arrived at the depot")) {
        phone.at(point(1, 0));
        phone.at(point(48.2082, 16.3738));
        example.goesOn();
      }
    }
  }

  private void assertCrossesAndLeaves() throws InterruptedException {
    assertThat(next(Located.class).reasons()).containsExactly("enter");
    assertThat(next(Entered.class).fence()).isEqualTo("chez moi");
    next(Located.class);
    assertThat(next(Exited.class).fix().shape()).isEqualTo(at(3).shape());
  }

  private LocationClient open(LocationClient.Builder builder) throws Exception {
    clients.add(builder.open());
    return clients.get(clients.size() - 1);
  }

  private <T extends LocationEvent> T next(Class<T> kind) throws InterruptedException {
    LocationEvent event = events.poll(30, TimeUnit.SECONDS);
    assertThat(event).isInstanceOf(kind);
    return kind.cast(event);
  }

  private static Fix at(double latitude) {
    return Fix.of(Instant.now(), new Shape.Point(new Position(latitude, 0)));
  }
}
