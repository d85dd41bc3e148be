package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.BOB;
import static org.locsip.xcap.Samples.CAROL;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.LISTS;
import static org.locsip.xcap.Samples.READER;
import static org.locsip.xcap.Samples.entry;
import static org.locsip.xcap.Samples.failure;
import static org.locsip.xcap.Samples.list;
import static org.locsip.xcap.Samples.lists;
import static org.locsip.xcap.Samples.named;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.locsip.location.identity.UserId;
import org.locsip.xcap.FlatList.Entry;

@Timeout(60)
class StoredListTest {
  private static final String FLEET = "sip:alice@example.com;list=fleet";
  private static final XcapUri INDEX = XcapUri.document(XcapUri.RLS_SERVICES, ALICE, "index");
  private static final XcapUri GLOBAL = XcapUri.global(XcapUri.RLS_SERVICES, "index");

  @AutoClose private final FakeXdms xdms = new FakeXdms();
  @AutoClose private final ListClient builtIn = client(Xdms.builtIn(xdms.root()));
  @AutoClose private final ListClient outside = client(Samples.outside(xdms.root()));

  private static ListClient client(Xdms xdms) {
    return new ListClient(xdms, List.of(), READER.xml(), READER.users(), LIMITS);
  }

  private static String services(String... services) {
    return "<s:rls-services xmlns:s='urn:ietf:params:xml:ns:rls-services'"
        + " xmlns='urn:ietf:params:xml:ns:resource-lists'>"
        + String.join("", services)
        + "</s:rls-services>";
  }

  private static String service(String uri, String... content) {
    return "<s:service uri='%s'><s:list>%s</s:list></s:service>"
        .formatted(uri, String.join("", content));
  }

  private String byReference(String uri, String list) {
    return "<s:service uri='%s'><s:resource-list> %s </s:resource-list></s:service>"
        .formatted(uri, named(LISTS, list).under(xdms.root()));
  }

  private static String onlyFor(String eventPackage, String service) {
    return service.replace(
        "</s:service>",
        "<s:packages><s:package> " + eventPackage + " </s:package></s:packages></s:service>");
  }

  private void write(XcapUri uri, String document) {
    xdms.store(uri, document);
    builtIn.changed(new DocumentChanged(uri.auid(), ALICE, uri.path().get(0), null, "tag"));
  }

  private void publishGlobally(String uri) {
    xdms.store(GLOBAL.node("rls-services/service[@uri=\"" + uri + "\"]"), service(uri));
  }

  /** Asks until the client knows every service, and so needs no request. */
  private void settle() {
    int before;
    do {
      before = xdms.requests.size();
      builtIn.service("sip:nobody@example.com", Set.of()).join();
    } while (xdms.requests.size() > before);
  }

  private static List<UserId> members(CompletableFuture<ServiceLookup> service) {
    return ((ServiceLookup.Found) service.join())
        .list().entries().stream().map(Entry::user).toList();
  }

  @Test
  void findsAnUnreportedServiceAfterForgetAll() {
    xdms.store(GLOBAL, services());
    write(INDEX, services());
    settle();
    xdms.store(INDEX, services(service(FLEET, "<entry uri='" + ALICE + "'/>")));
    xdms.store(GLOBAL, services(service(FLEET)));
    assertThat(builtIn.service(FLEET, Set.of(ALICE)).join()).isEqualTo(new ServiceLookup.None());
    builtIn.forgetAll();
    assertThat(members(builtIn.service(FLEET, Set.of(ALICE)))).containsExactly(ALICE);
  }

