package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.filters.Side;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetPage;
import org.locsip.notifier.inspect.TargetSearch;
import org.locsip.notifier.inspect.WatcherBacklog;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.policy.Watcher;

/** What an operator is told. */
class InspectorTest {
  private final World world = new World();
  private final Inspector inspector = world.notifier.inspector();

  @Test
  void eachSubscriptionsLastDecisionIsPutInWords() {
    world.walk(1);
    world.bob().with(trigger("<lf:moved>300</lf:moved>")).start();
    world.bob().start();
    world.bob().at("min-interval=60").start();
    world.bob().start().holding("*").refresh();
    world.walk(1.00036);
    assertThat(subscriptions())
        .extracting(SubscriptionReport::decision)
        .containsExactly(
            "held: moved 40 m of 300",
            "sent: update",
            "held: update waits for the watcher's maximum rate",
            "held: the watcher has paused its notifications");
    assertThat(held("filter")).isEqualTo(1);
    assertThat(held("rate")).isEqualTo(1);
    assertThat(held("suppression")).isEqualTo(1);
  }

  @Test
  void whatTheRulesOrTheQosHoldBackIsCounted() {
    world.putRules(
        ALICE, Documents.allow(World.BOB, Documents.EVERYTHING), Documents.allow(World.CAROL, ""));
    world.walk(1);
    world.watcher(World.CAROL).start();
    world.bob().with(Documents.qos("assured", "<maxAge>5</maxAge>")).start();
    var soonStale = world.fix(2);
    world.pass(10);
    world.move(ALICE, soonStale);
    assertThat(held("rules")).isEqualTo(1);
    assertThat(held("qos")).isEqualTo(1);
  }

  @Test
  void aRegionsEnterAndExitAreExplainedOnce() {
    String area = Documents.circle(1, 0, 1_000);
    world.walk(2);
    world
        .bob()
        .with(Documents.events("<enter>" + area + "</enter><exit>" + area + "</exit>"))
        .start();
    world.walk(3);
    assertThat(subscriptions().get(0).decision()).isEqualTo("held: outside the region");
  }

  @Test
  void aWatcherWhoSeesNothingHasNoSideOfItsFence() {
    world.stored.put(ALICE, Documents.rules(allow(BOB, "")));
    world.bob().with(trigger(fence(1, ""))).start();
    world.walk(1);
    SubscriptionReport report = subscriptions().get(0);
    assertThat(report.fences())
        .extracting(SubscriptionReport.Fence::side)
        .containsExactly(Side.UNDECIDED);
    assertThat(report.sees().view()).isNull();
  }

  @Test
  void aPreviewFollowsTheRulesAndLeavesNoTrace() {
    world.stored.put(ALICE, Documents.rules(allow(BOB, within(2_000))));
    world.walk(1);
    Preview preview = result(inspector.preview(ALICE, Watcher.of(BOB)));
    assertThat(((Shape.Circle) preview.view().shape()).radius()).isEqualTo(2_000);
    assertThat(result(inspector.preview(ALICE, Watcher.of(CAROL))))
        .isEqualTo(new Preview(false, List.of(), null));
    world.walk(2);
    assertThat(world.store.targetRecord(ALICE).landmarks()).isEmpty();
    assertThat(world.audit).isEmpty();
  }

  @Test
  void anOperatorEndsASubscriptionForGood() {
    Subscriber bob = world.bob().start();
    String id = subscriptions().get(0).id();
    assertThat(result(inspector.end(ALICE, id))).isTrue();
    assertThat(bob.last().state()).isEqualTo("terminated;reason=rejected");
    assertThat(world.store.holds(bob.id)).isFalse();
    assertThat(result(inspector.end(ALICE, id))).isFalse();
  }

  @Test
  void targetsAreSearchedAndPagedInOrder() {
    for (String name : List.of("van-3", "van-1", "bike-1", "Van-2")) {
      world.move(new UserId("sip:" + name + "@example.com"), world.fix(1));
    }
    TargetPage first = inspector.targets("VAN", null, 2);
    assertThat(first.rows())
        .extracting(row -> row.target().uri())
        .containsExactly("sip:Van-2@example.com", "sip:van-1@example.com");
    assertThat(first.matches()).isEqualTo(3);
    assertThat(first.more()).isTrue();

    TargetPage last = inspector.targets("VAN", "sip:van-1@example.com", 2);
    assertThat(last.rows())
        .containsExactly(
            new TargetPage.Row(new UserId("sip:van-3@example.com"), world.now(), 0, null));
    assertThat(last.more()).isFalse();
  }

