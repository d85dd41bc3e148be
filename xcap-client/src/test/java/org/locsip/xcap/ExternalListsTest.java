package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.BOB;
import static org.locsip.xcap.Samples.CAROL;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.LISTS;
import static org.locsip.xcap.Samples.READER;
import static org.locsip.xcap.Samples.RULES;
import static org.locsip.xcap.Samples.admits;
import static org.locsip.xcap.Samples.entry;
import static org.locsip.xcap.Samples.failure;
import static org.locsip.xcap.Samples.list;
import static org.locsip.xcap.Samples.lists;
import static org.locsip.xcap.Samples.named;
import static org.locsip.xcap.Samples.onList;
import static org.locsip.xcap.Samples.rule;
import static org.locsip.xcap.Samples.ruleset;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;

@Timeout(60)
class ExternalListsTest {
  private static final XcapUri MORE = XcapUri.document(XcapUri.RESOURCE_LISTS, ALICE, "more");
  private static final XcapUri BOBS = XcapUri.document(XcapUri.RESOURCE_LISTS, BOB, "index");

  @AutoClose private final FakeXdms xdms = new FakeXdms();
  @AutoClose private final FakeXdms other = new FakeXdms();

  @AutoClose
  private final RulesClient client =
      new RulesClient(Xdms.builtIn(xdms.root()), List.of(other.url("/shared/")), READER, LIMITS);

  private URI anchor(XcapUri document, String list) {
    return named(document, list).under(xdms.root());
  }

  private String external(XcapUri document, String list) {
    return "<external anchor='" + anchor(document, list) + "'/>";
  }

  private Rules rulesThat(String handling, Object anchor) {
    xdms.store(RULES, ruleset(rule("r", onList(anchor), handling)));
    client.forget(ALICE);
    return client.rules(ALICE).join();
  }

  @Test
  void followsNestedListsReferencesAndLoopsWithOneFetchForEachDocument() {
    xdms.store(
        LISTS,
        lists(
            list(
                "a",
                "<display-name>A</display-name>",
                list("inner", entry("sip:nested@example.com"), entry("mailto:x@example.com")),
                "<entry-ref ref='resource-lists/users/sip:alice@example.com/more/~~/resource-lists"
                    + "/list%5B2%5D/entry%5B@uri=%22tel:+1-555-0100%22%5D'/>",
                external(MORE, "b")),
            list("unused", entry(CAROL))));
    xdms.store(
        MORE,
        lists(
            list("b", entry("sip%3Abob%40example.com"), external(LISTS, "a"), external(MORE, "b")),
            list("c", entry("tel:+1-555-0100"), entry(CAROL))));

    Rules rules = rulesThat("block", anchor(LISTS, "a"));

    assertThat(rules.problem()).isNull();
    assertThat(Stream.of("sip:nested@example.com", "tel:+15550100", BOB.uri(), CAROL.uri()))
        .map(uri -> rules.decide(Watcher.of(new UserId(uri)), true, Instant.EPOCH).admitted())
        .containsExactly(false, false, false, true);
    assertThat(xdms.requests).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sip:alice@example.com/index/~~/resource-lists/list[@name=\"a &amp;amp; b/ü\"]",
        "sip%3Aalice%40EXAMPLE.com/index/%7E%7E/resource-lists/list%5b2%5d",
        "pres:alice@example.com/index/~~/resource-lists/list[2][@name=%27a%20%26amp;%20b%2F%C3%BC%27]",
        "sip:alice@example.com/index/~~/l:resource-lists/l:list[2]/l:list"
            + "?xmlns(l=urn:ietf:params:xml:ns:resource-lists)"
      })
  void readsAnchorsAsClientsSpellThem(String rest) {
    xdms.store(LISTS, lists(list("z", entry(CAROL)), list("a &amp; b/ü", list("in", entry(BOB)))));
    Rules rules = rulesThat("allow", xdms.root() + "/resource-lists/users/" + rest);
    assertThat(admits(rules, BOB)).isTrue();
    assertThat(admits(rules, CAROL)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "absent/~~/resource-lists/list[1]",
        "index/~~/resource-lists/list[@name=\"absent\"]",
        "index/~~/resource-lists/list[1][@name=\"b\"]",
        "index/~~/resource-lists/list[0]",
        "index/~~/resource-lists/list",
        "index/~~/resource-lists/list[1]/entry",
        "index/~~/resource-lists",
        "index/~~",
        "index"
      })
  void anAnchorThatNamesNoSingleListDoesNotResolve(String rest) {
    xdms.store(LISTS, lists(list("a", entry(BOB)), list("b", entry(BOB))));
    Rules rules = rulesThat("allow", xdms.root() + "/resource-lists/users/" + ALICE + "/" + rest);
    assertThat(rules.problem()).contains("does not resolve");
    assertThat(admits(rules, BOB)).isFalse();
  }

