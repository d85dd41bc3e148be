package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.util.ArrayList;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.OperatorPolicy;

/** Lists whose members are served here (RFC 4662). */
class ListTest {
  private static final UserId DAVE = new UserId("sip:dave@example.com");

  private final World world = new World();

  @BeforeEach
  void placeAliceAndCarol() {
    world.putRules(CAROL, allow(BOB, EVERYTHING));
    world.move(ALICE, world.fix(0));
    world.move(CAROL, world.fix(5));
  }

  @Test
  void fullStateComesFirstAndThenChangesInBatches() {
    Subscriber bob = world.bob().toList(ALICE, CAROL, DAVE);
    bob.subscribe();
    assertThat(bob.news()).containsExactly("0 full: alice 0.0, carol 5.0, dave rejected");
    world.move(CAROL, world.fix(6));
    world.pass(0.1);
    world.move(ALICE, world.fix(1));
    world.move(ALICE, world.fix(2));
    world.pass(0.4);
    assertThat(bob.news()).containsExactly("1 part: carol 6.0, alice 2.0");
    bob.refresh();
    bob.expires(0).refresh();
    assertThat(bob.news())
        .containsExactly(
            "2 full: alice 2.0, carol 6.0, dave rejected",
            "3 full: alice 2.0, carol 6.0, dave rejected");
    assertThat(bob.last().state()).isEqualTo("terminated;reason=timeout");
    assertThat(bob.refresh()).isEqualTo(481);
  }

  @Test
  void itsEndLeavesNothingBehind() {
    Subscriber bob = world.bob().toList(ALICE, CAROL, DAVE).expires(60).start();
    world.pass(60);
    assertThat(bob.last().state()).isEqualTo("terminated;reason=timeout");
    assertThat(world.store.holds(bob.id)).isFalse();
    world.pass(100_000);
    assertThat(world.notifier.targetCount()).isZero();
    assertThat(world.scheduler.timerCount()).isZero();
  }

  @Test
  void aQuickEnterAndExitOfOneMemberAreBothNotified() {
    Subscriber bob = world.bob().toList(ALICE, CAROL).with(trigger(fence(1, ""))).start();
    world.move(ALICE, world.fix(1));
    world.move(ALICE, world.fix(2));
    world.move(CAROL, world.fix(6));
    world.pass(1);
    assertThat(bob.news()).containsExactly("1 part: alice 1.0", "2 part: alice 2.0");
    assertThat(bob.lastReceived().text()).contains("x:why=\"exit;1=outside\"");
  }

  @Test
  void aFilterAppliesToTheMembersThatItAddresses() {
    String forCarol =
        "<filter id='c' uri='" + CAROL + "'><trigger>" + fence(9, "") + "</trigger></filter>";
    Subscriber bob = world.bob().toList(ALICE, CAROL).with(Documents.filter(forCarol)).start();
    world.move(CAROL, world.fix(6));
    world.walk(1);
    world.pass(1);
    assertThat(bob.news()).containsExactly("1 part: alice 1.0");
  }

  @Test
  void theRateIsTheListsAndTheLatestStateGoesOut() {
    Subscriber bob =
        world
            .bob()
            .toList(ALICE, CAROL)
            .with(trigger(fence(1, "")))
            .at("min-interval=10;max-interval=30")
            .start();
    world.walk(1, 2, 3);
    world.pass(6.9);
    assertThat(bob.news()).isEmpty();
    world.pass(30.1);
    assertThat(bob.news()).containsExactly("1 part: alice 3.0", "2 full: alice 3.0, carol 5.0");
    assertThat(bob.last().reason()).isEqualTo("periodic");
  }

  @Test
  void aMemberWhoBlocksIsRejectedAndAskedAgainAtARefresh() {
    Subscriber bob = world.bob().toList(ALICE, CAROL).start();
    world.move(ALICE, world.fix(1));
    world.putRules(ALICE, block(BOB));
    world.pass(1);
    assertThat(bob.news()).containsExactly("1 part: alice rejected");
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    bob.refresh();
    assertThat(bob.news()).containsExactly("2 full: alice 1.0, carol 5.0");
  }

