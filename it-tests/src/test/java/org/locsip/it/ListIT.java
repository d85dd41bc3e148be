package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.entries;
import static org.locsip.it.harness.Xml.point;
import static org.locsip.it.harness.Xml.resourceLists;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.ListState;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** The Resource List Server (LOCSIP 5.3). The dispatcher owns the lists, and Alice is on them. */
class ListIT extends OnTheWire {
  private static final String LISTS_TYPE = "application/resource-lists+xml";

  private final String dispatcher = newUser();
  private final String service = dispatcher + ";pres-list=fleet";
  private final String listsPath = "resource-lists/users/" + dispatcher + "/index";
  private final String servicesPath = "rls-services/users/" + dispatcher + "/index";
  private final String van = newUser();
  private final String shy = newUser();

  /** Everybody who has no rules is open, so that a thousand members need no documents. */
  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.policy.default=allow");
  }

  @BeforeEach
  void members() {
    Http.putRules(shy, Xml.block(dispatcher));
    phone.at(point(1, 0));
  }

  @Test
  void aStoredListIsFlattenedServedAndFollowedThroughEdits(@TempDir Path scratch) throws Exception {
    String more = "<external anchor='" + anchor("more") + "'/>";
    String fleet =
        "<list name='fleet'><display-name>Vans &amp; &lt;more></display-name>"
            + ("<list name='inner'>" + entries(alice, "mailto:x@example.com") + "</list>")
            + ("<entry-ref ref='" + listsPath + "/~~/resource-lists/list%5B3%5D/entry%5B1%5D'/>")
            + (more + "<external anchor='" + anchor("missing") + "'/></list>");
    String others =
        "<list name='more'>%s<external anchor='"
            + anchor("fleet").replace("%", "%%")
            + "'/></list><list name='spare'>%s</list>";
    Http.put(
        dispatcher,
        listsPath,
        LISTS_TYPE,
        resourceLists(fleet + others.formatted(entries(shy, alice), entries(van))));
    storeService();

    Watch watch = peer.subscribe(toService());
    assertThat(watch.accepted().header("Require")).isEqualTo("eventlist");
    ListState list = new ListState(watch).until(ListIT::nonePending);
    assertThat(list.members)
        .containsExactly(
            Map.entry(alice, "1"),
            Map.entry(van, "nowhere"),
            Map.entry(shy, "terminated rejected"));

    phone.at(point(2, 0));
    assertThat(list.next()).isEqualTo(Map.of(alice, "2"));

    Http.put(
        dispatcher,
        listsPath,
        LISTS_TYPE,
        resourceLists(fleet + others.formatted("", entries(CAROL))));
    assertThat(list.next()).containsOnlyKeys(alice, CAROL);

    Http.delete(dispatcher, servicesPath);
    assertThat(watch.next().state()).isEqualTo("terminated;reason=noresource");
    Tools.assertValid("rlmi.xsd", list.rlmi, scratch);
  }

  @Test
  void aStoredListServesOnlyItsOwnerAndOnlyAsAList() {
    Http.put(
        dispatcher,
        listsPath,
        LISTS_TYPE,
        resourceLists("<list name='fleet'>" + entries(alice) + "</list>"));
    storeService();
    Message stranger = peer.send(toService().with("P-Asserted-Identity", "<" + BOB + ">"));
    assertRefused(stranger, 403, "do not admit");
    Message unable = peer.send(toService().without("Supported"));
    assertRefused(unable, 421, "eventlist");
    assertThat(unable.header("Require")).isEqualTo("eventlist");

    // Without the parameter, the URI is its owner's own.
    Request owner = Request.subscribe(dispatcher, BOB).with("Supported", "eventlist");
    assertThat(peer.fetch(owner).header("Content-Type")).isEqualTo("application/pidf+xml");
  }

  @Test
  void aListCannotHideAUserWhoseNameItTookEarly() {
    String services =
        "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services'><service uri='%s'><list/></service></rls-services>";
    Http.put(dispatcher, servicesPath, "application/rls-services+xml", services.formatted(alice));
    assertRefused(peer.send(subscribe()), 403, "do not admit");
    allowBob();
    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(1);
  }

  @Test
  void aContainedListTakesAFilterAndQosForEachMember() throws Exception {
    Publisher vansPhone = new Publisher(peer, van);
    vansPhone.at(circle(5, 0, 900));
    String fence = Xml.triggers(Xml.enterOrExit(circle(2, 0, 1_000)));
    String qos = Xml.qos("assured", "<maxUncertainty><horizontal>50</horizontal></maxUncertainty>");
    phone.at(circle(1, 0, 10));
    Watch watch =
        peer.subscribe(
            Request.subscribeToList(dispatcher).asking(fence, Xml.list(alice, van), qos));
    ListState list = new ListState(watch).until(ListIT::nonePending);
    assertThat(list.members).isEqualTo(Map.of(alice, "1", van, "nowhere"));

    phone.at(circle(1.5, 0, 10));
    phone.at(circle(2, 0, 10));
    phone.at(circle(3, 0, 10));
    assertThat(List.of(list.next(), list.next()))
        .containsExactly(Map.of(alice, "2"), Map.of(alice, "3"));
    assertThat(list.rlmi.get(list.rlmi.size() - 1)).asString().contains("exit;1=outside");

    assertRefused(peer.send(watch.refresh().asking(Xml.list(shy))), 415, "refresh");
    peer.ok(watch.refresh().with("Expires", "0"));
    assertThat(list.next()).containsOnlyKeys(alice, van);
    assertRefused(peer.send(watch.refresh()), 481, "no such");
  }

  @Test
  void aBadListIsRefusedAndABadMemberIsNot(@TempDir Path scratch) throws Exception {
    Request request = Request.subscribeToList(dispatcher);
    assertRefused(peer.send(request), 400, "needs a body");
    assertRefused(peer.send(request.body(LISTS_TYPE, "<resource-lists")), 400, "malformed XML");
    assertRefused(peer.send(request.body(LISTS_TYPE, "<html/>")), 488, "resource-lists");
    assertRefused(peer.send(request.asking(Xml.list("nonsense"))), 488, "no entry");
    assertRefused(
        peer.send(request.asking(Xml.list(alice)).without("Supported")), 421, "eventlist");
    assertRefused(peer.send(subscribe().asking(Xml.list(alice))), 421, "recipient-list-subscribe");

    Request fetch =
        Request.subscribeToList(dispatcher)
            .asking(Xml.list("nonsense", alice, "sip:&quot;odd%&lt;@[::1]"))
            .with("Expires", "0");
    ListState list = new ListState(peer.subscribe(fetch));
    assertThat(list.next()).hasSize(2).containsEntry(alice, "1");
    Tools.assertValid("rlmi.xsd", list.rlmi, scratch);
  }

  @Test
  void aThousandMembersAreServedAndOneMovesAlone() throws Exception {
    String[] fleet =
        IntStream.rangeClosed(0, 1_000)
            .mapToObj(i -> i == 500 ? alice : "sip:van" + i + "@example.com")
            .toArray(String[]::new);
    try (Peer stream = Peer.tcp()) {
      Watch watch = stream.subscribe(Request.subscribeToList(dispatcher).asking(Xml.list(fleet)));
      ListState list = new ListState(watch).until(ListIT::nonePending);
      assertThat(list.members)
          .hasSize(1_001)
          .containsEntry(alice, "1")
          .containsEntry(fleet[1_000], "no instance");
      phone.at(point(2, 0));
      assertThat(list.next()).isEqualTo(Map.of(alice, "2"));
    }
  }

  private static boolean nonePending(Map<String, String> members) {
    return !members.containsValue("pending");
  }

  private Request toService() {
    return Request.subscribe(service, dispatcher).with("Supported", "eventlist");
  }

  private String anchor(String list) {
    return Http.XCAP_ROOT
        + "/"
        + listsPath
        + "/~~/resource-lists/list%5B@name=%22"
        + list
        + "%22%5D";
  }

  private void storeService() {
    String services =
        "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services'><service uri='%s'>"
            + "<resource-list>%s</resource-list></service></rls-services>";
    Http.put(
        dispatcher,
        servicesPath,
        "application/rls-services+xml",
        services.formatted(service, anchor("fleet")));
  }
}
