package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.identity.UserId;
import org.locsip.xcap.FollowedDocuments;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.Resource;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;
import org.locsip.xcap.Xdms;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;

/** Subscriptions to changes in the built-in XDMS (RFC 5875). */
class XcapDiffIT extends OnTheWire {
  private static final String ROOT = "https://xcap.example.com/services/";
  private static final String LISTS = "urn:ietf:params:xml:ns:resource-lists";
  private static final String LISTS_TYPE = "application/resource-lists+xml";

  private final String home = "resource-lists/users/" + alice + "/";
  private final String index = home + "index";
  private final String friends = index + "/~~/resource-lists/list%5B@name=%22friends%22%5D";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.xcap.public.root=" + ROOT);
  }

  @Test
  void aCollectionTellsOfEachDocumentsCreationChangeAndRemoval() {
    String rules = Http.putRules(alice, Xml.allow(BOB));
    Watch watch =
        peer.subscribe(diff("org.openmobilealliance.loc-rules/users/" + alice + "/", home));
    Message first = watch.next();
    assertThat(first.header("Event")).isEqualTo("xcap-diff");
    assertThat(first.header("Content-Type")).isEqualTo("application/xcap-diff+xml");
    assertThat(first.state()).startsWith("active;expires=");
    assertThat(root(first).getAttribute("xcap-root")).isEqualTo(ROOT);
    assertThat(documents(first)).containsExactly(Http.rulesPath(alice) + " >" + rules);

    String one = putList(alice, index, "");
    assertThat(documents(watch.next())).containsExactly(index + " >" + one);
    String two = putList(alice, index, "<entry uri='sip:bob@example.com'/>");
    assertThat(documents(watch.next())).containsExactly(index + " " + one + ">" + two);
    Http.delete(alice, index);
    assertThat(documents(watch.next())).containsExactly(index + " " + two + ">");

    peer.ok(watch.refresh().with("Expires", "0"));
    assertThat(watch.next().state()).isEqualTo("terminated;reason=timeout");
    assertRefused(peer.send(watch.refresh()), 481, "no such subscription");
  }

  @Test
  void everySubscriberFollowsABurstOfChangesToItsEnd() {
    List<Watch> watches = new ArrayList<>();
    String last = "";
    for (int i = 0; i < 30; i++) {
      if (i % 5 == 0) {
        watches.add(peer.subscribe(diff(index, friends)));
      }
      last = putList(alice, index, "<display-name>" + i + "</display-name>");
    }
    for (Watch watch : watches) {
      String known = "";
      while (!known.equals(last)) {
        for (Element told : children(root(watch.next()))) {
          if (told.getLocalName().equals("document")) {
            assertThat(told.getAttribute("previous-etag")).isEqualTo(known);
            known = told.getAttribute("new-etag");
          }
        }
      }
    }
  }

  @Test
  void componentsAreShownInTheirNamespacesUntilTheyAreGone() {
    String note = friends + "/x:note/@text?xmlns(x=urn:example:notes)";
    Watch watch = peer.subscribe(diff(friends, note, friends + "/unbound:a", friends + "/[["));
    assertThat(children(root(watch.next()))).isEmpty();

    putList(alice, index, "<d:note text='Zoë &amp; &lt;\"b\"&#10;'/>");
    List<Element> told = children(root(watch.next()));
    assertThat(told).extracting(it -> it.getAttribute("sel")).containsExactly(friends, note);
    assertThat(told)
        .extracting(Node::getNamespaceURI)
        .containsOnly("urn:ietf:params:xml:ns:xcap-diff");
    Element list = children(told.get(0)).get(0);
    assertThat(list.getNamespaceURI()).isEqualTo(LISTS);
    assertThat(children(list).get(0).getNamespaceURI()).isEqualTo("urn:example:notes");
    assertThat(told.get(1).getTextContent()).isEqualTo("Zoë & <\"b\"\n");

    Http.delete(alice, friends);
    assertThat(children(root(watch.next())))
        .extracting(it -> it.getLocalName() + " " + it.getAttribute("exists"))
        .containsExactly("element false", "attribute false");
  }

  @Test
  void aSubscriberLearnsOnlyOfItsOwnDocuments() {
    String other = newUser();
    String theirs = "resource-lists/users/" + other + "/index";
    putList(other, theirs, "");
    String own = putList(alice, index, "");
    Request request =
        diff(
            ROOT,
            "resource-lists/",
            "resource-lists/users/" + other + "/",
            theirs,
            ROOT + theirs,
            theirs.replace("@", "%40") + "/~~/resource-lists",
            home + "../" + other + "/index",
            home + "%2e%2e%2F" + other + "%2Findex/~~/resource-lists",
            index + "/~~/../../../" + other + "/index",
            index + "/~~/%252e%252e/..;/..%5C" + other + "/index",
            "rls-services/global/index");
    assertThat(documents(peer.fetch(request))).containsExactly(index + " >" + own);
  }

  @Test
  void everyAssertedIdentityIsTheSubscribers() {
    String number = "tel:+15550177";
    String path = "resource-lists/users/" + number + "/index";
    String identities = "<" + alice + ">, <" + number + ">";
    Watch watch = peer.subscribe(diff(path).with("P-Asserted-Identity", identities)).started();
    String etag = putList(number, path, "");
    assertThat(documents(watch.next())).containsExactly(path + " >" + etag);
  }

  @Test
  void aDocumentIsNamedOnceAndAsItWasAskedFor() {
    String etag = putList(alice, index, "");
    for (String uri : List.of(ROOT + index, Http.XCAP_ROOT + "/" + index, home + "%69ndex")) {
      assertThat(documents(peer.fetch(diff(home, uri)))).containsExactly(uri + " >" + etag);
    }
  }

  @Test
  void aConditionSparesWhatTheSubscriberHolds() {
    String etag = putList(alice, index, "");
    Watch watch = peer.subscribe(diff(index, friends));
    String tag = watch.next().header("SIP-ETag");
    assertThat(peer.send(watch.refresh().with("Suppress-If-Match", tag)).status()).isEqualTo(204);

    Message bodiless = peer.fetch(diff(friends, index).with("Suppress-If-Match", tag));
    assertThat(bodiless.body()).isEmpty();
    assertThat(bodiless.header("SIP-ETag")).isEqualTo(tag);

    peer.ok(watch.refresh().with("Suppress-If-Match", tag).body(LISTS_TYPE, uris(index)));
    assertThat(documents(watch.next())).containsExactly(index + " >" + etag);
  }

  @Test
  void aRefusalNamesItsCause() {
    assertRefused(peer.send(diff(index).without("P-Asserted-Identity")), 403, "anonymous");
    assertRefused(peer.send(diff(index).with("Privacy", "id")), 403, "anonymous");
    assertRefused(peer.send(diff(index).with("Accept", "application/pidf+xml")), 406, "xcap-diff");
    assertRefused(peer.send(diff(index).body("text/plain", index)), 415, "text/plain");
    assertRefused(peer.send(diff(index).body(LISTS_TYPE, "")), 400, "must list");
    assertRefused(peer.send(diff(index).body(LISTS_TYPE, "<list")), 488, "malformed XML");
    assertRefused(peer.send(diff(index).body(LISTS_TYPE, "<list/>")), 488, "resource-lists");
    assertRefused(peer.send(diff("x".repeat(2_049))), 488, "2048 characters");
    String[] many = Collections.nCopies(65, "a/").toArray(String[]::new);
    assertRefused(peer.send(diff(many)), 488, "64 entries");
    assertRefused(peer.send(Request.publish(alice).with("Event", "xcap-diff")), 489, "presence");
    assertThat(peer.requestCount()).isZero();

    Watch watch = peer.subscribe(diff(index)).started();
    Request bobs = watch.refresh().with("P-Asserted-Identity", "<" + BOB + ">");
    assertRefused(peer.send(bobs), 403, "another watcher's");
    assertRefused(peer.send(watch.refresh().with("Event", "presence")), 403, "only one");
    assertThat(peer.ok(new Request("OPTIONS", alice, alice)).header("Allow-Events"))
        .contains("presence", "xcap-diff");
  }

  @Test
  void bodiesFollowTheSchema(@TempDir Path scratch) throws Exception {
    putList(alice, index, "<entry uri='sip:bob@example.com'/><d:note text='&lt;'/>");
    putList(alice, home + "a%5B1%5D", "<d:note text='" + "x".repeat(70_000) + "'/>");
    String large = home + "a[1]/~~/resource-lists/list";
    Watch watch =
        peer.subscribe(
            diff(home, home + "a[1]", friends, friends + "/@name", large, large + "/*/@text"));
    Message full = watch.next();
    assertThat(children(root(full))).hasSize(6);
    Http.delete(alice, index);
    List<byte[]> bodies = List.of(full.body(), watch.next().body(), peer.fetch(diff()).body());
    Tools.assertValid("xcap-diff.xsd", bodies, scratch);
  }

  @Test
  void anAnchorAndTheDirectoryAreUnderThePublicRoot() {
    putList(alice, index, "<entry uri='" + BOB + "'/>");
    String listed =
        "<oma:external-list><oma:entry anc='" + ROOT + friends + "'/></oma:external-list>";
    Http.putRules(alice, Xml.rule("friends", listed, "allow", Xml.EVERYTHING));

    peer.subscribe(subscribe()).started();
    String directory = "org.openmobilealliance.xcap-directory/users/" + alice + "/directory.xml";
    assertThat(Http.send(Http.xcap(alice, directory)).body()).contains("uri=\"" + ROOT + index);
  }

  @Test
  void theXdmClientFollowsADocumentByItself() throws Exception {
    UserId owner = new UserId(alice);
    XcapUri lists = XcapUri.document(XcapUri.RESOURCE_LISTS, owner, "index");
    BlockingQueue<String> told = new LinkedBlockingQueue<>();
    try (XcapClient xcap =
            new XcapClient(
                new Xdms(URI.create(Http.XCAP_ROOT), false, null, null), HttpLimits.DEFAULT);
        FollowedDocuments documents =
            xcap.follow(
                    URI.create("sip:127.0.0.1:" + WildFly.SIP_PORT),
                    owner,
                    Set.of(lists),
                    (uri, copy) -> told.add(copy.map(Resource::text).orElse("absent")))
                .get(30, TimeUnit.SECONDS)) {
      assertThat(told.poll()).isEqualTo("absent");

      String etag = putList(alice, index, "<entry uri='" + BOB + "'/>");
      assertThat(told.poll(30, TimeUnit.SECONDS)).contains(BOB);
      assertThat(documents.get(lists).map(Resource::etag)).contains('"' + etag + '"');

      Http.delete(alice, index);
      assertThat(told.poll(30, TimeUnit.SECONDS)).isEqualTo("absent");
    }
  }

  private Request diff(String... uris) {
    return new Request("SUBSCRIBE", "sip:xdms.example.com", alice)
        .with("Event", "xcap-diff;diff-processing=aggregate")
        .with("Expires", "600")
        .body(LISTS_TYPE, uris(uris));
  }

  private static String uris(String... uris) {
    StringBuilder list = new StringBuilder("<resource-lists xmlns='" + LISTS + "'><list>");
    List.of(uris).forEach(uri -> list.append("<entry uri='" + uri + "'/>"));
    return list + "</list></resource-lists>";
  }

  /** It binds the prefix that the server would use for itself. */
  private static String putList(String user, String path, String content) {
    String document =
        "<resource-lists xmlns='%s' xmlns:d='urn:example:notes'><list name='friends'>%s</list></resource-lists>";
    return Http.put(user, path, LISTS_TYPE, document.formatted(LISTS, content));
  }

  /** Each as "sel previous>new". */
  private static List<String> documents(Message notify) {
    return children(root(notify)).stream()
        .map(
            it ->
                "%s %s>%s"
                    .formatted(
                        it.getAttribute("sel"),
                        it.getAttribute("previous-etag"),
                        it.getAttribute("new-etag")))
        .toList();
  }

  private static Element root(Message notify) {
    try {
      return DocumentBuilderFactory.newDefaultNSInstance()
          .newDocumentBuilder()
          .parse(new ByteArrayInputStream(notify.body()))
          .getDocumentElement();
    } catch (IOException | ParserConfigurationException | SAXException e) {
      throw new AssertionError(notify.toString(), e);
    }
  }

  private static List<Element> children(Element parent) {
    List<Element> children = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child) {
        children.add(child);
      }
    }
    return children;
  }
}