  @Test
  void aMissingInnerListIsEmptyUnlessItIsMeantToBlock() {
    xdms.store(LISTS, lists(list("a", entry(BOB), external(MORE, "absent"))));
    assertThat(admits(rulesThat("allow", anchor(LISTS, "a")), BOB)).isTrue();
    assertThat(rulesThat("block", anchor(LISTS, "a")).problem()).contains("does not resolve");
  }

  @ParameterizedTest
  @ValueSource(strings = {"block", "allow"})
  void aListWithAnInvisibleCharacterInANameDoesNotResolve(String handling) {
    xdms.store(LISTS, lists(list("a", list("b", entry("sip:&#x200B;bob@example.com")))));
    assertThat(rulesThat(handling, anchor(LISTS, "a")).problem()).contains("does not resolve");
  }

  @Test
  void anotherUsersListIsNeverFetched() {
    xdms.store(BOBS, lists(list("a", entry(CAROL))));
    xdms.store(LISTS, lists(list("a", external(BOBS, "a"))));
    assertThat(admits(rulesThat("allow", anchor(BOBS, "a")), CAROL)).isFalse();
    assertThat(admits(rulesThat("allow", anchor(LISTS, "a")), CAROL)).isFalse();
    assertThat(xdms.requests).noneMatch(request -> request.uri().getPath().contains("bob"));
  }

  @Test
  void theBuiltInXdmsIsMeantWhateverHostAnAnchorNames() {
    xdms.store(LISTS, lists(list("a", entry(BOB))));
    assertThat(admits(rulesThat("allow", named(LISTS, "a").under(other.root())), BOB)).isTrue();
    try (RulesClient outside =
        new RulesClient(Samples.outside(xdms.root()), List.of(), READER, LIMITS)) {
      assertThat(outside.rules(ALICE).join().problem()).contains("does not resolve");
    }
    assertThat(other.requests).isEmpty();
  }

  @Test
  void aListOnAnAllowedHostIsRevalidatedAndItsReferencesStayThere() {
    String path = "/shared/resource-lists/global/staff";
    String reference = "<entry-ref ref='resource-lists/global/all/~~/resource-lists/list/entry'/>";
    other.store(path, lists(list("a", reference)));
    other.store("/shared/resource-lists/global/all", lists(list("all", entry(BOB))));
    assertThat(admits(rulesThat("allow", other.url(path + "/~~/resource-lists/list")), BOB))
        .isTrue();

    other.store(path, lists(list("a")));
    assertThat(admits(client.rules(ALICE).join(), BOB)).isFalse();
    assertThat(other.requests).allMatch(request -> request.header(ServerCredential.HEADER) == null);
  }

  @Test
  void aListThatFailsIsAFailureUntilNothingRefersToIt() {
    xdms.store(RULES, ruleset(rule("r", onList(anchor(LISTS, "a")), "block")));
    xdms.store(LISTS, lists(list("a", external(MORE, "b"))));
    xdms.store(MORE, lists(list("b")));
    try (RulesClient outside =
        new RulesClient(Samples.outside(xdms.root()), List.of(), READER, LIMITS)) {
      outside.rules(ALICE).join();
      xdms.store(MORE, "<html/>");
      assertThat(failure(outside.rules(ALICE))).hasMessageContaining("must be resource-lists");
      xdms.store(LISTS, lists(list("a")));
      assertThat(outside.rules(ALICE).join().problem()).isNull();
    }
  }

  @Test
  void anEntryThatLostItsNamespaceIsNotSkipped() {
    xdms.store(RULES, ruleset(rule("r", onList(anchor(LISTS, "a")), "block")));
    xdms.store(LISTS, lists(list("a", "<entry xmlns='' uri='" + BOB + "'/>")));
    assertThat(failure(client.rules(ALICE))).hasMessageContaining("without a namespace");
  }

