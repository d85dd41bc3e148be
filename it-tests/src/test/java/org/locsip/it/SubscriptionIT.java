package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.point;

import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Instant;
import java.util.List;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** The lives of subscriptions (RFC 6665) and publications (RFC 3903), with default settings. */
class SubscriptionIT extends OnTheWire {

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @BeforeEach
  void rules() {
    allowBob();
  }

  @ParameterizedTest
  @ValueSource(strings = {"ready", "live"})
  void theServerSaysThatItIsUp(String probe) {
    URI route = URI.create(Http.BASE + "/health/" + probe);
    assertThat(Http.send(HttpRequest.newBuilder(route)).statusCode()).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UDP", "TCP"})
  void subscribeNotifyRefreshUnsubscribe(String transport) throws Exception {
    try (Peer watcher = transport.equals("UDP") ? Peer.udp() : Peer.tcp()) {
      Watch watch = watcher.subscribe(subscribe().without("Expires"));
      assertThat(watch.accepted().header("Expires")).isEqualTo("3600");
      Message first = watch.next();
      assertThat(first.transport()).isEqualTo(transport);
      assertThat(first.state()).startsWith("active;expires=");
      assertThat(first.header("Content-Type")).isEqualTo("application/pidf+xml");
      assertThat(first.header("From")).isEqualTo(watch.accepted().header("To"));
      assertThat(first.hasLocation()).isFalse();

      phone.at(circle(48.2, 16.37, 25));
      Message update = watch.next();
      assertThat(update.latitude()).isEqualTo(48.2);
      assertThat(update.text()).contains("entity=\"" + alice + "\"", "timestamp>");
      assertThat(update.header("CSeq")).isEqualTo("2 NOTIFY");
      assertThat(update.header("SIP-ETag")).isNotEqualTo(first.header("SIP-ETag"));

      assertThat(watcher.ok(watch.refresh().with("Expires", "999999")).header("Expires"))
          .isEqualTo("86400");
      assertThat(watch.next().header("SIP-ETag")).isEqualTo(update.header("SIP-ETag"));

      watcher.ok(watch.refresh().with("Expires", "0"));
      assertThat(watch.next().state()).isEqualTo("terminated;reason=timeout");
      assertRefused(watcher.send(watch.refresh()), 481, "no such subscription");
    }
  }

  @Test
  void aFetchGetsOneNotifyAndLeavesNoDialog() {
    phone.at(point(48.2, 16.37));
    Watch fetch = peer.subscribe(subscribe().with("Expires", "0").with("Event", "presence;id=7"));
    Message only = fetch.next();
    assertThat(only.state()).isEqualTo("terminated;reason=timeout");
    assertThat(only.header("Event")).isEqualTo("presence;id=7");
    assertThat(only.longitude()).isEqualTo(16.37);
    assertRefused(peer.send(fetch.refresh()), 481, "no such subscription");
  }

  @Test
  void publicationsAndSubscriptionsExpire() {
    peer.ok(Request.publish(alice, Xml.pidf(point(1, 2))).with("Expires", "5"));
    Watch watch = peer.subscribe(subscribe().with("Expires", "8"));
    assertThat(watch.next().hasLocation()).isTrue();
    assertThat(watch.next().hasLocation()).isFalse();
    assertThat(watch.next().state()).isEqualTo("terminated;reason=timeout");
  }

  @Test
  void aPublicationIsRefreshedModifiedAndRemovedByItsTag() {
    Watch watch = peer.subscribe(subscribe()).started();
    String first = peer.ok(Request.publish(alice, Xml.pidf(point(1, 2)))).header("SIP-ETag");
    assertThat(watch.next().latitude()).isEqualTo(1);

    String second = peer.ok(Request.publish(alice).with("SIP-If-Match", first)).header("SIP-ETag");
    Request modify = Request.publish(alice, Xml.pidf(point(3, 4)));
    assertRefused(peer.send(modify.with("SIP-If-Match", first)), 412, "SIP-If-Match");
    assertThat(watch.drain()).isEmpty();

    String third = peer.ok(modify.with("SIP-If-Match", second)).header("SIP-ETag");
    assertThat(watch.next().latitude()).isEqualTo(3);

    Message removed =
        peer.ok(Request.publish(alice).with("SIP-If-Match", third).with("Expires", "0"));
    assertThat(removed.header("Expires")).isEqualTo("0");
    assertThat(watch.next().hasLocation()).isFalse();
  }

  @Test
  void anOlderOrImpossibleFixLeavesTheEarlierOne() {
    Instant noon = Instant.parse("2024-05-01T12:00:00Z");
    phone.publish(Xml.pidf(point(1, 2), noon));
    phone.publish(Xml.pidf(point(3, 4), noon.minusSeconds(60)));
    assertRefused(peer.send(Request.publish(alice, Xml.pidf(point(95, 0)))), 400, "latitude");
    assertRefused(
        peer.send(Request.publish(alice, "<!DOCTYPE presence>" + Xml.pidf(point(5, 6)))),
        400,
        "DOCTYPE");
    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(1);
  }

  @Test
  void notifiesFollowTheRecordedRoute() throws Exception {
    try (Peer proxy = Peer.udp()) {
      String route = "<sip:" + proxy.hostPort() + ";lr;x=1>, <sip:edge.example.com;lr>";
      Watch watch = peer.subscribe(subscribe().with("Record-Route", route));
      assertThat(watch.accepted().header("Record-Route")).isEqualToIgnoringWhitespace(route);
      Message notify = proxy.request(watch.callId());
      assertThat(notify.startLine())
          .isEqualTo("NOTIFY sip:watcher@" + peer.hostPort() + " SIP/2.0");
      assertThat(notify.header("Route")).isEqualToIgnoringWhitespace(route);
      assertThat(peer.requestCount()).isZero();
    }
  }

  @Test
  void aStrictRouterIsPutInTheRequestUri() throws Exception {
    try (Peer proxy = Peer.udp()) {
      Watch watch =
          peer.subscribe(subscribe().with("Record-Route", "<sip:" + proxy.hostPort() + ">"));
      Message notify = proxy.request(watch.callId());
      assertThat(notify.startLine()).isEqualTo("NOTIFY sip:" + proxy.hostPort() + " SIP/2.0");
      assertThat(notify.header("Route")).isEqualTo(peer.contact());
    }
  }

  @Test
  void onlyTheWatcherCanMoveItsContactAndOnlyInOrder() throws Exception {
    try (Peer elsewhere = Peer.udp()) {
      Watch watch = peer.subscribe(subscribe()).started();
      Request stolen = watch.refresh().with("P-Asserted-Identity", "<" + CAROL + ">");
      assertRefused(elsewhere.send(stolen), 403, "another watcher");
      assertRefused(elsewhere.send(watch.refresh().with("CSeq", "1 SUBSCRIBE")), 500, "CSeq");
      assertThat(elsewhere.requestCount()).isZero();

      elsewhere.ok(watch.refresh());
      assertThat(elsewhere.request(watch.callId()).reason()).isEqualTo("subscribe");
    }
  }

  @Test
  void a481EndsTheSubscriptionAndA503IsTriedAgain() {
    peer.answerAutomatically(false);
    Watch watch = peer.subscribe(subscribe());
    peer.answer(watch.next(), 503, "Retry-After: 1 (busy)");
    Message again = watch.next();
    assertThat(again.header("CSeq")).isEqualTo("2 NOTIFY");
    peer.answer(again, 481);
    // A refresh may overtake that answer.
    assertRefused(
        peer.sendWhile(watch::refresh, answer -> answer.status() == 200),
        481,
        "no such subscription");
  }

  @Test
  void aQuickEnterAndExitAreBothToldToASlowWatcher() {
    phone.at(point(0, 0));
    peer.answerAutomatically(false);
    Watch watch =
        peer.subscribe(subscribe().asking(Xml.triggers(Xml.enterOrExit(circle(1, 1, 500)))));
    Message first = watch.next();
    phone.at(point(1, 1));
    phone.at(point(2, 2));
    assertThat(peer.requestCount()).isEqualTo(1);

    peer.answerAutomatically(true);
    peer.answer(first, 200);
    assertThat(watch.drain()).extracting(Message::latitude).isEqualTo(List.of(1.0, 2.0));
  }

  @Test
  void aLargeNotifyTriesTcpAndRemembersARefusal() throws Exception {
    phone.at(circle(1, 2, 3) + Xml.civic("<LOC>" + "far ".repeat(300) + "</LOC>"));
    try (Peer both = Peer.udp().listeningOnTcp()) {
      assertThat(both.fetch(subscribe()).transport()).isEqualTo("TCP");
    }
    assertThat(peer.fetch(subscribe()).transport()).isEqualTo("UDP");
    peer.listeningOnTcp();
    assertThat(peer.fetch(subscribe()).transport()).isEqualTo("UDP");
  }
}
