package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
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

/**
 * What an S-CSCF sends over ISC, to a node under another name that is no Home Subscription Agent.
 */
class BehindTheCoreIT extends OnTheWire {
  private static final String CHARGING = "icid-value=\"a;b\";orig-ioi=example.com";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "locsip.roles=ls,rls",
        "locsip.charging.ioi=ls.example.com",
        "locsip.hsa.barred=" + BOB,
        "locsip.sip.advertised.host=ls.example.com",
        "locsip.sip.advertised.port=5999");
  }

  @BeforeEach
  void rules() {
    allowBob();
  }

  @Test
  void peersAreToldTheAdvertisedAddress() {
    Watch watch = peer.subscribe(subscribe().with("Route", "<sip:ls.example.com:5999;lr>"));
    Message notify = watch.next();
    assertThat(watch.accepted().header("Contact")).isEqualTo("<sip:ls.example.com:5999>");
    assertThat(notify.header("Contact")).isEqualTo("<sip:ls.example.com:5999>");
    assertThat(notify.header("Via")).startsWith("SIP/2.0/UDP ls.example.com:5999;");
    peer.ok(watch.refresh());
  }

  @Test
  void withoutTheAgentNothingIsCheckedOrSentOn() throws IOException {
    try (Peer next = Peer.udp()) {
      String route = "<sip:ls.example.com;lr;orig>, <sip:odi_1@" + next.hostPort() + ";lr>";
      peer.fetch(
          subscribe().with("Route", route).with("P-Served-User", "<" + BOB + ">;sescase=orig"));
      next.fetch(subscribe());
      assertThat(next.requestCount()).isEqualTo(1);
    }
  }

  @Test
  void everyAnswerEchoesTheChargingVectorWithOurIoi() {
    Request[] requests = {
      subscribe(),
      Request.subscribe(alice, CAROL),
      Request.publish(alice, Xml.pidf(Xml.point(1, 2))),
      new Request("OPTIONS", "sip:ls.example.com", "sip:scscf.example.com")
    };
    for (Request request : requests) {
      assertThat(peer.send(request.with("P-Charging-Vector", CHARGING)).header("P-Charging-Vector"))
          .isEqualTo(CHARGING + ";term-ioi=ls.example.com");
    }
  }

  @Test
  void eitherAssertedIdentityMayMatch() {
    Http.putRules(alice, Xml.allow("tel:+15550100"));
    peer.fetch(
        subscribe().with("P-Asserted-Identity", "\"B, o\" <" + BOB + ">, <tel:+1-555-0100>"));
  }

  @Test
  void aProbeNeedsNoIdentityAndNoHops() {
    Request probe = new Request("OPTIONS", "sip:ls.example.com", "sip:scscf.example.com");
    Message answer = peer.ok(probe.without("P-Asserted-Identity").with("Max-Forwards", "0"));
    assertThat(answer.header("Allow")).contains("SUBSCRIBE", "NOTIFY", "PUBLISH");
  }

  @ParameterizedTest
  @ValueSource(strings = {"application/3gpp-ims+xml", "message/sip", "multipart/mixed;boundary=b"})
  void aThirdPartyRegisterIsAcknowledgedWhateverItCarries(String type) {
    for (String expires : new String[] {"600000", "0"}) {
      Request register =
          new Request("REGISTER", "sip:ls.example.com", "sip:scscf.example.com")
              .with("To", "<" + alice + ">")
              .with("Expires", expires)
              .body(type, "REGISTER sip:example.com SIP/2.0\r\n\r\n");
      assertThat(peer.ok(register).header("Expires")).isEqualTo(expires);
    }
  }

  @Test
  void aSubscriptionThatNeedsTlsIsRefusedWhileTlsIsOff() {
    String tls = "<sip:" + peer.hostPort() + ";transport=tls;lr>";
    assertRefused(peer.send(subscribe().with("Record-Route", tls)), 400, "needs TLS");
    assertRefused(peer.send(subscribe().with("Contact", tls)), 400, "needs TLS");
    Watch watch = peer.subscribe(subscribe());
    assertRefused(peer.send(watch.refresh().with("Contact", tls)), 400, "needs TLS");
    peer.fetch(
        subscribe().with("Contact", tls).with("Record-Route", "<sip:" + peer.hostPort() + ";lr>"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<tel:+15550100>",
        "<sip:a.invalid;lr",
        "<sip:a.invalid;lr>,,",
        "<sip:a.invalid>, <"
      })
  void aMalformedRouteIsNamed(String route) {
    assertRefused(peer.send(subscribe().with("Route", route)), 400, "Route");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Event", "Subscription-State"})
  void aMalformedNotifyIsNamed(String missing) {
    Request notify =
        new Request("NOTIFY", "sip:ls.example.com", alice)
            .with("To", "<" + BOB + ">;tag=1")
            .with("Event", "presence")
            .with("Subscription-State", "active");
    assertRefused(peer.send(notify.without(missing)), 400, "no " + missing);
  }
}
