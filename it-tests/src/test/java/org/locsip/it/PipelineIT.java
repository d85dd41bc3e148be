package org.locsip.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.civic;
import static org.locsip.it.harness.Xml.enterOrExit;
import static org.locsip.it.harness.Xml.events;
import static org.locsip.it.harness.Xml.point;
import static org.locsip.it.harness.Xml.qos;
import static org.locsip.it.harness.Xml.triggers;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** Filters, QoS, rates and entity tags (LOCSIP 5.2.1), as a subscriber meets them. */
class PipelineIT extends OnTheWire {
  private static final int REGIONS_PORT = Ports.free();
  private static final String REGIONS = "http://127.0.0.1:" + REGIONS_PORT;
  private static final String SQUARE = Xml.polygon("1 1 1 2 2 2 2 1 1 1");
  private static final String TO_50_M =
      "<maxUncertainty><horizontal>50</horizontal></maxUncertainty>";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "locsip.allowed.urls=" + REGIONS + "/public/", "locsip.limit.subscriptions=3");
  }

  @BeforeEach
  void rules() {
    allowBob();
  }

  @Test
  void theHeaderSaysWhyAndOnWhichSideOfEachRegion() {
    phone.at(point(1.5, 1.5));
    String home = circle(5, 5, 500).replace("<gs:Circle", "<gs:Circle gml:id='home'");
    Watch watch =
        peer.subscribe(subscribe().asking(triggers(enterOrExit(SQUARE), enterOrExit(home))));
    assertThat(watch.next().reason()).isEqualTo("subscribe;1=inside;home=outside");
    phone.at(circle(1.5, 2, 5_000));
    phone.at(point(5, 5));
    assertThat(watch.drain())
        .extracting(Message::reason)
        .containsExactly("exit+enter;1=outside;home=inside");
  }

  @Test
  void aDwellIsToldWithoutAnotherFix() {
    phone.at(point(0, 0));
    String dwelling = "<lf:enterOrExit x:dwell='2'>" + SQUARE + "</lf:enterOrExit>";
    Watch watch = peer.subscribe(subscribe().asking(triggers(dwelling))).started();
    phone.at(point(1.2, 1.2));
    phone.at(point(0, 0));
    phone.at(point(1.5, 1.5));
    Message notify = watch.next();
    assertThat(notify.reason()).isEqualTo("enter;1=inside");
    assertThat(notify.latitude()).isEqualTo(1.5);
  }

  @Test
  void aFilterIsReplacedRemovedOrKeptByARefresh() {
    phone.at(point(0, 0));
    Watch watch = peer.subscribe(subscribe().asking(triggers(Xml.moved(1e6)))).started();
    Request bad = watch.refresh().asking(triggers(enterOrExit(Xml.polygon("0 0 1 1 0 1 1 0 0 0"))));
    assertRefused(peer.send(bad), 488, "cross");
    assertRefused(peer.send(watch.refresh().asking(qos("assured", "<odd/>"))), 488, "odd");
    phone.at(point(1, 1));
    assertThat(watch.drain()).isEmpty();

    peer.ok(watch.refresh().asking(Xml.filterSet("<filter id='f' remove='true'/>")));
    watch.next();
    phone.at(point(1, 1.001));
    assertThat(watch.next().reason()).isEqualTo("update");
  }

  @Test
  void theDraftsDialectChoosesTheLocationType() {
    phone.at(point(1, 2) + civic("<country>FR</country>"));
    String draft =
        Xml.filterSet(
            "<filter id='f'><lf:moved>100</lf:moved>"
                + "<lf:locationType exact='true'>civic</lf:locationType></filter>");
    assertThat(peer.fetch(subscribe().asking(draft)).text()).contains("FR").doesNotContain("pos>");
  }

  @Test
  void locsipsEventsAreAlternatives() {
    Instant start = Instant.parse("2024-05-01T12:00:00Z");
    phone.publish(Xml.pidf(point(0, 0) + civic("<PC>1</PC>"), start));
    String filter =
        events("<speedExceeds>30</speedExceeds><valueChanges>cl:civilAddress/cl:PC</valueChanges>");
    Watch watch = peer.subscribe(subscribe().asking(filter)).started();
    phone.publish(Xml.pidf(point(0.001, 0) + civic("<PC>1</PC>"), start.plusSeconds(10)));
    phone.publish(Xml.pidf(point(0.011, 0) + civic("<PC>1</PC>"), start.plusSeconds(20)));
    phone.publish(Xml.pidf(point(0.021, 0) + civic("<PC>2</PC>"), start.plusSeconds(30)));
    assertThat(watch.drain()).extracting(Message::reason).containsExactly("speed", "changed");
  }

  @Test
  void aRangeFollowsTheOtherTargetUnderItsRules() {
    String friend = newUser();
    Publisher friendsPhone = new Publisher(peer, friend);
    phone.at(point(1, 1));
    friendsPhone.at(point(1, 1));
    String near = "<inRange><entry uri='" + friend + "'/><distance>1000</distance></inRange>";
    Watch watch = peer.subscribe(subscribe().asking(events(near)));
    assertThat(watch.next().reason()).isEqualTo("subscribe");
    Http.putRules(friend, Xml.allow(BOB));
    assertThat(watch.next().reason()).isEqualTo("in-range");
    friendsPhone.at(point(2, 2));
    friendsPhone.at(point(1.001, 1));
    assertThat(watch.next().latitude()).isEqualTo(1);
  }

  @Test
  void aRegionIsFetchedOnlyFromAnAllowedUrl() throws IOException {
    List<String> asked = new CopyOnWriteArrayList<>();
    HttpServer web = HttpServer.create(new InetSocketAddress("127.0.0.1", REGIONS_PORT), 0);
    web.createContext(
        "/",
        exchange -> {
          asked.add(exchange.getRequestURI().getPath());
          byte[] region =
              SQUARE.replaceFirst(" ", " xmlns:gml='http://www.opengis.net/gml' ").getBytes(UTF_8);
          exchange.sendResponseHeaders(200, region.length);
          exchange.getResponseBody().write(region);
          exchange.close();
        });
    web.start();
    try {
      phone.at(point(1.5, 1.5));
      String forbidden = events("<exit>" + REGIONS + "/public/../private/yard</exit>");
      assertRefused(peer.send(subscribe().asking(forbidden)), 488, "private/yard");
      Watch watch =
          peer.subscribe(subscribe().asking(events("<exit>" + REGIONS + "/public/yard</exit>")))
              .started();
      phone.at(point(0, 0));
      assertThat(watch.next().reason()).isEqualTo("exit;1=outside");
      assertThat(asked).containsExactly("/public/yard");
    } finally {
      web.stop(0);
    }
  }

  @Test
  void filterAndQosComeTogetherInEitherOrder() {
    phone.at(circle(0, 0, 500));
    String filter = triggers(enterOrExit(SQUARE));
    Watch relaxed = peer.subscribe(subscribe().asking(filter, qos("bestEffort", TO_50_M)));
    Watch assured = peer.subscribe(subscribe().asking(qos("assured", TO_50_M), filter));
    assertThat(relaxed.next().hasLocation()).isTrue();
    assertThat(assured.next().hasLocation()).isFalse();
    phone.at(circle(0.1, 0, 20));
    for (Watch watch : List.of(relaxed, assured)) {
      assertThat(watch.next().reason()).isEqualTo("qos;1=outside");
    }
    phone.at(circle(1.5, 1.5, 500));
    phone.at(circle(1.6, 1.5, 20));
    for (Watch watch : List.of(relaxed, assured)) {
      assertThat(watch.drain()).extracting(Message::latitude).containsExactly(1.6);
    }
  }

  @Test
  void aFetchWaitsForAFreshFixAndNoLongerThanAsked() {
    phone.publish(Xml.pidf(point(1, 1), Instant.parse("2024-05-01T12:00:00Z")));
    String fresh = "<maxAge>0</maxAge><maxResponseTime>%d</maxResponseTime>";
    assertThat(peer.fetch(subscribe().asking(qos("assured", fresh.formatted(1)))).hasLocation())
        .isFalse();
    Watch fetch =
        peer.subscribe(
            subscribe().with("Expires", "0").asking(qos("assured", fresh.formatted(25))));
    phone.at(point(2, 2));
    assertThat(fetch.next().latitude()).isEqualTo(2);
  }

  @Test
  void aMaximumRateHoldsNewsUntilAnAnswerLiftsIt() {
    peer.answerAutomatically(false);
    Watch watch = peer.subscribe(subscribe().with("Event", "presence;min-interval=500"));
    Message first = watch.next();
    assertThat(first.state()).endsWith(";min-interval=500");
    assertThat(first.header("Event")).isEqualTo("presence");
    phone.at(point(1, 1));
    phone.at(point(2, 2));
    peer.answer(first, 200, "Event: presence;max-rate=2.5");
    Message latest = watch.next();
    assertThat(latest.latitude()).isEqualTo(2);
    assertThat(latest.state()).endsWith(";max-rate=2.5").doesNotContain("min-interval");
  }

  @Test
  void aMinimumRateSendsWithoutNewsInEachSpelling() {
    Stream.of("max-interval=1", "min-rate=5", "adaptive-min-rate=5")
        .forEach(
            rate -> {
              Watch watch = peer.subscribe(subscribe().with("Event", "presence;" + rate)).started();
              Message periodic = watch.next();
              assertThat(periodic.reason()).isEqualTo("periodic");
              assertThat(periodic.state()).endsWith(";" + rate);
              peer.ok(watch.refresh().with("Expires", "0"));
            });
  }

  /** RFC 6447 Figure 9: a high minimum rate hurries the first location, and a refresh lowers it. */
  @Test
  void aRefreshCalmsAHurriedStart() {
    Request hurried = subscribe().with("Event", "presence;min-rate=5;max-rate=10");
    Watch watch = peer.subscribe(hurried.asking(triggers(Xml.moved(300))));
    assertThat(watch.next().hasLocation()).isFalse();
    phone.at(circle(1, 1, 900));
    assertThat(until(watch, Message::hasLocation).state()).endsWith(";max-rate=10;min-rate=5");
    phone.at(circle(1.001, 1, 20));
    assertThat(until(watch, notify -> notify.latitude() == 1.001).reason()).isEqualTo("periodic");

    peer.ok(watch.refresh().with("Event", "presence;min-rate=0.001;max-rate=5"));
    Message calm = until(watch, notify -> notify.reason().contains("subscribe"));
    assertThat(calm.state()).endsWith(";max-rate=5;min-rate=0.001");
    phone.at(circle(1.002, 1, 20));
    phone.at(circle(2, 2, 20));
    assertThat(watch.next().latitude()).isEqualTo(2);
  }

  /** Draft 06 Figure 7: the same in intervals, lengthened in the 200 to a NOTIFY. */
  @Test
  void anAnswerCalmsAHurriedStart() {
    peer.answerAutomatically(false);
    Request hurried = subscribe().with("Event", "presence;max-interval=1");
    Watch watch = peer.subscribe(hurried.asking(triggers(Xml.moved(300))));
    Message empty = watch.next();
    assertThat(empty.hasLocation()).isFalse();
    assertThat(empty.state()).endsWith(";max-interval=1");
    phone.at(circle(1, 1, 900));
    peer.answer(empty, 200, "Event: presence;max-interval=300");
    Message located = watch.next();
    assertThat(located.latitude()).isEqualTo(1);
    assertThat(located.state()).endsWith(";max-interval=300");
    peer.answer(located, 200);
  }

  private static Message until(Watch watch, Predicate<Message> wanted) {
    return Stream.generate(watch::next).limit(50).filter(wanted).findFirst().orElseThrow();
  }

  @Test
  void aHeldTagOrAStarSuppresses() {
    phone.at(point(1, 1));
    String tag = peer.fetch(subscribe()).header("SIP-ETag");
    Watch watch = peer.subscribe(subscribe().with("Suppress-If-Match", tag));
    Message bodiless = watch.next();
    assertThat(bodiless.body()).isEmpty();
    assertThat(bodiless.header("Content-Type")).isNull();
    assertThat(bodiless.header("SIP-ETag")).isEqualTo(tag);

    Message unchanged = peer.send(watch.refresh().with("Suppress-If-Match", tag));
    assertThat(unchanged.startLine()).isEqualTo("SIP/2.0 204 No Notification");
    assertThat(unchanged.header("Expires")).isEqualTo("600");
    assertThat(peer.send(watch.refresh().with("Suppress-If-Match", "*")).status()).isEqualTo(204);
    phone.at(point(2, 2));
    peer.ok(watch.refresh().with("Suppress-If-Match", tag));
    Message resumed = watch.next();
    assertThat(resumed.reason()).isEqualTo("subscribe");
    assertThat(resumed.latitude()).isEqualTo(2);
  }

  @Test
  void priorityIsEchoedAndAFullTargetSaysWhenToRetry() {
    for (String priority : List.of("emergency", "urgent", "normal")) {
      Watch watch = peer.subscribe(subscribe().with("Priority", priority));
      assertThat(watch.next().header("Priority")).isEqualTo(priority);
    }
    Message full = peer.send(subscribe());
    assertRefused(full, 503, "limit of 3");
    assertThat(full.startLine()).endsWith("503 Maximum number of subscriptions exceeded");
    assertThat(full.header("Retry-After")).isEqualTo("60");
  }

  @Test
  void referencedObjectsGoOnlyToUnrestrictedWatchersWhoAcceptThem() {
    Http.putRules(alice, Xml.allow(BOB), Xml.allow(CAROL, Xml.within(2_000)));
    String plan = "\u00ff\u00d8\r\n\r\n\0floor plan";
    String pidf =
        Xml.pidf(point(1, 1), "<m:map xmlns:m='urn:example:map'>cid:plan%40home</m:map>", "");
    String body =
        "--b\r\nContent-Type: image/jpeg\r\nContent-ID: <plan@home>\r\n\r\n"
            + plan
            + "\r\n--b\r\nContent-Type: text/plain\r\nContent-ID: <diary@home>\r\n\r\nsecret diary"
            + ("\r\n--b\r\nContent-Type: application/pidf+xml\r\n\r\n" + pidf + "\r\n--b--\r\n");
    peer.ok(Request.publish(alice).body("multipart/related;boundary=b", body.getBytes(ISO_8859_1)));

    String both = "application/pidf+xml, multipart/related";
    Message related = peer.fetch(subscribe().with("Accept", both));
    assertThat(related.header("Content-Type"))
        .startsWith("multipart/related;")
        .contains("pidf+xml");
    assertThat(new String(related.body(), ISO_8859_1))
        .containsSubsequence(
            "cid:plan%40home", "Content-ID: <plan@home>", "\r\n\r\n" + plan + "\r\n--")
        .doesNotContain("diary");
    for (Request other :
        List.of(subscribe(), Request.subscribe(alice, CAROL).with("Accept", both))) {
      Message alone = peer.fetch(other);
      assertThat(alone.header("Content-Type")).isEqualTo("application/pidf+xml");
      assertThat(alone.text()).doesNotContain("floor plan");
    }
  }
}
