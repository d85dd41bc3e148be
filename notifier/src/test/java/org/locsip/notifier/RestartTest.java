package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.near;
import static org.locsip.notifier.Documents.qos;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;
import static org.locsip.notifier.World.status;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;

/** What was acknowledged outlives the process, and what was not stored is not acknowledged. */
class RestartTest {
  private static final UserId NUMBER = new UserId("tel:+15550100");

  private final World world = new World();

  @Test
  void aGeofenceGoesOnInItsDialogWithAHigherCseq() {
    Subscriber bob = fenced();
    world.pass(3);
    world.restart();
    assertThat(bob.news()).isEmpty();

    world.walk(1);
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
    assertThat(bob.last().sequence()).isGreaterThan(1_000);
    assertThat(bob.refresh()).isEqualTo(200);
  }

  @Test
  void everyAcknowledgedCrossingIsNotifiedThoughNoneHadLeft() {
    Subscriber bob = fenced();
    bob.disconnect();
    world.walk(1, 2, 1);
    world.restart();
    bob.connect();
    assertThat(bob.news())
        .containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside", "1.0 enter;1=inside");
  }

  @Test
  void aStoredFixIsAsFreshAsWhenItCame() {
    world.walk(2);
    Subscriber bob =
        world
            .bob()
            .with(trigger(fence(1, "")))
            .with(qos("bestEffort", "<maxAge>5</maxAge>"))
            .start();
    bob.disconnect();
    world.walk(1);
    world.crash();
    world.pass(600);
    world.start();
    bob.connect();
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
  }

  @Test
  void aPublishCostsOneWriteAndACrossingOneMoreHoweverManyWatch() {
    world.walk(2);
    for (int i = 0; i < 10; i++) {
      world.bob().with(trigger(fence(1, ""))).start();
    }
    int before = world.store.writes;
    world.walk(3, 2, 3, 2);
    assertThat(world.store.writes - before).isEqualTo(4);
    world.walk(1, 2, 1, 2);
    assertThat(world.store.writes - before).isEqualTo(4 + 8);
  }

  @Test
  void distanceIsStillMeasuredFromTheLastLocationSent() {
    world.walk(1);
    Subscriber bob = world.bob().with(trigger("<lf:moved>2000</lf:moved>")).start();
    world.walk(1.01);
    world.restart();
    world.walk(1.015, 1.02);
    assertThat(bob.news()).containsExactly("1.02 moved");
  }

