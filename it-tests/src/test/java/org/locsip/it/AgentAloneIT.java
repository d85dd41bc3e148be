package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.WildFly;

/** A node that is only a Home Subscription Agent, for listed users. */
class AgentAloneIT extends OnTheWire {
  private static final Peer CORE = Peer.udp();

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        "locsip.roles=hsa",
        "locsip.core.route=sip:" + CORE.hostPort(),
        "locsip.sip.aliases=hsa.example.com",
        "locsip.hsa.users=Fleet.example.com,tel:+1-555-0100",
        "locsip.hsa.barred=sip:mallory@fleet.example.com",
        "locsip.limit.user.rate=1");
  }

  @AfterAll
  static void closeCore() throws IOException {
    CORE.close();
  }

  @Test
  void withNoRouteLeftARequestGoesToTheCoreAtTheUsersRate() {
    Request request = from("<sip:erin@fleet.example.com>");
    peer.ok(request);
    Message copy = CORE.request(request.header("Call-ID"));
    assertThat(copy.header("Route")).isEqualTo("<sip:" + CORE.hostPort() + ";lr>");
    assertRefused(peer.send(from("<sip:erin@FLEET.example.com;x=1>")), 486, "a minute");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "<sip:a@fleet.example.com> | | 200",
        "<sip:b@example.com>, <tel:+15550100> | <sip:b@example.com> | 200",
        "<sip:c@example.com> | <sip:c@fleet.example.com> | 200",
        "<sip:d@fleet.example.com> | <sip:d@example.com> | 403",
        "<sip:e@example.com> | | 403",
        "<sip:+15550101@fleet.example.com;user=phone> | | 200",
        "<tel:+15550102> | <sip:+15550102@fleet.example.com;user=phone> | 200",
        "<tel:+15550103> | | 403",
        "<sip:mallory@fleet.example.com>, <tel:+15550100> | <tel:+15550100> | 403",
        " | | 403",
        "<sip:f@fleet.example.com> | <mailto:f@example.com> | 400"
      })
  void theServedUserMustBeListedAndNotBarred(String asserted, String served, int status) {
    Request request = from(asserted).with("P-Served-User", served).with("Privacy", "id");
    assertThat(peer.send(request).status()).isEqualTo(status);
  }

  private Request from(String asserted) {
    return subscribe()
        .with("P-Asserted-Identity", asserted)
        .with("Route", "<sip:hsa.example.com;lr;orig>");
  }
}
