package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.it.harness.XmlService;

/** A GPM in place of the Targets' rules (LOCSIP 5.9). */
class GpmIT extends OnTheWire {
  private static final int PORT = Ports.free();
  private static final String DENY = "<permissionsResult decision='DENY'/>";
  private static final String ROUGHLY =
      "<transformations>" + Xml.within(5000) + "</transformations>";

  @AutoClose private final XmlService gpm = new XmlService(PORT);

  /** Open by default, so that a failure which fell back on the default would show. */
  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.gpm.url=http://127.0.0.1:" + PORT, "locsip.policy.default=allow");
  }

  private static String grant(String additional) {
    return """
        <outputTemplate xmlns:gp='urn:ietf:params:xml:ns:geolocation-policy'
            xmlns:lp='urn:ietf:params:xml:ns:basic-location-profiles'
            xmlns:gs='http://www.opengis.net/pidflo/1.0' xmlns:gml='http://www.opengis.net/gml'>
          <permissionsResult decision='GRANT'>%s</permissionsResult>
        </outputTemplate>"""
        .formatted(additional);
  }

  private Watch granted() {
    gpm.answer(alice, grant(""));
    phone.at(Xml.point(48.2082, 16.3738));
    Watch watch = peer.subscribe(subscribe());
    assertThat(watch.next().latitude()).isEqualTo(48.2082);
    return watch;
  }

  @Test
  void itDecidesInPlaceOfTheRules() {
    Http.putRules(alice, Xml.block(BOB), Xml.allow(CAROL));
    granted();
    assertThat(gpm.questionsAbout(alice).get(0)).contains("<consumerID>" + BOB, "oma_location");
    gpm.answer(alice, DENY);
    assertThat(peer.send(Request.subscribe(alice, CAROL)).status()).isEqualTo(403);
  }

  @Test
  void itIsAskedBeforeEachNotificationAndMayObscureThenDeny() {
    Watch watch = granted();
    gpm.answer(alice, grant(ROUGHLY));
    phone.at(Xml.point(47.0707, 15.4395));
    assertThat(watch.next().text()).contains("Circle", ">5000<").doesNotContain("47.0707");

    gpm.answer(alice, DENY);
    phone.at(Xml.point(46.6247, 14.3053));
    Message last = watch.next();
    assertThat(last.state()).startsWith("terminated;reason=rejected");
    assertThat(last.hasLocation()).isFalse();
  }

  @Test
  void itIsAskedAtARefresh() {
    Watch watch = granted();
    gpm.answer(alice, DENY);
    assertThat(peer.send(watch.refresh()).status()).isEqualTo(403);
  }

  @Test
  void itsConditionHoldsForAListsMemberToo() {
    String place = "<gp:location profile='geodetic-condition'>%s</gp:location>";
    gpm.answer(
        alice,
        grant(
            "<gp:location-condition>"
                + place.formatted(Xml.circle(48, 16, 1000))
                + "</gp:location-condition>"));
    Request list = Request.subscribeToList(BOB).asking(Xml.list(alice));
    phone.at(Xml.point(48, 16));
    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(48);
    assertThat(peer.fetch(list).text()).contains("48 16");
    phone.at(Xml.point(47, 16));
    assertThat(peer.fetch(subscribe()).hasLocation()).isFalse();
    assertThat(peer.fetch(Request.subscribeToList(BOB).asking(Xml.list(alice))).hasLocation())
        .isFalse();
  }

  @Test
  void aFailureDenies() {
    Watch watch = granted();
    gpm.answer(alice, "<html>It works</html>");
    assertThat(peer.send(Request.subscribe(alice, CAROL)).status()).isEqualTo(503);
    phone.at(Xml.point(47, 16));
    assertThat(watch.next().hasLocation()).isFalse();

    gpm.close();
    assertThat(peer.send(Request.subscribe(alice, CAROL)).status()).isEqualTo(503);
  }
}