  @Test
  void aRefreshsFilterAndItsNotifyOutliveACrash() {
    Subscriber bob = fenced();
    bob.disconnect();
    assertThat(bob.with(trigger(fence(2, ""))).refresh()).isEqualTo(200);
    world.restart();
    bob.connect();
    world.walk(1);
    assertThat(bob.news()).containsExactly("2.0 subscribe;1=inside", "1.0 exit;1=outside");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRefreshKeepsNoReplacedFixInTheStore(boolean restart) {
    Subscriber bob = fenced();
    world.walk(7.25);
    assertThat(bob.refresh()).isEqualTo(200);
    assertThat(world.store.records.toString()).contains("7.25");
    if (restart) {
      world.restart();
    }
    world.walk(1);
    world.pass(3);
    assertThat(world.store.records.toString()).doesNotContain("7.25");

    bob.news();
    world.restart();
    world.walk(2);
    assertThat(bob.news()).containsExactly("2.0 exit;1=outside");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAnsweredNotifyIsRepeatedOnlyIfTheStopWasNotClean(boolean clean) {
    Subscriber bob = fenced();
    world.walk(1);
    assertThat(bob.news()).hasSize(1);
    if (clean) {
      world.notifier.flush();
      world.scheduler.settle();
    }
    world.restart();
    assertThat(bob.news()).hasSize(clean ? 0 : 1);
  }

  @Test
  void aPublicationKeepsItsTagAndItsExpiry() {
    Outcome.Published published = (Outcome.Published) world.publish(publish(ALICE, null, 1));
    world.restart();
    assertThat(status(world.publish(publish(ALICE, published.entityTag(), 2)))).isEqualTo(200);
    world.crash();
    world.pass(61);
    world.start();
    Subscriber bob = world.bob();
    bob.subscribe();
    assertThat(bob.news()).containsExactly("nowhere subscribe");
  }

  @Test
  void whatExpiredMeanwhileIsEndedAndLeavesTheStore() {
    world.publish(publish(ALICE, null, 1));
    Subscriber bob = world.bob().expires(30).start();
    world.pass(3);
    world.crash();
    world.pass(100);
    world.start();
    assertThat(bob.last().state()).isEqualTo("terminated;reason=timeout");
    assertThat(world.store.records).isEmpty();
  }

  @Test
  void periodicNotifiesGoOn() {
    world.walk(1);
    Subscriber bob = world.bob().at("max-interval=10").start();
    world.pass(5);
    world.restart();
    world.pass(5);
    assertThat(bob.news()).containsExactly("1.0 periodic");
  }

  @Test
  void nothingIsAnsweredOrShownBeforeItIsStored() {
    Subscriber bob = fenced();
    world.store.delayed = new ArrayList<>();
    List<Outcome> answers = new ArrayList<>();
    world.notifier.publish(publish(ALICE, null, 1), answers::add);
    world.watcher(BOB).request(answers::add);
    bob.requestRefresh(answers::add);
    world.pass(1);
    assertThat(answers).isEmpty();
    assertThat(bob.news()).isEmpty();

    world.store.confirmWrites();
    world.pass(1);
    assertThat(answers).extracting(World::status).containsExactly(200, 200, 200);
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside", "1.0 subscribe;1=inside");
  }

  @Test
  void aFullDiskRefusesAndChangesNothing() {
    Subscriber bob = fenced();
    world.store.full = true;
    assertThat(world.publish(publish(ALICE, null, 1))).isEqualTo(Outcome.Refused.NOT_STORED);
    assertThat(bob.with(trigger(fence(5, ""))).refresh()).isEqualTo(503);
    Subscriber late = world.bob();
    assertThat(late.subscribe()).isEqualTo(503);
    assertThat(world.bob().expires(0).subscribe()).as("a fetch stores nothing").isEqualTo(200);

    world.store.full = false;
    world.walk(1);
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
    assertThat(late.received).isEmpty();
  }

  @Test
  void whatEndedOnAFullDiskLeavesItOnceThereIsRoom() {
    world.publish(publish(ALICE, null, 1));
    Subscriber bob = world.bob().start();
    world.store.full = true;
    world.putRules(ALICE, block(BOB));
    world.pass(100);
    assertThat(world.store.holds(bob.id)).isTrue();
    assertThat(world.store.targetRecord(ALICE)).isNotNull();

    world.store.full = false;
    world.pass(3);
    assertThat(world.store.records).isEmpty();
    assertThat(world.notifier.targetCount()).isZero();
  }

  @Test
  void subscribesThatAFullDiskRefusedLeaveNothingToRepeat() {
    world.store.full = true;
    for (int i = 0; i < 20; i++) {
      assertThat(world.bob().subscribe()).isEqualTo(503);
    }
    world.store.full = false;
    int before = world.store.writes;
    world.pass(10);
    assertThat(world.store.writes).isEqualTo(before);
  }

  @Test
  void aRemovalThatIsRepeatedSparesWhatWasStoredSince() {
    world.publish(publish(ALICE, null, 1));
    world.store.full = true;
    world.pass(61);
    world.store.full = false;
    world.publish(publish(ALICE, null, 2));
    world.pass(10);
    world.restart();
    Subscriber bob = world.bob();
    bob.subscribe();
    assertThat(bob.news()).containsExactly("2.0 subscribe");
  }

  @Test
  void anEmergencyClientPassesTheRulesOnlyWhileItIsListed() {
    world.walk(1);
    Subscriber alone = world.watcher(World.PSAP).inEmergency().start();
    Subscriber byList = world.watcher(World.PSAP).inEmergency().toList(ALICE).start();
    assertThat(alone.refresh()).isEqualTo(200);
    world.restart();
    world.walk(2);
    world.pass(5);
    assertThat(alone.news()).contains("2.0 update");
    assertThat(byList.news()).anyMatch(news -> news.contains("alice 2.0"));

    world.policy = new OperatorPolicy(false, Set.of(), Set.of(), 100, 16, 100, false);
    world.restart();
    world.walk(3);
    world.pass(5);
    assertThat(alone.news()).containsExactly("bodiless end");
    assertThat(byList.news()).singleElement().asString().contains("alice rejected");
  }

  @Test
  void aRangeCrossingIsRepeatedUntilItsWatchersNodeHasStoredIt() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber bob = world.bob().with(near(CAROL)).start();
    world.pass(3);
    bob.disconnect();
    world.store.fullFor = ALICE;
    world.walk(CAROL, 1.001);
    world.walk(CAROL, 5);
    world.pass(5);
    world.store.fullFor = null;
    world.restart();
    bob.connect();
    world.pass(5);
    assertThat(bob.news()).containsExactly("1.0 in-range");
  }

  @Test
  void aRangeCrossingOutlivesARestartThoughAnotherEntryHasNeverBeenSeen() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(1);
    world.walk(CAROL, 5);
    String entries = "<entry uri='" + CAROL + "'/><entry uri='sip:dave@example.com'/>";
    Subscriber bob =
        world
            .bob()
            .with(Documents.events("<inRange>" + entries + "<distance>1000</distance></inRange>"))
            .start();
    world.pass(3);
    bob.disconnect();
    world.walk(CAROL, 1.001);
    world.walk(CAROL, 5);
    world.pass(5);
    world.restart();
    bob.connect();
    world.pass(5);
    assertThat(bob.news()).containsExactly("1.0 in-range");
  }