  @Test
  void aLongChainOfListsNeedsNoDeepStack() {
    String chain =
        IntStream.range(0, 5_000)
            .mapToObj(i -> list("l" + i, external(LISTS, "l" + (i + 1))))
            .collect(Collectors.joining());
    xdms.store(LISTS, lists(chain, list("l5000", entry(BOB))));
    assertThat(admits(rulesThat("allow", anchor(LISTS, "l0")), BOB)).isTrue();
  }

  @Test
  void tooManyDocumentsRefuseEverybody() {
    for (int i = 0; i < 40; i++) {
      XcapUri next = XcapUri.document(XcapUri.RESOURCE_LISTS, ALICE, "d" + (i + 1));
      XcapUri document = i == 0 ? LISTS : XcapUri.document(XcapUri.RESOURCE_LISTS, ALICE, "d" + i);
      xdms.store(document, lists(list("a", external(next, "a"))));
    }
    Rules rules = rulesThat("block", anchor(LISTS, "a"));
    assertThat(rules.problem()).contains("over 16 documents");
    assertThat(rules.decide(Watcher.of(BOB), true, Instant.EPOCH).admitted()).isFalse();
    assertThat(xdms.requests).hasSize(1 + ListResolver.MAX_DOCUMENTS);
  }

  @Test
  void oneListUnderManyNamesCannotFillTheHeap() {
    StringBuilder names = new StringBuilder(list("big", entry(BOB).repeat(1_000)));
    StringBuilder rules = new StringBuilder();
    for (int i = 0; i < 600; i++) {
      names.append(list("l" + i, external(LISTS, "big")));
      rules.append(rule("r" + i, onList(anchor(LISTS, "l" + i)), "allow"));
    }
    xdms.store(LISTS, lists(names.toString()));
    xdms.store(RULES, ruleset(rules.toString()));
    assertThat(client.rules(ALICE).join().problem()).contains("over 500000 entries");
  }

  @Test
  void resolvesTheListsOfARealClient() throws IOException {
    Path field = Path.of("../../shared/field/xcap");
    assumeTrue(Files.isDirectory(field), "the field documents are absent");
    String publicRoot = "http://xcap.example.com/xcap-root";
    xdms.store(
        RULES,
        Files.readString(field.resolve("rcsjta-pres-rules.xml"))
            .replace(publicRoot, other.root().toString()));
    xdms.store(
        LISTS,
        Files.readString(field.resolve("rcsjta-resource-lists.xml"))
            .replace(publicRoot, other.root().toString())
            .replace("buddies</display-name>", "buddies</display-name>" + entry(BOB))
            .replace("revoked contacts</display-name>", "revoked</display-name>" + entry(CAROL)));
    Rules rules = client.rules(ALICE).join();
    assertThat(Stream.of(BOB, CAROL, new UserId("tel:+15550100")))
        .map(watcher -> rules.decide(Watcher.of(watcher), true, Instant.EPOCH).toString())
        .containsExactly(
            "admitted by [wp_prs_grantedcontacts]",
            "refused by [wp_prs_blockedcontacts]",
            "refused by [wp_prs_unlisted]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"https://xcap.example.com/services", "https://xcap.example.com/"})
  void anAnchorUnderThePublicRootIsFetchedFromOurXdms(URI publicRoot) {
    xdms.store(MORE, lists(list("b", entry(BOB))));
    xdms.store(
        LISTS, lists(list("a", "<external anchor='" + named(MORE, "b").under(publicRoot) + "'/>")));
    xdms.store(BOBS, lists(list("a", entry(BOB))));
    Xdms known = Xdms.builtIn(xdms.root()).withPublicRoot(publicRoot);
    Map<URI, Boolean> admitted =
        Map.of(
            named(LISTS, "a").under(publicRoot), true,
            named(LISTS, "a").under(URI.create("https://xcap.example.com/xcap-root")), true,
            named(LISTS, "a").under(other.url("/services")), false,
            named(BOBS, "a").under(publicRoot), false);

    try (RulesClient behindProxy = new RulesClient(known, List.of(), READER, LIMITS)) {
      admitted.forEach(
          (anchor, expected) -> {
            xdms.store(RULES, ruleset(rule("r", onList(anchor), "allow")));
            behindProxy.forget(ALICE);
            assertThat(admits(behindProxy.rules(ALICE).join(), BOB))
                .as("%s", anchor)
                .isEqualTo(expected);
          });
    }
    assertThat(other.requests).isEmpty();
  }
}
