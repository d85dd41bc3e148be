package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.util.List;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;
import org.locsip.filters.Side;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.inspect.Preview;
import org.locsip.notifier.inspect.SubscriptionReport;
import org.locsip.notifier.inspect.TargetPage;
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
        .containsExactly(new TargetPage.Row(new UserId("sip:van-3@example.com"), world.now(), 0));
    assertThat(last.more()).isFalse();
  }

  private double held(String step) {
    return world.nodes.get(0).meters.get("locsip.held").tag("step", step).counter().count();
  }

  private List<SubscriptionReport> subscriptions() {
    return result(inspector.target(ALICE)).subscriptions();
  }

  private <T> T result(CompletionStage<T> stage) {
    world.scheduler.settle();
    return stage.toCompletableFuture().getNow(null);
  }
}