  @Test
  void aNotifyThatHasNotLeftIsGatheredAgainUnderNewRules() {
    Subscriber bob = world.bob().toList(ALICE, CAROL).start();
    bob.disconnect();
    world.move(CAROL, world.fix(6));
    world.walk(1);
    bob.connect();
    bob.disconnect();
    world.pass(1);
    world.putRules(ALICE, allow(BOB, ""));
    bob.connect();
    world.pass(1);
    assertThat(bob.news()).containsExactly("1 part: carol 6.0", "2 part: alice nowhere");
  }

  @Test
  void aBusyWatcherGetsTheCrossingLaterAtTheSameVersion() {
    Subscriber bob = world.bob().toList(ALICE).with(trigger(fence(1, ""))).start().slow();
    world.walk(1, 2);
    bob.answer(new NotifyResponse(503, null, null));
    bob.catchUp();
    world.pass(3);
    assertThat(bob.news())
        .containsExactly("1 part: alice 1.0", "1 part: alice 1.0", "2 part: alice 2.0");
  }

  @Test
  void aMemberWhoseRulesAreSlowOrUnavailableIsPendingUntilTheyCome() {
    world.delayedFetches = new ArrayList<>();
    Subscriber slow = world.bob().toList(ALICE);
    assertThat(slow.subscribe()).isEqualTo(200);
    world.pass(3);
    world.answerFetches();
    world.pass(1);
    assertThat(slow.news()).containsExactly("0 full: alice pending", "1 part: alice 0.0");

    world.xdmsDown = true;
    Subscriber failed = world.bob().toList(CAROL);
    failed.subscribe();
    world.xdmsDown = false;
    world.pass(6);
    assertThat(failed.news()).containsExactly("0 full: carol pending", "1 part: carol 5.0");
  }

  @Test
  void anEditReachesItAndDeletingTheListEndsIt() {
    Subscriber bob = world.bob().toList(ALICE).with(trigger(fence(1, ""))).start();
    world.editList(CAROL);
    world.walk(1);
    world.pass(1);
    assertThat(bob.news()).containsExactly("1 full: carol 5.0");
    world.editList(CAROL);
    assertThat(bob.news()).isEmpty();
    world.editList(CAROL, ALICE);
    assertThat(bob.news()).containsExactly("2 full: carol 5.0, alice 1.0");
    world.editList((UserId[]) null);
    assertThat(bob.last().state()).isEqualTo("terminated;reason=noresource");
  }

  @Test
  void theTagCoversTheFullStateWhicheverWayItWasSent() {
    Subscriber bob = world.bob().toList(ALICE, CAROL).start();
    String first = bob.last().entityTag();
    world.walk(1);
    world.pass(1);
    String second = bob.last().entityTag();
    assertThat(second).isNotEqualTo(first);
    assertThat(world.bob().toList(ALICE, CAROL).start().last().entityTag()).isEqualTo(second);
    assertThat(bob.holding(second).refresh()).isEqualTo(204);
    assertThat(bob.holding(first).refresh()).isEqualTo(200);
    assertThat(bob.news()).containsExactly("1 part: alice 1.0", "2 full: alice 1.0, carol 5.0");
  }

  @Test
  void afterABodilessStartOrAPauseComesTheFullState() {
    String tag = world.bob().toList(ALICE, CAROL).start().last().entityTag();
    Subscriber bob = world.bob().toList(ALICE, CAROL).holding(tag);
    bob.subscribe();
    world.walk(1);
    world.pass(1);
    assertThat(bob.holding("*").refresh()).isEqualTo(204);
    world.walk(2, 3);
    bob.refresh();
    assertThat(bob.news())
        .containsExactly(
            "bodiless subscribe", "0 full: alice 1.0, carol 5.0", "1 full: alice 3.0, carol 5.0");
  }

  @Test
  void aFetchWaitsForItsMembersQos() {
    world.pass(5);
    String fresh = "<maxAge>0</maxAge><maxResponseTime>10</maxResponseTime>";
    Subscriber bob =
        world.bob().toList(ALICE, CAROL).expires(0).with(Documents.qos("assured", fresh));
    assertThat(bob.subscribe()).isEqualTo(200);
    world.walk(1);
    world.pass(9);
    assertThat(bob.news()).containsExactly("0 full: alice 1.0, carol nowhere");
    assertThat(bob.last().state()).isEqualTo("terminated;reason=timeout");
  }

