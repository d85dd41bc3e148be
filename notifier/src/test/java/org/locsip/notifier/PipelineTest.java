package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.events;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.qos;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import org.junit.jupiter.api.Test;

/** Suppression, QoS, filters and entity tags, as they work together. */
class PipelineTest {
  private static final String TO_50_M =
      "<maxUncertainty><horizontal>50</horizontal></maxUncertainty>";
  private static final String NEAR_CAROL =
      "<inRange><entry uri='" + CAROL + "'/><distance>1000</distance></inRange>";

  private final World world = new World();

  @Test
  void aBetterFixFollowsWhateverTheFilter() {
    world.move(ALICE, world.fix(0, 500));
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).with(qos("bestEffort", TO_50_M));
    bob.subscribe();
    world.walk(0.1, 0.2);
    assertThat(bob.news()).containsExactly("0.0 subscribe;1=undecided", "0.1 qos;1=outside");
  }

  @Test
  void aPoorFixDrivesNoFilter() {
    world.walk(0);
    Subscriber bob =
        world.bob().with(trigger(fence(1, ""))).with(qos("bestEffort", TO_50_M)).start();
    world.move(ALICE, world.fix(1, 100));
    assertThat(bob.news()).isEmpty();
    world.walk(1);
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
  }

  @Test
  void assuredDiscardsWhatBestEffortDelivers() {
    world.walk(0);
    Subscriber assured = world.bob().with(qos("assured", TO_50_M)).start();
    Subscriber relaxed = world.bob().with(qos("bestEffort", TO_50_M)).start();
    world.move(ALICE, world.fix(1, 100));
    assertThat(relaxed.news()).containsExactly("1.0 update");
    assertThat(assured.news()).isEmpty();
    assured.refresh();
    assertThat(assured.news()).containsExactly("nowhere subscribe");
  }

  @Test
  void aFetchWaitsForAFixObtainedAfterIt() {
    world.walk(1);
    world.pass(5);
    Subscriber bob =
        world
            .bob()
            .expires(0)
            .with(qos("assured", "<maxResponseTime>9</maxResponseTime><maxAge>0</maxAge>"));
    assertThat(bob.subscribe()).isEqualTo(200);
    assertThat(bob.news()).isEmpty();
    world.walk(2, 3);
    assertThat(bob.news()).containsExactly("2.0 subscribe+end");
  }

  @Test
  void aFetchWaits25SecondsAtMostAndNotAtAllWithoutAResponseTime() {
    world.move(ALICE, world.fix(1, 500));
    Subscriber hasty = world.bob().expires(0).with(qos("assured", TO_50_M));
    Subscriber patient =
        world
            .bob()
            .expires(0)
            .with(qos("bestEffort", TO_50_M + "<maxResponseTime>60</maxResponseTime>"));
    hasty.subscribe();
    patient.subscribe();
    assertThat(hasty.news()).containsExactly("nowhere subscribe+end");
    world.pass(24.9);
    assertThat(patient.news()).isEmpty();
    world.pass(0.1);
    assertThat(patient.news()).containsExactly("1.0 subscribe+end");
  }

  @Test
  void theEmergencyClassPassesNoRules() {
    assertThat(world.watcher(World.PSAP).with(qos("emergency", TO_50_M)).subscribe())
        .isEqualTo(403);
  }

  @Test
  void dwellNotifiesACrossingWithoutAnotherFixAndOnlyIfItLasts() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, "x:dwell='30'"))).start();
    world.walk(1, 0);
    world.pass(60);
    world.walk(1);
    world.pass(29.9);
    assertThat(bob.news()).isEmpty();
    world.pass(0.1);
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
  }

  @Test
  void aRangeIsCheckedWhenEitherTargetMoves() {
    world.putRules(CAROL, allow(BOB, Documents.EVERYTHING));
    world.walk(1);
    world.move(CAROL, world.fix(2));
    Subscriber bob = world.bob().with(events(NEAR_CAROL)).start();
    world.move(CAROL, world.fix(1));
    world.walk(1.001, 5, 1.002);
    assertThat(bob.news()).containsExactly("1.0 in-range", "1.002 in-range");

    bob.expires(0).refresh();
    world.pass(100_000);
    assertThat(world.notifier.targetCount()).isZero();
  }

  @Test
  void aRangeThatHoldsAlreadyIsNotifiedInTheFirstNotify() {
    world.putRules(CAROL, allow(BOB, Documents.EVERYTHING));
    world.walk(1);
    world.move(CAROL, world.fix(1));
    Subscriber bob = world.bob().with(events(NEAR_CAROL));
    bob.subscribe();
    assertThat(bob.news()).containsExactly("1.0 subscribe+in-range");
  }

  @Test
  void aHiddenTargetIsNeverInRangeUntilItsRulesSaySo() {
    world.walk(1);
    Subscriber bob = world.bob().with(events(NEAR_CAROL)).start();
    world.move(CAROL, world.fix(1));
    assertThat(bob.news()).isEmpty();
    world.putRules(CAROL, allow(BOB, Documents.EVERYTHING));
    assertThat(bob.news()).containsExactly("1.0 in-range");
    assertThat(world.putRules(CAROL, Documents.block(BOB))).isDone();
    world.walk(5, 1);
    assertThat(bob.news()).isEmpty();
  }

  @Test
  void oneDocumentHasOneTagAcrossSubscriptionsAndServers() {
    World other = new World();
    world.walk(1);
    other.walk(1);
    String tag = world.bob().start().last().entityTag();
    assertThat(world.bob().start().last().entityTag()).isEqualTo(tag);
    assertThat(other.bob().start().last().entityTag()).isEqualTo(tag);
    world.walk(1);
    assertThat(world.bob().start().last().entityTag()).isNotEqualTo(tag);
  }

  @Test
  void aRetentionFromTheRulesRunsFromEachNotifyUnderOneTag() {
    String keep = "<gp:set-retention-expiry>60</gp:set-retention-expiry>";
    world.putRules(ALICE, allow(BOB, Documents.EVERYTHING + keep));
    world.walk(1);
    Subscriber bob = world.bob().start();
    world.pass(10);
    bob.refresh();
    assertThat(bob.received.get(0).text()).contains("12:01:01Z");
    assertThat(bob.received.get(1).text()).contains("12:01:11Z");
    assertThat(bob.received.get(0).message().entityTag()).isEqualTo(bob.last().entityTag());
  }

  @Test
  void aHeldTagSuppressesTheBodyOrTheWholeNotify() {
    world.walk(1);
    String tag = world.bob().start().last().entityTag();
    Subscriber bob = world.bob().holding(tag).expires(60).at("max-interval=10");
    bob.subscribe();
    assertThat(bob.news()).containsExactly("bodiless subscribe");
    assertThat(bob.last().entityTag()).isEqualTo(tag);

    world.pass(50);
    assertThat(bob.holding(tag).refresh()).isEqualTo(204);
    world.pass(50);
    assertThat(bob.news()).isEmpty();
    world.walk(2);
    assertThat(bob.holding(tag).refresh()).isEqualTo(200);
    assertThat(bob.news()).containsExactly("2.0 update", "2.0 subscribe");

    assertThat(bob.holding(bob.last().entityTag()).expires(0).refresh()).isEqualTo(204);
    assertThat(bob.news()).isEmpty();
    assertThat(bob.refresh()).isEqualTo(481);
  }

  @Test
  void aStarPausesUntilARefreshWithoutOne() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).at("max-interval=30").start();
    assertThat(bob.holding("*").refresh()).isEqualTo(204);
    world.walk(1);
    world.pass(100);
    assertThat(bob.news()).isEmpty();
    bob.refresh();
    world.walk(2);
    assertThat(bob.news()).containsExactly("1.0 subscribe;1=inside", "2.0 exit;1=outside");
  }

  @Test
  void inARestrictedViewANewTimestampIsNoChange() {
    world.putRules(ALICE, allow(BOB, Documents.within(2_000)));
    world.walk(1);
    Subscriber bob = world.bob().start();
    world.walk(1, 1.00001);
    assertThat(bob.holding(bob.last().entityTag()).refresh()).isEqualTo(204);
    assertThat(bob.news()).isEmpty();
    world.walk(2);
    assertThat(bob.news()).hasSize(1);
  }
}
