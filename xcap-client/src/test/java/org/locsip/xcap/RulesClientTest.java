package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.BOB;
import static org.locsip.xcap.Samples.CAROL;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.LISTS;
import static org.locsip.xcap.Samples.READER;
import static org.locsip.xcap.Samples.RULES;
import static org.locsip.xcap.Samples.admits;
import static org.locsip.xcap.Samples.allowing;
import static org.locsip.xcap.Samples.entry;
import static org.locsip.xcap.Samples.failure;
import static org.locsip.xcap.Samples.list;
import static org.locsip.xcap.Samples.lists;
import static org.locsip.xcap.Samples.named;
import static org.locsip.xcap.Samples.onList;
import static org.locsip.xcap.Samples.rule;
import static org.locsip.xcap.Samples.ruleset;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;

@Timeout(60)
class RulesClientTest {
  @AutoClose private final FakeXdms xdms = new FakeXdms();

  @AutoClose
  private final RulesClient builtIn =
      new RulesClient(Xdms.builtIn(xdms.root()), List.of(), READER, LIMITS);

  @AutoClose
  private final RulesClient outside =
      new RulesClient(Samples.outside(xdms.url("/xcap-root/")), List.of(), READER, LIMITS);

  @Test
  void findsAnUnreportedChangeAfterForgetAll() {
    assertThat(admits(builtIn.rules(ALICE).join(), BOB)).isFalse();
    xdms.store(RULES, allowing(BOB));
    assertThat(admits(builtIn.rules(ALICE).join(), BOB)).isFalse();
    builtIn.forgetAll();
    assertThat(admits(builtIn.rules(ALICE).join(), BOB)).isTrue();
  }

  @Test
  void asksForTheTargetsDocumentAsTheTarget() {
    xdms.store(RULES, allowing(BOB));
    assertThat(admits(outside.rules(ALICE).join(), BOB)).isTrue();

    FakeXdms.Request request = xdms.requests.get(0);
    assertThat(request.uri())
        .hasToString(
            "/xcap-root/org.openmobilealliance.loc-rules/users/sip:alice@example.com/loc-rules");
    assertThat(request.header("X-XCAP-Asserted-Identity")).isEqualTo("\"sip:alice@example.com\"");
    assertThat(request.header("X-3GPP-Asserted-Identity")).isEqualTo("\"sip:alice@example.com\"");
  }

  @Test
  void onlyTheBuiltInXdmsGetsTheServersCredential() {
    builtIn.rules(ALICE).join();
    outside.rules(ALICE).join();
    assertThat(xdms.requests)
        .extracting(request -> request.header(ServerCredential.HEADER))
        .containsExactly(ServerCredential.value(), null);
  }

  @Test
  void theBuiltInXdmsIsCachedUntilItReportsAChange() {
    assertThat(builtIn.rules(ALICE).join()).isSameAs(Rules.NONE);
    xdms.store(RULES, allowing(BOB));
    builtIn.forget(BOB);
    assertThat(builtIn.rules(ALICE)).isCompletedWithValue(Rules.NONE);

    builtIn.forget(ALICE);
    Rules rules = builtIn.rules(ALICE).join();
    assertThat(admits(rules, BOB)).isTrue();
    assertThat(builtIn.rules(ALICE).join()).isSameAs(rules);
    assertThat(xdms.statuses).containsExactly(404, 200);
  }

  @Test
  void anOutsideXdmsIsAskedEachTimeWhetherAnythingChanged() {
    xdms.store(RULES, ruleset(rule("r", onList(named(LISTS, "a").under(xdms.root())), "allow")));
    xdms.store(LISTS, lists(list("a", entry(BOB))));
    Rules first = outside.rules(ALICE).join();
    assertThat(outside.rules(ALICE).join()).isSameAs(first);

    xdms.store(LISTS, lists(list("a", entry(CAROL))));
    Rules second = outside.rules(ALICE).join();
    assertThat(admits(second, BOB)).isFalse();
    assertThat(admits(second, CAROL)).isTrue();

    outside.forget(ALICE);
    assertThat(outside.rules(ALICE).join()).isEqualTo(second);
    assertThat(xdms.statuses).containsExactly(200, 200, 304, 304, 304, 200, 200, 200);
  }

  @Test
  void concurrentAskersShareOneFetchWhichNoneCanCancel() throws Exception {
    xdms.store(RULES, allowing(BOB));
    FakeXdms.Hold hold = xdms.holdNextGet(RULES);
    outside.rules(ALICE).cancel(true);
    List<CompletableFuture<Rules>> askers =
        Stream.generate(() -> outside.rules(ALICE)).limit(50).toList();
    hold.awaitRequest();
    assertThat(askers).noneMatch(CompletableFuture::isDone);
    hold.release();
    assertThat(askers).allMatch(asker -> admits(asker.join(), BOB));
    assertThat(xdms.requests).hasSize(1);
  }