  @Test
  void aCseqIsStoredBeforeItIsUsed() {
    Subscriber bob = fenced();
    bob.disconnect();
    world.walk(1);
    world.store.full = true;
    world.restart();
    bob.connect();
    world.pass(5);
    assertThat(bob.news()).isEmpty();

    world.store.full = false;
    world.pass(1);
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
  }

  @Test
  void whatWaitedIsNotNotifiedIfTheRulesChangedMeanwhile() {
    Subscriber bob = fenced();
    bob.disconnect();
    world.walk(1);
    world.crash();
    world.stored.put(ALICE, Documents.rules(block(BOB)));
    world.start();
    bob.connect();
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void anXdmsThatStartsLateCostsNoCrossing() {
    Subscriber bob = fenced();
    bob.disconnect();
    world.walk(1, 2);
    world.xdmsDown = true;
    world.restart();
    bob.connect();
    world.pass(10);
    assertThat(bob.news()).isEmpty();

    world.xdmsDown = false;
    world.pass(1);
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");
  }

  @Test
  void withoutRulesAWatcherSeesNothingAndIsNotTurnedOut() {
    Subscriber bob = fenced();
    world.xdmsDown = true;
    world.restart();
    world.pass(30);
    world.walk(1);
    assertThat(bob.news()).noneMatch(news -> news.contains("1.0") || news.contains("end"));

    world.xdmsDown = false;
    world.pass(5);
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
  }

  @Test
  void aRangeThatHeldBeforeDoesNotFireAgainAndStillFollowsTheOther() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(1);
    world.move(CAROL, world.fix(5));
    Subscriber bob = world.bob().with(near(CAROL)).start();
    world.walk(CAROL, 1.001);
    assertThat(bob.news()).containsExactly("1.0 in-range");
    world.pass(3);
    world.restart();
    world.pass(3);
    assertThat(bob.news()).isEmpty();

    world.walk(CAROL, 5);
    world.walk(CAROL, 1.001);
    assertThat(bob.news()).containsExactly("1.0 in-range");
  }

  @Test
  void aNumberIsStillItsHolders() {
    LocationContent content = new LocationContent(world.fix(1), List.of());
    world.publish(
        new PublishRequest(ALICE, Set.of(ALICE, NUMBER), null, Duration.ofHours(1), content));
    world.restart();
    PublishRequest takeOver =
        new PublishRequest(NUMBER, Set.of(CAROL, NUMBER), null, Duration.ofHours(1), content);
    assertThat(world.publish(takeOver)).isEqualTo(Outcome.Refused.TAKEN);

    Subscriber bob = new Subscriber(world, BOB, NUMBER);
    bob.subscribe();
    assertThat(bob.news()).containsExactly("1.0 subscribe");
  }

  /** A walk along the grid passes places where the last landmark decides between two. */
  @Test
  void anObscuredCircleIsTheSameAfterARestartAndAfterAPause() {
    World undisturbed = new World();
    World paused = new World();
    for (double latitude = 10; latitude < 10.3; latitude += 0.002) {
      String expected = obscuredAt(undisturbed, latitude);
      assertThat(obscuredAt(world, latitude)).isEqualTo(expected);
      assertThat(obscuredAt(paused, latitude)).isEqualTo(expected);
      world.pass(3);
      world.restart();
      paused.pass(3 * 86_400);
      paused.restart();
    }
  }

  private static String obscuredAt(World world, double latitude) {
    world.stored.put(ALICE, Documents.rules(allow(BOB, within(2_000))));
    world.pass(1);
    LocationContent content = new LocationContent(world.fix(latitude), List.of());
    world.publish(new PublishRequest(ALICE, Set.of(ALICE), null, Duration.ofSeconds(60), content));
    Subscriber bob = world.bob().expires(0);
    bob.subscribe();
    return bob.news().get(0);
  }

  private Subscriber fenced() {
    world.walk(2);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
    world.pass(3);
    return bob;
  }

  private PublishRequest publish(UserId target, String ifMatch, double latitude) {
    LocationContent content = new LocationContent(world.fix(latitude), List.of());
    return new PublishRequest(target, Set.of(target), ifMatch, Duration.ofSeconds(60), content);
  }
}