  @Test
  void flattensDepthFirstWithoutLoopsDuplicatesAndDeadReferences() {
    xdms.store(
        INDEX,
        services(
            onlyFor(
                "presence",
                service(
                    FLEET,
                    "<display-name>Fleet</display-name>",
                    list("inner", entry("sip:1@example.com"), entry("sip:vans@EXAMPLE.com")),
                    "<entry-ref ref='resource-lists/users/sip:alice@example.com/index/~~/"
                        + "resource-lists/list%5B2%5D/entry'><display-name>Four</display-name>"
                        + "</entry-ref>",
                    "<external anchor='" + named(LISTS, "gone").under(xdms.root()) + "'/>",
                    entry("sip:dialogs@example.com"),
                    entry("pres:2@example.com"),
                    entry(ALICE))),
            byReference("sip:vans@example.com", "vans"),
            onlyFor("dialog", service("sip:dialogs@example.com", entry(CAROL)))));
    xdms.store(
        LISTS,
        lists(
            list("vans", entry("sip:2@example.com"), entry(FLEET), entry("sip:3@example.com")),
            list("other", entry("sip:4@example.com"))));

    ServiceLookup.Found found =
        (ServiceLookup.Found)
            outside.service("sip:alice@example.com;lr;LIST=fleet", Set.of(BOB, ALICE)).join();

    assertThat(found.owner()).isEqualTo(ALICE);
    assertThat(found.list().name()).isEqualTo("Fleet");
    assertThat(found.list().entries())
        .map(entry -> entry.uri().replace("@example.com", " ") + entry.name())
        .containsExactly("sip:1 null", "sip:2 null", "sip:3 null", "sip:4 Four", "sip:alice null");
  }

  @Test
  void servesOnlyTheOwnerAndOnlyPresence() {
    String spelt = "sip:alice@example.com;list=Vans";
    xdms.store(INDEX, services(onlyFor("dialog", service(FLEET)), byReference(spelt, "gone")));
    publishGlobally(FLEET);
    publishGlobally(spelt);

    for (ListClient client : List.of(builtIn, outside)) {
      assertThat(client.service(FLEET, Set.of(ALICE)).join())
          .isEqualTo(new ServiceLookup.OtherPackage());
      assertThat(client.service(FLEET, Set.of(BOB)).join()).isEqualTo(new ServiceLookup.NotYours());
      assertThat(client.service(spelt, Set.of()).join()).isEqualTo(new ServiceLookup.NotYours());
      assertThat(members(client.service(spelt, Set.of(ALICE)))).isEmpty();
      assertThat(client.service(ALICE.uri(), Set.of(ALICE)).join())
          .isEqualTo(new ServiceLookup.None());
    }
  }

  @Test
  void knowsAtOnceThatATargetIsNoList() {
    xdms.store(GLOBAL, services(service(FLEET)));
    xdms.store(INDEX, services(service(FLEET, entry(BOB))));
    settle();
    xdms.requests.clear();

    assertThat(builtIn.service(ALICE.uri(), Set.of(BOB)))
        .isCompletedWithValue(new ServiceLookup.None());
    assertThat(builtIn.contained(lists(list("a", entry(BOB))).getBytes(UTF_8), ALICE))
        .isCompleted();
    assertThat(xdms.requests).isEmpty();
    assertThat(members(builtIn.service(FLEET, Set.of(ALICE)))).containsExactly(BOB);
    assertThat(builtIn.service(FLEET, Set.of(ALICE))).isCompleted();
    assertThat(xdms.requests).hasSize(1);
  }

  @Test
  void followsEachChangeOnceItIsReported() {
    xdms.store(GLOBAL, services());
    settle();

    write(INDEX, services(byReference(FLEET, "a")));
    assertThat(members(builtIn.service(FLEET, Set.of(ALICE)))).isEmpty();
    write(LISTS, lists(list("a", entry(BOB))));
    assertThat(members(builtIn.service(FLEET, Set.of(ALICE)))).containsExactly(BOB);
    settle();
    assertThat(members(builtIn.service(FLEET, Set.of(ALICE)))).containsExactly(BOB);
    write(INDEX, services());
    assertThat(builtIn.service(FLEET, Set.of(ALICE)).join()).isEqualTo(new ServiceLookup.None());
  }

  @Test
  void doesNotKeepAnAnswerThatAChangeOvertook() throws InterruptedException {
    write(INDEX, services(byReference(FLEET, "a")));
    write(LISTS, lists(list("a", entry(BOB))));
    FakeXdms.Hold hold = xdms.holdNextGet(LISTS);
    CompletableFuture<ServiceLookup> earlier = builtIn.service(FLEET, Set.of(ALICE));
    hold.awaitRequest();

    write(LISTS, lists(list("a", entry(CAROL))));
    assertThat(members(builtIn.service(FLEET, Set.of(ALICE)))).containsExactly(CAROL);
    hold.release();

    assertThat(members(earlier)).containsExactly(BOB);
    assertThat(members(builtIn.service(FLEET, Set.of(ALICE)))).containsExactly(CAROL);
  }

