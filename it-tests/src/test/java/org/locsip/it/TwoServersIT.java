package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.point;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.ListState;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/**
 * Two of our servers as example.com and far.example, joined by TLS. The far one keeps its rules in
 * the near one's XDMS, which to it is an outside one, and follows them with xcap-diff.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class TwoServersIT extends OnTheWire {
  private static final Certificates AUTHORITY = new Certificates();
  private static final int NEAR_TLS = Ports.free();
  private static final int FAR_TLS = Ports.free();
  private static final String NEAR = "sip:127.0.0.1:" + WildFly.SIP_PORT;
  private static final String FENCE = Xml.triggers(Xml.enterOrExit(circle(2, 0, 1_000)));

  private static OtherServer far;

  private final String fay = newUser().replace("example.com", "far.example");
  private Peer farPeer;
  private Publisher faysPhone;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear(
        domain("example.com", NEAR_TLS, "far.example", FAR_TLS).toArray(String[]::new));
  }

  private static List<String> domain(String own, int port, String other, int otherPort) {
    List<String> settings = new ArrayList<>(AUTHORITY.issue(own).settings(port));
    settings.add("locsip.local.domains=" + own);
    settings.add("locsip.peer.domains=" + other + "=sips:127.0.0.1:" + otherPort);
    return settings;
  }

  private static OtherServer startFar() throws Exception {
    List<String> settings = domain("far.example", FAR_TLS, "example.com", NEAR_TLS);
    settings.add("locsip.xcap.root=" + Http.XCAP_ROOT);
    settings.add("locsip.xcap.diff.route=" + NEAR);
    settings.add("locsip.local.numbers=+43");
    settings.add("locsip.core.route=" + NEAR);
    return new OtherServer(settings);
  }

  @BeforeEach
  void placeAliceAndFay() throws Exception {
    far = far == null ? startFar() : far;
    farPeer = Peer.udpTo(far.sipPort);
    faysPhone = new Publisher(farPeer, fay);
    allowBob();
    Http.putRules(fay, Xml.allow(BOB));
    phone.at(point(1, 0));
    faysPhone.at(point(5, 0));
  }

  @AfterEach
  void closeFarPeer() throws Exception {
    farPeer.close();
  }

  @AfterAll
  static void stopFar() {
    if (far != null) {
      far.close();
    }
  }

  @Test
  void theyServeOneMixedList(@TempDir Path scratch) throws Exception {
    String stranger = "sip:stranger@far.example";
    String lost = "sip:lost@nowhere.example";
    Watch watch =
        peer.subscribe(
            Request.subscribeToList(BOB).asking(Xml.list(alice, fay, stranger, lost), FENCE));
    ListState list = new ListState(watch).until(members -> !members.containsValue("pending"));
    assertThat(list.members)
        .isEqualTo(
            Map.of(
                alice,
                "1",
                fay,
                "5",
                stranger,
                "terminated rejected",
                lost,
                "terminated noresource"));

    faysPhone.at(point(4, 0));
    faysPhone.at(point(2, 0));
    assertThat(list.next()).isEqualTo(Map.of(fay, "2"));
    phone.at(point(2, 0));
    assertThat(list.next()).isEqualTo(Map.of(alice, "2"));
    Tools.assertValid("rlmi.xsd", list.rlmi, scratch);
  }

  @Test
  void oneFarTargetIsWatchedWithFilterQosAndPriority() {
    String qos = Xml.qos("assured", "<maxUncertainty><horizontal>50</horizontal></maxUncertainty>");
    faysPhone.at(circle(5, 0, 10));
    Watch watch =
        peer.subscribe(Request.subscribe(fay, BOB).asking(FENCE, qos).with("Priority", "urgent"));
    Message first = active(watch);
    assertThat(first.text()).contains("entity=\"" + fay + "\"");
    assertThat(first.header("Priority")).isEqualTo("urgent");
    faysPhone.at(circle(2.001, 0, 100));
    faysPhone.at(circle(2, 0, 10));
    Message crossing = watch.next();
    assertThat(crossing.reason()).isEqualTo("enter;1=inside");
    assertThat(crossing.latitude()).isEqualTo(2);
  }

  @Test
  void theFarTargetsRulesDecideAndAChangeToThemArrivesByXcapDiff() {
    Watch watch = peer.subscribe(Request.subscribe(fay, BOB));
    active(watch);
    assertRefused(peer.send(Request.subscribe(fay, CAROL)), 403, "own server");
    assertThat(peer.fetch(Request.subscribe(fay, BOB)).latitude()).isEqualTo(5);

    // The far server would poll only after 30 s, and by then this subscription has run out.
    peer.ok(watch.refresh().with("Expires", "20"));
    watch.next();
    Http.putRules(fay, Xml.block(BOB));
    assertThat(watch.next().state()).isEqualTo("terminated;reason=rejected");
  }

  @Test
  void aChangeToAListInTheOutsideXdmsArrivesByXcapDiff() {
    String path = "resource-lists/users/" + fay + "/index";
    String lists =
        "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>"
            + "<list name='friends'><entry uri='%s'/></list></resource-lists>";
    String anchor = Http.XCAP_ROOT + "/" + path + "/~~/resource-lists/list%5B1%5D";
    String friends = "<oma:external-list><oma:entry anc='" + anchor + "'/></oma:external-list>";
    Http.put(fay, path, "application/resource-lists+xml", lists.formatted(BOB));
    Http.putRules(fay, Xml.rule("friends", friends, "allow", Xml.EVERYTHING));
    // It runs out before the far server's poll, so only a NOTIFY can bring the change.
    Watch watch = peer.subscribe(Request.subscribe(fay, BOB).with("Expires", "20"));
    assertThat(active(watch).latitude()).isEqualTo(5);

    Http.put(fay, path, "application/resource-lists+xml", lists.formatted(CAROL));

    assertThat(watch.next().state()).isEqualTo("terminated;reason=rejected");
    assertThat(peer.fetch(Request.subscribe(fay, CAROL)).latitude()).isEqualTo(5);
  }

  @Test
  void aCrossingThatWaitsHereIsDroppedWhenTheFarTargetsGrantNarrows() {
    Watch watch = peer.subscribe(Request.subscribe(fay, BOB).asking(FENCE));
    assertThat(active(watch).header("Locsip-Grant")).isNull();
    Watch witness = peer.subscribe(Request.subscribe(fay, BOB).asking(FENCE));
    active(witness);
    peer.ok(watch.refresh().with("Event", "presence;min-interval=300"));
    watch.next();
    faysPhone.at(point(2, 0));
    assertThat(witness.next().reason()).startsWith("enter");

    Http.putRules(fay, Xml.allow(BOB, ""));
    assertThat(witness.next().hasLocation()).isFalse();
    peer.ok(watch.refresh());

    Message next = watch.next();
    assertThat(next.hasLocation()).isFalse();
    assertThat(next.reason()).doesNotContain("enter");
  }

  @Test
  void aNumberInSipFormIsItsDomainsUserAtThePeer() {
    String domain = "<identity><many domain='example.com'/></identity>";
    Http.putRules(fay, Xml.rule("domain", domain, "allow", Xml.EVERYTHING));
    Watch watch = peer.subscribe(Request.subscribe(fay, "sip:+15550100@example.com;user=phone"));
    assertThat(active(watch).latitude()).isEqualTo(5);
    assertThat(peer.send(Request.subscribe(fay, "tel:+15550100")).status()).isEqualTo(403);
  }

  @Test
  void onlyAPeersOwnRequestGetsGrantTags() {
    Request own = subscribe().with("Supported", "locsip-grant");
    // The compact form, so that it stands below the peer's own Via.
    Request proxied =
        subscribe()
            .with("Supported", "locsip-grant")
            .with("v", "SIP/2.0/UDP 127.0.0.1:9;branch=z9hG4bKwatcher");

    assertThat(peer.fetch(own).header("Locsip-Grant")).isNotNull();
    assertThat(peer.fetch(proxied).header("Locsip-Grant")).isNull();
  }

  @Test
  void nothingIsRelayedForAnotherDomainsUserOrWithoutHopsLeft() {
    assertThat(peer.send(Request.subscribe(fay, "sip:mallory@third.example")).status())
        .isEqualTo(403);
    assertRefused(
        peer.send(Request.subscribe(fay, BOB).with("Max-Forwards", "0")), 483, "Max-Forwards");
    assertRefused(peer.send(Request.publish(fay, Xml.pidf(point(9, 9)))), 404, "far.example");
    Message diff = farPeer.send(Request.subscribe(fay, fay).with("Event", "xcap-diff"));
    assertRefused(diff, 489, "presence");
    assertThat(diff.header("Allow-Events")).isEqualTo("presence");
  }

  @Test
  void anotherOperatorsNumberIsAskedForThroughTheCore() throws Exception {
    String number = "tel:+15550177";
    Http.putRules(number, Xml.allow(fay));
    Publisher itsPhone = new Publisher(peer, number);
    itsPhone.at(point(7, 0));

    Watch watch =
        farPeer.subscribe(Request.subscribeToList(fay).asking(Xml.list(number, "tel:+4315550177")));

    ListState list = new ListState(watch).until(members -> !members.containsValue("pending"));
    assertThat(list.members)
        .isEqualTo(Map.of(number, "7", "tel:+4315550177", "terminated rejected"));
    itsPhone.at(point(8, 0));
    assertThat(list.next()).isEqualTo(Map.of(number, "8"));
    assertThat(farPeer.fetch(Request.subscribe(number, fay)).latitude()).isEqualTo(8);
    assertRefused(farPeer.send(Request.publish(number, Xml.pidf(point(9, 9)))), 404, "numbers");
  }

  @Test
  void aListServerOnItsOwnNodeReachesMembersThroughTheCore(@TempDir Path scratch) throws Exception {
    try (OtherServer rls =
            new OtherServer(List.of("locsip.roles=rls", "locsip.core.route=" + NEAR));
        Peer watcher = Peer.udpTo(rls.sipPort)) {
      assertRefused(watcher.send(subscribe()), 404, "not a Location Server");
      Watch watch = watcher.subscribe(Request.subscribeToList(BOB).asking(Xml.list(alice, fay)));
      ListState list = new ListState(watch).until(members -> !members.containsValue("pending"));
      assertThat(list.members).isEqualTo(Map.of(alice, "1", fay, "5"));

      aMemberIsAListAtTheOtherServer(watcher, scratch);
    }
  }

  private void aMemberIsAListAtTheOtherServer(Peer watcher, Path scratch) throws Exception {
    String service = BOB + ";pres-list=team";
    Http.put(
        BOB,
        "rls-services/users/" + BOB + "/index",
        "application/rls-services+xml",
        "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services' xmlns:rl='urn:ietf:params:xml:ns:resource-lists'><service uri='%s'><list><rl:entry uri='%s'/><rl:entry uri='%s'/></list></service></rls-services>"
            .formatted(service, alice, fay));
    Watch watch = watcher.subscribe(Request.subscribeToList(BOB).asking(Xml.list(service), FENCE));
    ListState list =
        new ListState(watch).until(members -> members.equals(Map.of(alice, "1", fay, "5")));

    faysPhone.at(point(2, 0));
    assertThat(list.next()).isEqualTo(Map.of(fay, "2"));
    assertThat(new String(list.nestedRlmi.get(list.nestedRlmi.size() - 1), UTF_8))
        .contains("x:event=\"1;enter=1;");
    Http.putRules(alice, Xml.block(BOB));
    assertThat(list.next()).isEqualTo(Map.of(alice, "terminated rejected"));
    Tools.assertValid("rlmi.xsd", list.nestedRlmi, scratch);
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void aDeadPeerAffectsOnlyItsMembersUntilItIsBack() throws Exception {
    far.close();
    Watch watch = peer.subscribe(Request.subscribeToList(BOB).asking(Xml.list(alice, fay)));
    ListState list = new ListState(watch);
    assertThat(list.next()).isEqualTo(Map.of(alice, "1", fay, "pending"));
    phone.at(point(3, 0));
    assertThat(list.next()).isEqualTo(Map.of(alice, "3"));
    far = startFar();
    list.until(members -> members.get(fay).equals("nowhere"));
  }

  /** The first NOTIFY is pending if the two servers are slow to shake hands. */
  private static Message active(Watch watch) {
    Message notify = watch.next();
    return notify.state().startsWith("active") ? notify : watch.next();
  }
}
