package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** Originating requests. One peer plays the S-CSCF before the agent, and another the one after. */
class HomeSubscriptionAgentIT extends OnTheWire {
  private static final String OWN = "sip:127.0.0.1:" + WildFly.SIP_PORT;
  private static final String BARRED = "sip:mallory@example.com";

  private final String watcher = newUser();
  private final Peer next = Peer.udp();
  private final String odi = "<sip:odi_A%2fb@" + next.hostPort() + ";LR;Vendor=X>;y=\"1, 2\"";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "locsip.local.domains=example.com",
        "locsip.hsa.barred=" + BARRED,
        "locsip.limit.user.subscriptions=1");
  }

  @BeforeEach
  void rules() {
    next.answerAutomatically(false);
    Http.putRules(alice, Xml.allow(watcher));
  }

  @AfterEach
  void closeNext() throws IOException {
    next.close();
  }

  @Test
  void aRequestGoesOnWithItsFeatureTagAndTheSecondRouteUntouched() {
    Request request =
        routed()
            .without("Accept-Contact")
            .with("Contact", peer.contact() + ";+g.oma.locsip")
            .with("P-Charging-Vector", "icid-value=7")
            .body("application/x-unknown", "Zürich\r\n\r\n");
    byte[] bytes = peer.encode(request);
    peer.write(bytes);
    peer.write(bytes);
    Message copy = next.request(request.header("Call-ID"));
    assertThat(copy.startLine()).isEqualTo("SUBSCRIBE " + alice + " SIP/2.0");
    assertThat(copy.header("Route")).isEqualTo(odi);
    assertThat(copy.header("Accept-Contact")).isEqualTo("*;+g.oma.locsip");
    assertThat(copy.header("Max-Forwards")).isEqualTo("69");
    assertThat(copy.header("Record-Route")).matches("<" + OWN + ";lr;hsa=\\w+>");
    assertThat(copy.header("P-Asserted-Identity")).isEqualTo("<" + watcher + ">");
    assertThat(copy.header("P-Charging-Vector")).isEqualTo("icid-value=7");
    assertThat(copy.text()).isEqualTo("Zürich\r\n\r\n");

    Message answer = answer(request, copy, 200, "Expires: 600", "X-Far: end");
    assertThat(answer.header("Via")).contains(peer.hostPort()).doesNotContain(",");
    assertThat(answer.header("X-Far")).isEqualTo("end");
    peer.write(bytes);
    assertThat(peer.response(request).head()).isEqualTo(answer.head());
    assertThat(next.requestCount()).isEqualTo(1);
  }

  @Test
  void betweenTwoTransportsEachSideGetsItsOwnRecordRoute() throws IOException {
    try (Peer stream = Peer.tcp()) {
      Request request = routed();
      stream.write(stream.encode(request));
      Message copy = next.request(request.header("Call-ID"));
      assertThat(copy.header("Record-Route"))
          .matches("<%1$s;lr;hsa=\\w+>,<%1$s;transport=tcp;lr;hsa=\\w+>".formatted(OWN));
      next.answer(copy, 404);
      assertThat(stream.response(request).status()).isEqualTo(404);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"unsubscribe", "final NOTIFY", "refused NOTIFY", "refused refresh"})
  void aForwardedSubscriptionHoldsItsPlaceUntilItEnds(String end) {
    Request first = routed();
    Message copy = pass(first);
    answer(first, copy, 200, "Expires: 600");
    assertThat(next.send(notifying(first, copy, "active")).status()).isEqualTo(200);
    assertThat(peer.request(first.header("Call-ID")).header("Route")).isNull();
    Message full = peer.send(routed());
    assertRefused(full, 486, "limit of 1 subscriptions");
    assertThat(full.header("Retry-After")).isNotNull();

    Request refresh = refresh(first, copy.header("Record-Route"));
    switch (end) {
      case "unsubscribe" -> answer(refresh, pass(refresh.with("Expires", "0")), 200, "Expires: 0");
      case "refused refresh" -> answer(refresh, pass(refresh), 481);
      case "final NOTIFY" -> next.ok(notifying(first, copy, "terminated;reason=rejected"));
      default -> {
        peer.answerAutomatically(false);
        Request notify = notifying(first, copy, "active");
        next.write(next.encode(notify));
        peer.answer(peer.request(first.header("Call-ID")), 481);
        assertThat(next.response(notify).status()).isEqualTo(481);
      }
    }
    assertThat(pass(routed()).header("Route")).isEqualTo(odi);
  }

  @Test
  void aFailureHoldsNoPlace() {
    Request request = routed();
    Message answer = answer(request, pass(request), 503, "Retry-After: 9");
    assertThat(answer.status()).isEqualTo(500);
    assertThat(answer.header("Retry-After")).isEqualTo("9");
    String dead = "<sip:127.0.0.1:" + Ports.free() + ";lr;transport=tcp>";
    assertRefused(peer.send(originating().with("Route", dead)), 502, "cannot be reached");
    assertRefused(peer.send(originating().with("Route", dead.replace("tcp", "sctp"))), 400, "SCTP");
    assertRefused(peer.send(routed().with("Max-Forwards", "0")), 483, "Max-Forwards");
    assertRefused(peer.send(routed().with("Proxy-Require", "x")), 420, "not supported: x");
    assertRefused(peer.send(routed().without("Accept-Contact")), 403, "feature tag");
    peer.subscribe(originating());
    assertThat(next.requestCount()).isEqualTo(1);
  }

  @Test
  void onlyItsOwnDialogsAreForwardedAndOnlyForATrustedPeer() throws IOException {
    Request first = routed();
    String route = pass(first).header("Record-Route");
    List<Request> strays =
        List.of(
            refresh(first, route).with("Call-ID", "another"),
            refresh(first, route).with("From", "<" + watcher + ">;tag=another"),
            refresh(first, route.replaceAll("hsa=\\w+", "hsa=00")),
            refresh(first, "<" + OWN + ";lr;orig>"));
    strays.forEach(stray -> assertRefused(peer.send(stray), 481, "no such"));
    try (Peer outsider = Peer.udpAt("127.0.0.2")) {
      assertRefused(outsider.send(refresh(first, route)), 401, "LOCSIP_TRUSTED_PEERS");
      assertRefused(outsider.send(routed()), 401, "LOCSIP_TRUSTED_PEERS");
    }
    pass(refresh(first, route));
    assertThat(next.requestCount()).isEqualTo(2);
  }

  @Test
  void withNoRouteLeftItIsServedHereAndStillCounted() {
    peer.fetch(originating());
    Watch watch = peer.subscribe(originating()).started();
    assertRefused(peer.send(originating()), 486, "limit of 1");
    peer.ok(watch.refresh().with("Expires", "0"));

    watch = peer.subscribe(originating()).started();
    Http.putRules(alice, Xml.allow(BOB));
    assertThat(watch.next().state()).contains("rejected");
    assertThat(pass(routed()).header("Route")).isEqualTo(odi);
  }

  @Test
  void aDirectClientAndATerminatingRequestMeetNoLimit() {
    for (int i = 0; i < 2; i++) {
      peer.subscribe(Request.subscribe(alice, watcher));
      peer.subscribe(routed().with("P-Served-User", "<" + alice + ">;sescase=term"));
    }
    assertThat(next.requestCount()).isZero();
  }

  @Test
  void anEmergencyPassesTheBarAndTheLimit() {
    Request barred =
        Request.subscribe(alice, BARRED).with("Route", "<" + OWN + ";lr;orig>, " + odi);
    assertRefused(peer.send(barred), 403, BARRED + " may not use");
    pass(barred.with("Priority", "emergency"));
    peer.subscribe(originating());
    assertThat(pass(routed().with("Priority", "emergency")).header("Priority"))
        .isEqualTo("emergency");
  }

  @Test
  void aSilentNextHopGives504AndHoldsNoPlace() {
    assertRefused(peer.send(routed()), 504, "did not answer");
    peer.subscribe(originating());
  }

  @Test
  @SuppressWarnings("try") // The servers are reached by their port.
  void forwardingOutlivesARestartAndARefreshCountsAgain(@TempDir Path data) throws Exception {
    int port = Ports.free();
    List<String> settings =
        List.of(
            "locsip.data=" + data, "locsip.sip.port=" + port, "locsip.limit.user.subscriptions=1");
    try (Peer core = Peer.udpTo(port);
        Peer far = Peer.udpTo(port)) {
      far.answerAutomatically(false);
      String route = "<sip:127.0.0.1:%d;lr>, <sip:%s;lr>".formatted(port, far.hostPort());
      Request first = originating().with("Route", route);
      Message copy;
      try (OtherServer before = new OtherServer(settings)) {
        copy = passAndAccept(core, far, first);
      }
      try (OtherServer after = new OtherServer(settings)) {
        String back = copy.header("Record-Route") + ", <sip:" + far.hostPort() + ";lr>";
        passAndAccept(core, far, refresh(first, back));
        assertRefused(core.send(originating().with("Route", route)), 486, "limit of 1");
      }
    }
  }

  @Test
  @SuppressWarnings("try") // The servers are reached by their port.
  void aSubscriptionThatIsServedHereStillCountsAfterARestart(@TempDir Path data) throws Exception {
    int port = Ports.free();
    List<String> settings =
        List.of(
            "locsip.data=" + data,
            "locsip.sip.port=" + port,
            "locsip.limit.user.subscriptions=1",
            "locsip.policy.default=allow");
    try (Peer core = Peer.udpTo(port)) {
      Watch watch;
      try (OtherServer before = new OtherServer(settings)) {
        watch = core.subscribe(originating().without("Route")).started();
      }
      try (OtherServer after = new OtherServer(settings)) {
        Message refused =
            core.sendWhile(
                () -> originating().without("Route").with("Expires", "0"),
                it -> it.status() == 200);
        assertRefused(refused, 486, "limit of 1");
        core.ok(watch.refresh().with("Expires", "0"));
        core.subscribe(originating().without("Route"));
      }
    }
  }

  private static Message passAndAccept(Peer core, Peer far, Request request) {
    core.write(core.encode(request));
    Message copy = far.request(request.header("Call-ID"));
    far.answer(tagged(copy), 200, "Expires: 600");
    assertThat(core.response(request).status()).isEqualTo(200);
    return copy;
  }

  private Request originating() {
    return Request.subscribe(alice, watcher)
        .with("Route", "<" + OWN + ";lr>")
        .with("P-Served-User", "<" + watcher + ">;sescase=orig;regstate=reg");
  }

  private Request routed() {
    return originating().with("Route", "<" + OWN + ";lr>, " + odi);
  }

  private Request refresh(Request first, String route) {
    return Request.subscribe("sip:" + next.hostPort(), watcher)
        .with("From", first.header("From"))
        .with("To", first.header("To") + ";tag=far")
        .with("Call-ID", first.header("Call-ID"))
        .with("CSeq", "2 SUBSCRIBE")
        .with("Route", route);
  }

  private Request notifying(Request first, Message copy, String state) {
    return new Request("NOTIFY", "sip:" + peer.hostPort(), alice)
        .with("From", first.header("To") + ";tag=far")
        .with("To", first.header("From"))
        .with("Call-ID", first.header("Call-ID"))
        .with("Route", copy.header("Record-Route"))
        .with("Event", "presence")
        .with("Subscription-State", state);
  }

  /** The copy that reaches the next hop. */
  private Message pass(Request request) {
    peer.write(peer.encode(request));
    return next.request(request.header("Call-ID"));
  }

  /** Answers at the next hop, and returns what comes back to the first. */
  private Message answer(Request request, Message copy, int status, String... headers) {
    next.answer(tagged(copy), status, headers);
    return peer.response(request);
  }

  private static Message tagged(Message copy) {
    List<String> head =
        copy.head().stream()
            .map(line -> line.matches("To: [^;]*") ? line + ";tag=far" : line)
            .toList();
    return new Message(copy.transport(), head, copy.body());
  }
}
