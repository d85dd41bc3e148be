package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.ExtendWith;
import org.locsip.it.harness.Agent;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** SIP on ::1. HTTP stays where the managed server bound it, so the XDMS is named outright. */
@EnabledIf(value = "hasIpv6", disabledReason = "this machine has no ::1")
@ExtendWith(ArquillianExtension.class)
class Ipv6IT {
  private static final String ALICE = "sip:alice-on-ipv6@example.com";
  private static final String BOB = "sip:bob@example.com";
  private static final String OWN = "sip:[::1]:" + WildFly.SIP_PORT;

  static boolean hasIpv6() throws IOException {
    return NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null;
  }

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "config_ordinal=500", "locsip.bind=::1", "locsip.xcap.root=" + Http.XCAP_ROOT);
  }

  @Test
  void aWatcherIsNotified() throws IOException {
    Http.putRules(ALICE, Xml.allow(BOB));
    try (Agent agent = Agent.at("::1", WildFly.SIP_PORT)) {
      assertThat(agent.send(Request.publish(ALICE, Xml.pidf(point(1, 2)))).status()).isEqualTo(200);
      assertThat(agent.send(Request.subscribe(ALICE, BOB)).header("Contact"))
          .isEqualTo("<" + OWN + ">");
      Message notify = agent.read();
      assertThat(notify.header("Via")).startsWith("SIP/2.0/UDP [::1]:" + WildFly.SIP_PORT);
      assertThat(notify.latitude()).isEqualTo(1);
    }
  }

  @Test
  void theAgentKnowsItsOwnRouteAndForwardsOverTcp() throws IOException {
    try (Agent agent = Agent.at("::1", WildFly.SIP_PORT);
        Peer next = Peer.udpAt("::1").listeningOnTcp()) {
      String onward =
          "<sip:odi@[::1]" + next.hostPort().replaceAll(".*:", ":") + ";transport=tcp;lr>";
      Request request =
          Request.subscribe(ALICE, BOB).with("Route", "<" + OWN + ";lr;orig>," + onward);
      assertThat(agent.send(request).status()).isEqualTo(200);
      Message copy = next.request(request.header("Call-ID"));
      assertThat(copy.transport()).isEqualTo("TCP");
      assertThat(copy.header("Route")).isEqualTo(onward);
      assertThat(copy.header("Record-Route")).startsWith("<" + OWN + ";transport=tcp;lr;");
    }
  }
}
