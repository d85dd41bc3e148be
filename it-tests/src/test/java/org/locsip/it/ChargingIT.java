package org.locsip.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.enablers.diameter.Wire;
import org.locsip.it.harness.AlertRules;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Tshark;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/**
 * What the deployed server tells a charging function, which is down when it starts, and asks an
 * online charging system.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ChargingIT extends OnTheWire {
  private static final TestPeer FUNCTION = new TestPeer();
  private static final TestPeer ONLINE = new TestPeer();

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    FUNCTION.close();
    return WildFly.ear(
        "locsip.diameter.host=ls.ims.example.com",
        "locsip.charging.ioi=ls.example.com",
        "locsip.credit.peers=" + ONLINE.hostAndPort(),
        "locsip.charging.peers=" + FUNCTION.hostAndPort());
  }

  @AfterAll
  static void closePeers() {
    ONLINE.close();
    FUNCTION.close();
  }

  @Test
  void theAlertRulesNameMetricsThatExist() throws Exception {
    AlertRules.assertMetricsExist("locsip-charging", WildFly.HTTP_PORT);
  }

  @Test
  @Order(1)
  void eachEventOfASubscriptionArrivesOnceTheFunctionIsUp(@TempDir Path scratch) throws Exception {
    ONLINE.awaitOpen();
    assertThat(peer.send(subscribe()).status()).isEqualTo(403);
    allowBob();
    Watch watch =
        peer.subscribe(
                subscribe()
                    .with("Expires", "600")
                    .with("P-Served-User", "<tel:+15550100>;sescase=term")
                    .with("P-Charging-Vector", "icid-value=\"a1=\";orig-ioi=home.example.com"))
            .started();
    peer.ok(watch.refresh().with("Expires", "300"));
    assertThat(watch.next().header("P-Charging-Vector"))
        .isEqualTo("icid-value=\"a1=\";orig-ioi=ls.example.com");
    phone.at(Xml.point(48.20849, 16.37208));
    assertThat(watch.next().hasLocation()).isTrue();

    FUNCTION.reopen();
    FUNCTION.awaitRequests(3);
    phone.remove();
    assertThat(watch.next().hasLocation()).isFalse();
    peer.ok(watch.refresh().with("Expires", "0"));
    List<Wire> records = FUNCTION.awaitRequests(4);

    assertThat(records)
        .map(record -> record.text(873, 876, 1249, 863))
        .containsExactly("subscription", "refresh", "delivery", "end");
    assertThat(records)
        .allSatisfy(
            record -> {
              assertThat(record.text(263)).startsWith("ls.ims.example.com;");
              assertThat(record.text(283)).isEqualTo("ims.example.com");
              assertThat(record.text(873, 876, 830)).isEqualTo(watch.callId());
              assertThat(record.text(873, 876, 831)).isEqualTo(BOB);
              assertThat(record.text(873, 876, 832)).isEqualTo(alice);
              assertThat(record.text(873, 876, 841)).isEqualTo("a1=");
              assertThat(record.text(873, 443, 444)).isEqualTo("15550100");
              assertThat(new String(record.bytes(), ISO_8859_1)).doesNotContain("48.2", "16.3");
            });
    assertThat(Tshark.decode(records, scratch))
        .containsSubsequence(
            "Command Code: Accounting (271)",
            "ApplicationId: Diameter Base Accounting (3)",
            "Accounting-Record-Type: Event Record (1)",
            "Accounting-Record-Number: 0",
            "AVP: Event-Timestamp(55)",
            "Service-Context-Id: 32260@3gpp.org",
            "AVP: Service-Information(873)",
            "AVP: IMS-Information(876)",
            "SIP-Method: SUBSCRIBE",
            "Expires: 600",
            "Role-Of-Node: TERMINATING_ROLE (1)",
            "Node-Functionality: AS (6)",
            "Calling-Party-Address: " + BOB,
            "Called-Party-Address: " + alice,
            "AVP: SIP-Response-Timestamp(835)",
            "Originating-IOI: home.example.com",
            "Terminating-IOI: ls.example.com",
            "IMS-Charging-Identifier: a1=",
            "Service-Specific-Data: subscription",
            "Cause-Code: Successful transaction (-1)",
            "Expires: 300",
            "SIP-Method: NOTIFY",
            "Cause-Code: End of SUBSCRIBE dialog (-2)");
  }

  @Test
  @Order(2)
  void withoutCreditASubscriptionEndsAndANewOneIsRefused(@TempDir Path scratch) throws Exception {
    int before = ONLINE.requests().size();
    allowBob();
    Watch watch = peer.subscribe(subscribe()).started();
    phone.at(Xml.point(48.20849, 16.37208));
    assertThat(watch.next().hasLocation()).isTrue();

    ONLINE.answer(request -> request.answer(Wire.result(4012)));
    phone.at(Xml.point(48.3, 16.4));
    Message last = watch.next();
    assertThat(last.hasLocation()).isFalse();
    assertThat(last.header("Subscription-State")).isEqualTo("terminated;reason=rejected");
    assertThat(peer.send(subscribe()).status()).isEqualTo(402);
    assertThat(peer.fetch(subscribe().with("Priority", "emergency")).hasLocation()).isTrue();

    List<Wire> debits = ONLINE.requests().stream().skip(before).toList();
    assertThat(debits).map(debit -> debit.number(456, 439)).containsExactly(1, 4, 4, 1);
    assertThat(Tshark.decode(debits, scratch))
        .containsSubsequence(
            "Command Code: Credit-Control (272)",
            "ApplicationId: Diameter Credit Control Application (4)",
            "CC-Request-Type: EVENT_REQUEST (4)",
            "CC-Request-Number: 0",
            "Requested-Action: DIRECT_DEBITING (0)",
            "Subscription-Id-Type: END_USER_SIP_URI (2)",
            "Subscription-Id-Data: " + BOB,
            "CC-Service-Specific-Units: 1",
            "Service-Identifier: 1",
            "Service-Context-Id: 32260@3gpp.org",
            "Called-Party-Address: " + alice,
            "SIP-Method: NOTIFY");

    ONLINE.close();
    assertThat(peer.send(subscribe()).status()).isEqualTo(503);
  }
}
