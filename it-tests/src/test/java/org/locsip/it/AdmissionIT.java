package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** Who is let in, and what each refusal says. */
class AdmissionIT extends OnTheWire {
  private static final String GMLC = "sip:gmlc@example.com";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.positioning.sources=" + GMLC, "locsip.local.domains=example.com");
  }

  record Fault(int status, String cause, UnaryOperator<Request> change) {
    @Override
    public String toString() {
      return status + " " + cause;
    }
  }

  static Stream<Fault> faultsInASubscribe() {
    String filter = "application/simple-filter+xml";
    return Stream.of(
        new Fault(403, "feature tag", request -> request.without("Accept-Contact")),
        new Fault(403, "feature tag", it -> it.with("Accept-Contact", "*;+g.oma.locsip=\"FALSE\"")),
        new Fault(403, "no P-Asserted-Identity", request -> request.without("P-Asserted-Identity")),
        new Fault(403, "do not admit", request -> request.with("Privacy", "header;id")),
        new Fault(
            403,
            "do not admit",
            it -> it.with("P-Asserted-Identity", "\"<" + BOB + ">\" <" + CAROL + ">")),
        new Fault(400, "P-Asserted-Identity", it -> it.with("P-Asserted-Identity", "<bob>")),
        new Fault(489, "Event", request -> request.with("Event", "dialog")),
        new Fault(489, "Event", request -> request.without("Event")),
        new Fault(406, "Accept", request -> request.with("Accept", "text/plain")),
        new Fault(406, "Accept", it -> it.with("Accept", "*/*, application/pidf+xml;q=0")),
        new Fault(420, "teleport", request -> request.with("Require", "teleport")),
        new Fault(423, "Expires", request -> request.with("Expires", "4")),
        new Fault(400, "Expires", request -> request.with("Expires", "soon")),
        new Fault(400, "max-rate", request -> request.with("Event", "presence;max-rate=0")),
        new Fault(400, "Contact", request -> request.without("Contact")),
        new Fault(400, "TLS", request -> request.with("Contact", "<sips:bob@127.0.0.1>")),
        new Fault(400, "Contact", request -> request.with("Contact", "<tel:+15550100>")),
        new Fault(400, "From", request -> request.with("From", "<" + BOB + ">")),
        new Fault(400, "From", request -> request.with("From", "<<<")),
        new Fault(400, "CSeq", request -> request.with("CSeq", "1 PUBLISH")),
        new Fault(400, "Call-ID", request -> request.without("Call-ID")),
        new Fault(400, "Content-Length", request -> request.with("Content-Length", "10")),
        new Fault(415, "text/plain", request -> request.body("text/plain", "hello")),
        new Fault(415, "br", it -> it.body(filter, "x").with("Content-Encoding", "br")),
        new Fault(400, "gzip", it -> it.body(filter, "x").with("Content-Encoding", "gzip")),
        new Fault(400, "Content-Type", it -> it.body(filter, "x").without("Content-Type")),
        new Fault(400, "multipart", it -> it.body("multipart/mixed;boundary=b", "--b\r\n\r\nx")),
        new Fault(488, "malformed XML", request -> request.body(filter, "<filter-set")),
        new Fault(488, "teleported", it -> it.asking(Xml.triggers("<lf:teleported/>"))),
        new Fault(488, "colour", it -> it.asking(Xml.qos("assured", "<colour/>"))));
  }

  @ParameterizedTest
  @MethodSource("faultsInASubscribe")
  void aRefusalNamesItsCauseAndNothingIsSent(Fault fault) {
    allowBob();
    assertRefused(peer.send(fault.change().apply(subscribe())), fault.status(), fault.cause());
    peer.fetch(subscribe());
    assertThat(peer.requestCount()).isEqualTo(1);
  }

  @Test
  void refusalsCarryTheHeadersThatTheyRequire() {
    assertThat(peer.send(subscribe().with("Expires", "1")).header("Min-Expires")).isEqualTo("5");
    assertThat(peer.send(subscribe().with("Event", "reg")).header("Allow-Events"))
        .contains("presence");
    assertThat(peer.send(subscribe().body("a/b", "c")).header("Accept")).contains("simple-filter");
    assertThat(peer.send(new Request("MESSAGE", alice, BOB)).header("Allow")).contains("PUBLISH");
  }

  @Test
  void onlyATrustedPeerIsBelieved() throws Exception {
    allowBob();
    try (Peer stranger = Peer.udpAt("127.0.0.2")) {
      assertRefused(stranger.send(subscribe()), 401, "127.0.0.2 is not in LOCSIP_TRUSTED_PEERS");
      String claim = "SIP/2.0/UDP " + stranger.hostPort() + ";received=127.0.0.1;branch=z9hG4bKa";
      Request publish = Request.publish(alice, Xml.pidf(point(1, 2))).with("Via", claim);
      assertRefused(stranger.send(publish), 401, "LOCSIP_TRUSTED_PEERS");
    }
  }

  @Test
  void anUnknownTargetLooksLikeOneThatBlocks() {
    Http.putRules(alice, Xml.block(BOB));
    phone.at(point(1, 2));
    Message blocked = peer.send(subscribe());
    Message unknown = peer.send(Request.subscribe(newUser(), BOB));
    assertRefused(blocked, 403, "do not admit");
    assertThat(unknown.startLine()).isEqualTo(blocked.startLine());
    assertThat(unknown.header("Warning")).isEqualTo(blocked.header("Warning"));
    assertThat(unknown.head()).hasSameSizeAs(blocked.head());
  }

  @Test
  void theWatcherIsEveryAssertedUriAndTheTagMayBeInContact() {
    Http.putRules(alice, Xml.allow("tel:+15550100"));
    phone.at(point(1, 2));
    String spelling = alice.replace("sip:", "pres:").replace("example", "EXAMPLE");
    Request request =
        Request.subscribe(spelling, CAROL)
            .with("P-Asserted-Identity", "\"Doe, J\" <sip:j@example.com>, tel:+1-555-0100")
            .without("Accept-Contact")
            .without("Accept")
            .with("Contact", peer.contact() + ";+g.oma.locsip");
    Message notify = peer.fetch(request);
    assertThat(notify.latitude()).isEqualTo(1);
    assertThat(notify.text()).contains("entity=\"" + spelling + "\"");
  }

  @Test
  void onlyTheTargetOrAPositioningSourceMayPublish() {
    allowBob();
    Request publish = Request.publish(alice, Xml.pidf(point(1, 2)));
    assertRefused(peer.send(publish.with("P-Asserted-Identity", "<" + BOB + ">")), 403, "publish");
    assertRefused(peer.send(publish.without("P-Asserted-Identity")), 403, "publish");
    assertThat(peer.fetch(subscribe()).hasLocation()).isFalse();
    peer.ok(publish.with("P-Asserted-Identity", "<" + GMLC + ">"));
    assertThat(peer.fetch(subscribe()).hasLocation()).isTrue();
  }

  @Test
  void aBadPublishIsRefused() {
    assertRefused(peer.send(Request.publish(alice)), 400, "needs a body");
    assertRefused(peer.send(Request.publish(alice).without("Event")), 489, "Event");
    assertRefused(peer.send(Request.publish(alice).body("text/plain", "here")), 415, "pidf");
    assertRefused(peer.send(Request.publish(alice, "<presence")), 400, "malformed XML");
    assertRefused(peer.send(Request.publish(alice).with("SIP-If-Match", "a, b")), 400, "exactly");
    assertRefused(peer.send(Request.publish("sip:a@example.org", "x")), 404, "example.org");
    assertRefused(peer.send(Request.publish("mailto:a@example.com", "x")), 416, "Request-URI");
  }

  @Test
  void probesAndThirdPartyRegistrationsGet200() {
    assertThat(peer.ok(new Request("OPTIONS", "sip:127.0.0.1", BOB)).header("Allow"))
        .contains("SUBSCRIBE");
    peer.ok(new Request("REGISTER", "sip:127.0.0.1", BOB).with("Expires", "600"));
  }
}