  @Test
  void aFetchFromBeforeAChangeIsNeitherJoinedNorKept() throws Exception {
    xdms.store(RULES, allowing(BOB));
    FakeXdms.Hold hold = xdms.holdNextGet(RULES);
    CompletableFuture<Rules> stale = builtIn.rules(ALICE);
    hold.awaitRequest();

    xdms.store(RULES, allowing(CAROL));
    builtIn.forget(ALICE);
    assertThat(admits(builtIn.rules(ALICE).join(), BOB)).isFalse();

    hold.release();
    assertThat(admits(stale.join(), BOB)).isTrue();
    assertThat(admits(builtIn.rules(ALICE).join(), BOB)).isFalse();
  }

  @Test
  void noOlderStateSurvivesForgetWhileOthersKeepAsking() throws Exception {
    Thread asker =
        new Thread(
            () -> {
              while (!Thread.currentThread().isInterrupted()) {
                builtIn.rules(ALICE).join();
              }
            });
    asker.start();
    try {
      for (int version = 0; version < 100; version++) {
        UserId watcher = new UserId("sip:w" + version + "@example.com");
        xdms.store(RULES, allowing(watcher));
        builtIn.forget(ALICE);
        assertThat(admits(builtIn.rules(ALICE).join(), watcher)).isTrue();
      }
    } finally {
      asker.interrupt();
      asker.join();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "500, , answered 500",
    "503, , answered 503",
    "401, , answered 401",
    "403, , answered 403",
    "304, , answered 304",
    "204, , answered 204",
    "200, , the document is empty",
    "200, not XML, malformed XML",
    "200, <html><body>Please log in</body></html>, must be ruleset",
    "200, <ruleset xmlns=\"urn:ietf:params:xml:ns:common-policy\"><oops/><rule, malformed XML"
  })
  void aFailureIsNeverTheDefaultPolicyNorRemembered(int status, String body, String cause) {
    xdms.always(status, body == null ? "" : body);
    assertThat(failure(builtIn.rules(ALICE)))
        .isInstanceOf(XcapException.class)
        .hasMessageContaining(cause);

    xdms.behaviour = xdms::serve;
    xdms.store(RULES, allowing(BOB));
    assertThat(admits(builtIn.rules(ALICE).join(), BOB)).isTrue();
  }

  @Test
  void rulesAlreadyKnownDoNotHideAFailure() {
    xdms.store(RULES, allowing(BOB));
    outside.rules(ALICE).join();
    xdms.always(500, "");
    assertThat(failure(outside.rules(ALICE))).isInstanceOf(XcapException.class);
  }

  @Test
  void storedRulesThatCannotBeUnderstoodRefuseEverybody() {
    xdms.store(
        RULES, ruleset(rule("r", "<identity><many domian='example.com'/></identity>", "allow")));
    Rules rules = outside.rules(ALICE).join();
    assertThat(rules.exists()).isTrue();
    assertThat(rules.problem()).contains("many has no attribute domian");
    assertThat(rules.decide(Watcher.of(BOB), true, Instant.EPOCH).admitted()).isFalse();
  }

  @Test
  void theContainersOwn404IsAFailureAndIsNotKept() {
    xdms.store(RULES, allowing(BOB));
    try (RulesClient own = new RulesClient(Xdms.builtIn(xdms.root()), List.of(), READER, LIMITS)) {
      xdms.undeploy();
      assertThat(failure(own.rules(ALICE))).hasMessageContaining("XDMS is not serving");
      xdms.behaviour = xdms::serve;
      assertThat(admits(own.rules(ALICE).join(), BOB)).isTrue();
    }
  }

  @Test
  void onlyTheBuiltInXdmsIsReadInProcessAndOnlyWhileItOffersThat() {
    List<String> targets = new CopyOnWriteArrayList<>();
    InProcessReads.offer(
        (root, target, etag) -> {
          targets.add(target);
          return new InProcessReads.Answer(targets.size() == 1 ? 503 : 404, null, new byte[0]);
        });
    try {
      assertThat(failure(builtIn.rules(ALICE))).hasMessageContaining("503");
      assertThat(builtIn.rules(ALICE).join()).isSameAs(Rules.NONE);
      assertThat(xdms.requests).isEmpty();
      outside.rules(ALICE).join();
    } finally {
      InProcessReads.offer(null);
    }
    builtIn.rules(BOB).join();

    assertThat(targets)
        .hasSize(2)
        .allMatch(it -> it.startsWith("org.openmobilealliance.loc-rules/"));
    assertThat(xdms.requests).hasSize(2);
  }
}