  @Test
  void membersPastTheLimitGetNoInstance() {
    Subscriber bob = world.bob().toList(fleet(1_001)).start();
    assertThat(bob.lastReceived().toString()).endsWith("van999 nowhere, van1000 unlisted");
  }

  @Test
  void oneMembersUpdateTakesTheSameWorkWhateverTheListsSize() {
    assertThat(tasksForOneUpdate(1_000)).isPositive().isEqualTo(tasksForOneUpdate(2));
  }

  @Test
  void aFilterThatCameWhileAMembersRulesWereOnTheirWayApplies() {
    world.delayedFetches = new ArrayList<>();
    Subscriber bob = world.bob().toList(ALICE).with(trigger(fence(9, "")));
    bob.subscribe();
    bob.with(trigger(fence(1, ""))).refresh();
    world.pass(7);
    world.answerFetches();
    world.pass(1);
    bob.news();

    world.walk(1);
    world.pass(1);

    assertThat(bob.lastReceived().text()).contains("x:why=\"enter;1=inside\"");
  }

  @Test
  void whenTheHoldEndsEveryMembersNewsGoesOut() {
    UserId[] vans = fleet(100);
    Subscriber bob = world.bob().toList(vans).at("min-interval=10").start();

    for (UserId van : vans) {
      world.move(van, world.fix(1));
    }
    world.pass(10);

    assertThat(bob.news()).singleElement().asString().contains("van0 1.0", "van99 1.0");
  }

  private long tasksForOneUpdate(int size) {
    UserId[] vans = fleet(size);
    Subscriber bob = world.bob().toList(vans).start();
    long before = world.scheduler.tasksRun();
    world.move(vans[0], world.fix(size / 100.0));
    world.pass(1);
    long tasks = world.scheduler.tasksRun() - before;
    assertThat(bob.news()).containsExactly("1 part: van0 " + size / 100.0);
    bob.expires(0).refresh();
    return tasks;
  }

  private UserId[] fleet(int size) {
    UserId[] vans =
        IntStream.range(0, size)
            .mapToObj(i -> new UserId("sip:van" + i + "@example.com"))
            .toArray(UserId[]::new);
    for (UserId van : vans) {
      world.stored.put(van, world.stored.get(ALICE));
    }
    return vans;
  }

  @Test
  void theRateHoldsNoLocationForLongerThanItsMaximumAge() {
    Subscriber bob =
        world
            .bob()
            .toList(ALICE)
            .with(Documents.qos("assured", "<maxAge>10</maxAge>"))
            .at("min-interval=60")
            .start();
    assertThat(bob.last().state()).endsWith(";min-interval=10");

    world.walk(3);
    world.pass(8.9);
    assertThat(bob.news()).isEmpty();
    world.pass(0.2);
    assertThat(bob.news()).containsExactly("1 part: alice 3.0");

    bob.at("max-rate=0.01").slow().refresh();
    assertThat(bob.last().state()).endsWith(";max-rate=0.1");
    bob.answer(new NotifyResponse(200, null, Subscriber.rates("min-interval=30"), false));
    world.walk(4);
    world.pass(10);
    assertThat(bob.last().state()).endsWith(";min-interval=10");
  }

  @Test
  void theMaximumAgeChangesNeitherPeriodicNotifiesNorTheOperatorsRate() {
    Subscriber periodic =
        world
            .bob()
            .toList(ALICE)
            .with(Documents.qos("assured", "<maxAge>10</maxAge>"))
            .at("min-interval=60;max-interval=60")
            .start();
    assertThat(periodic.last().state()).endsWith(";min-interval=60;max-interval=60");

    World limited = new World(new OperatorPolicy(false, Set.of(), Set.of(), 100, 16, 0.05, false));
    Subscriber bob =
        limited
            .bob()
            .toList(ALICE)
            .with(Documents.qos("assured", "<maxAge>10</maxAge>"))
            .at("min-interval=60")
            .start();
    assertThat(bob.last().state()).endsWith(";min-interval=20");
  }
}