  @Test
  void theLastDecisionOutlastsRefreshesAndARestart() {
    world.walk(2);
    Subscriber quiet = world.bob().with(trigger("<lf:moved>300</lf:moved>")).start();
    world.pass(5);
    world.walk(2.00036);
    Instant heldAt = subscriptions().get(0).decided();
    world.pass(5);
    world.restart();
    assertDecided("held: moved 40 m of 300", heldAt);

    for (int i = 0; i < 2; i++) {
      world.pass(5);
      quiet.refresh();
    }
    assertDecided("held: no trigger fired. Now: moved 0 m of 300", heldAt);
    world.pass(5);
    world.restart();
    assertDecided("held: no trigger fired. Now: moved 0 m of 300", heldAt);

    world.walk(3);
    Instant sentAt = subscriptions().get(0).decided();
    world.pass(5);
    quiet.refresh();
    world.pass(5);
    world.restart();
    assertDecided("sent: moved", sentAt);
  }

  @Test
  void whatNobodyTookWaitsWithItsTimeAndCause() {
    world.walk(2);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
    bob.failWith(new NotifyResponse(500, null, null));
    world.walk(1);
    Instant since = subscriptions().get(0).decided();
    world.pass(5);
    world.walk(2, 1);
    world.pass(5);
    world.restart();
    world.pass(5);
    SubscriptionReport report = subscriptions().get(0);
    assertThat(report.decision()).startsWith("waiting: enter; ").contains("temporary error");
    assertThat(report.decided()).isEqualTo(since);
    assertThat(report.notified()).isNull();
    assertThat(backlogs())
        .containsExactly(new WatcherBacklog(Watcher.of(BOB), null, ALICE, 1, report.waiting()));
    assertThat(report.waiting().notifications()).isEqualTo(3);

    bob.failWith(null);
    world.pass(40);
    assertThat(subscriptions().get(0).decision()).isEqualTo("sent: enter");
    assertThat(backlogs()).isEmpty();

    bob.failWith(new NotifyResponse(400, null, null));
    world.walk(2);
    assertThat(subscriptions().get(0).decision()).startsWith("refused: exit; ");
  }

  @Test
  void theServersOwnRateIsNotBlamedOnTheWatcher() {
    World slow = new World(new OperatorPolicy(false, Set.of(), Set.of(), 100, 16, 0.01, false));
    slow.bob().start();
    slow.bob().at("min-interval=600").start();
    slow.walk(1);
    var report = slow.notifier.inspector().target(ALICE).toCompletableFuture();
    slow.scheduler.settle();
    assertThat(report.join().subscriptions())
        .extracting(SubscriptionReport::decision)
        .containsExactly(
            "held: update waits for the server's maximum rate",
            "held: update waits for the watcher's maximum rate");
  }

  @ParameterizedTest
  @CsvSource({
    "+1-202-555-0143, tel:+12025550143",
    "555 0143, tel:+12025550143",
    "tel:+1 (202) 555.0143, tel:+12025550143",
    "2025550144, sip:+1-202-555-0144@far.example",
    "MÜLLER, sip:m%C3%BCller@example.com",
    "m%c3%bcl, sip:m%C3%BCller@example.com",
    "n-5, sip:van-5@example.com"
  })
  void aNameIsFoundAsPeopleWriteIt(String typed, String uri) {
    Stream<String> all =
        Stream.of(
            "tel:+12025550143",
            "sip:+1-202-555-0144@far.example",
            "sip:m%C3%BCller@example.com",
            "sip:van-5@example.com");
    assertThat(all.map(UserId::new).filter(new TargetSearch(typed)))
        .containsExactly(new UserId(uri));
  }

  private void assertDecided(String decision, Instant time) {
    assertThat(subscriptions().get(0))
        .extracting(SubscriptionReport::decision, SubscriptionReport::decided)
        .containsExactly(decision, time);
  }

  private List<WatcherBacklog> backlogs() {
    var all = world.notifier.inspector().backlogs().toCompletableFuture();
    world.scheduler.settle();
    return all.join();
  }

  private double held(String step) {
    return world.nodes.get(0).meters.get("locsip.held").tag("step", step).counter().count();
  }

  private List<SubscriptionReport> subscriptions() {
    return result(world.notifier.inspector().target(ALICE)).subscriptions();
  }

  private <T> T result(CompletionStage<T> stage) {
    world.scheduler.settle();
    return stage.toCompletableFuture().getNow(null);
  }
}