  @Test
  void looksEachUriUpWhereTheGlobalIndexIsTooLarge() {
    xdms.store(INDEX, services(service(FLEET, entry(BOB))));
    publishGlobally(FLEET);
    xdms.behaviour =
        exchange -> {
          if (exchange.getRequestURI().getPath().endsWith("/global/index")) {
            xdms.send(exchange, 413, "");
          } else {
            xdms.serve(exchange);
          }
        };

    assertThat(members(builtIn.service(FLEET, Set.of(ALICE)))).containsExactly(BOB);
    assertThat(builtIn.service(FLEET, Set.of(BOB)).join()).isEqualTo(new ServiceLookup.NotYours());
    assertThat(builtIn.service(BOB.uri(), Set.of(BOB)).join()).isEqualTo(new ServiceLookup.None());
  }

  @Test
  void revalidatesWithAnOutsideXdms() {
    xdms.store(INDEX, services(byReference(FLEET, "a")));
    xdms.store(LISTS, lists(list("a", entry(BOB))));

    assertThat(outside.service(FLEET, Set.of(ALICE)).join())
        .isEqualTo(outside.service(FLEET, Set.of(ALICE)).join());
    xdms.store(LISTS, lists(list("a", entry(CAROL))));

    assertThat(members(outside.service(FLEET, Set.of(ALICE)))).containsExactly(CAROL);
    assertThat(xdms.statuses).containsExactly(200, 200, 304, 304, 304, 200);
  }

  @Test
  void failsWithTheXdmsAndRecoversWithIt() {
    xdms.store(INDEX, services(service(FLEET, entry(BOB))));
    for (ListClient client : List.of(builtIn, outside)) {
      xdms.always(503, "");
      assertThat(failure(client.service(FLEET, Set.of(ALICE)))).isInstanceOf(XcapException.class);
      assertThat(failure(client.service(FLEET, Set.of()))).isInstanceOf(XcapException.class);
      xdms.always(200, "<html/>");
      assertThat(failure(client.service(FLEET, Set.of(ALICE)))).isInstanceOf(XcapException.class);
      xdms.behaviour = xdms::serve;
      assertThat(members(client.service(FLEET, Set.of(ALICE)))).containsExactly(BOB);
    }
  }

  @Test
  void keepsARequestUriInsideItsSelector() {
    xdms.always(403, "");

    assertThat(outside.service("sip:a/../\"]&@example.com", Set.of()).join())
        .isEqualTo(new ServiceLookup.None());
    assertThat(xdms.requests.get(1).uri().getPath())
        .endsWith("/service[@uri=\"sip:a&#47;..&#47;&quot;]&amp;@example.com\"]");
  }

  @Test
  void expandsTheReadersServiceInAContainedList() {
    xdms.store(INDEX, services(service(FLEET, entry(BOB))));
    byte[] body = lists(list("a", entry(ALICE), entry(FLEET))).getBytes(UTF_8);

    for (ListClient client : List.of(builtIn, outside)) {
      assertThat(client.contained(body, ALICE).join().entries())
          .map(Entry::user)
          .containsExactly(ALICE, BOB);
    }
  }

  @Test
  void readsTheDocumentsOfAnRcsClient() throws IOException {
    Path field = Path.of("../../shared/field/xcap");
    assumeTrue(Files.isDirectory(field), "the field documents are absent");
    xdms.store(INDEX, Files.readString(field.resolve("rcsjta-rls-services.xml")));
    xdms.store(LISTS, Files.readString(field.resolve("rcsjta-resource-lists.xml")));

    assertThat(builtIn.service("sip:alice@example.com;pres-list=rcs", Set.of(ALICE)).join())
        .isEqualTo(new ServiceLookup.Found(ALICE, new FlatList("My presence buddies", List.of())));
  }

  @Test
  void onlyTheBuiltInXdmsMustMarkItsAnswers() {
    xdms.undeploy();

    assertThat(failure(builtIn.service(FLEET, Set.of(ALICE)))).hasMessageContaining("not serving");
    assertThat(failure(builtIn.service(FLEET, Set.of()))).hasMessageContaining("not serving");
    assertThat(outside.service(FLEET, Set.of(ALICE)).join()).isEqualTo(new ServiceLookup.None());
  }
}
