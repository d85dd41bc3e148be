package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.circle;
import static org.locsip.notifier.Documents.events;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.near;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.Permissions;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.Shards;

/** The guarantees where two events meet in an unlucky order. */
class BadTimingTest {
  private static final UserId NUMBER = new UserId("tel:+15550100");
  private final List<Runnable> gpmAnswers = new ArrayList<>();
  private boolean gpmDelays;
  private World world = new World();

  @Test
  void aFixPublishedToTheNumberByItsHolderNeverReachesTheNextHoldersWatchers() {
    publish(ALICE, Set.of(ALICE, NUMBER), 60, 1);
    assertThat(World.status(publish(NUMBER, Set.of(ALICE), 3_600, 7))).isEqualTo(200);
    world.pass(120);
    UserId eve = new UserId("sip:eve@example.com");
    world.stored.put(CAROL, Documents.rules(allow(eve, EVERYTHING)));
    world.publish(
        new PublishRequest(
            CAROL, Set.of(CAROL, NUMBER), null, Duration.ofHours(1), LocationContent.UNKNOWN));
    Subscriber stranger = new Subscriber(world, eve, CAROL);
    stranger.subscribe();
    assertThat(stranger.news()).containsExactly("nowhere subscribe");
  }

  @Test
  void aRangeThatWasRecalledForACoarserGrantIsNotNotifiedAfterARestart() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(1.3);
    world.walk(CAROL, 5);
    Subscriber bob = world.bob().toList(ALICE).with(near(CAROL)).start();
    bob.disconnect();
    world.walk(CAROL, 1.301);
    world.pass(1);
    assertThat(world.putRules(CAROL, allow(BOB, within(200_000)))).isDone();
    world.pass(5);
    world.restart();
    bob.connect();
    world.pass(5);
    assertThat(bob.received).noneMatch(each -> each.text().contains("range"));
  }

  @Test
  void aRuleChangeWaitsForTheNumbersShardToo() {
    publish(ALICE, Set.of(ALICE, NUMBER), 3_600, 1);
    Node other = world.start();
    world.handOver(NUMBER, other);
    Subscriber bob = world.bob().toList(NUMBER).start();
    bob.disconnect();
    world.pass(1);
    publish(ALICE, Set.of(ALICE, NUMBER), 3_600, 2);
    world.pass(1);
    world.kill(other);
    world.stored.put(ALICE, Documents.rules(block(BOB)));
    CompletableFuture<Void> answered =
        world.rulesChanged(ALICE).thenCompose(told -> world.notifier.confirmRules(ALICE));
    world.pass(1);
    if (!answered.isDone()) {
      world.adoptOrphans();
      world.pass(1);
    }
    assertThat(answered).isDone();
    bob.connect();
    assertThat(bob.received)
        .noneMatch(
            each ->
                each.message().body().stream()
                    .anyMatch(part -> new String(part.content(), UTF_8).contains("pos>2")));
  }

  @Test
  void fenceCrossingsOutliveARestartBesideARangeToAnUnlocatedTarget() {
    world.walk(2);
    String area = circle(1, 0, 1_000);
    Subscriber bob =
        world
            .bob()
            .with(
                events(
                    "<enter>"
                        + area
                        + "</enter><inRange><entry uri='"
                        + CAROL
                        + "'/><distance>1000</distance></inRange>"))
            .start();
    world.pass(3);
    bob.disconnect();
    world.walk(1, 2);
    world.restart();
    bob.connect();
    assertThat(bob.news()).contains("1.0 enter;1=inside");
  }

  @Test
  void aRefreshThatDropsARangeJustAfterARestartDoesNotSilenceTheSubscription() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(2);
    Subscriber bob = world.bob().with(near(CAROL)).start();
    world.pass(3);
    world.nodeOf(CAROL).lose(Shards.of(CAROL));
    world.handOver(ALICE, world.nodes.get(0));
    assertThat(bob.with(events("<enter>" + circle(1, 0, 1_000) + "</enter>")).refresh())
        .isEqualTo(200);
    world.adoptOrphans();
    world.pass(10);
    world.walk(1);
    world.pass(600);
    assertThat(bob.news()).anyMatch(news -> news.contains("enter"));
  }

  @Test
  void aRefusedRefreshThatReachedTheDiskDoesNotReplaceTheFence() {
    world.walk(2);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
    world.store.unsure = true;
    assertThat(bob.with(trigger(fence(5, ""))).refresh()).isEqualTo(503);
    world.store.unsure = false;
    world.pass(60);
    world.restart();
    world.walk(1);
    assertThat(bob.news()).contains("1.0 enter;1=inside");
  }

  @Test
  void aRangeCrossingOfTheOtherTargetOutlivesACrash() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber bob = world.bob().with(near(CAROL)).start();
    world.pass(3);
    world.nodeOf(ALICE).lose(Shards.of(ALICE));
    world.walk(CAROL, 1.001);
    world.walk(CAROL, 5);
    world.restart();
    world.pass(5);
    assertThat(bob.news()).containsExactly("1.0 in-range");
  }

  @Test
  void aRefreshThatWaitsForTheGpmIsNotRefusedForGoodByAHandover() {
    withSlowGpm();
    Subscriber bob = world.bob().start();
    List<Outcome> answers = new ArrayList<>();
    gpmDelays = true;
    bob.requestRefresh(answers::add);
    world.pass(0.1);
    world.handOver(ALICE, world.start());
    letTheGpmAnswer();
    world.pass(1);
    assertThat(answers).map(World::status).containsExactly(486);
  }

  @Test
  void aRestoredRangeSeesTheStoredFixThoughTheGpmIsSlow() {
    withSlowGpm();
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber bob = world.bob().with(near(CAROL)).start();
    world.pass(5);
    gpmDelays = true;
    world.walk(CAROL, 1.001);
    world.restart();
    world.walk(CAROL, 5);
    letTheGpmAnswer();
    world.pass(5);
    assertThat(bob.news()).containsExactly("1.0 in-range");
  }

  @Test
  void aRestartDoesNotBringBackAnotherTargetsFixFromBeforeACoarserGrant() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(9);
    world.walk(CAROL, 1.301);
    Subscriber bob = world.bob().with(near(CAROL)).start();
    world.pass(5);
    world.putRules(CAROL, allow(BOB, within(200_000)));
    world.pass(5);
    world.delayedFetches = new ArrayList<>();
    world.restart();
    world.move(ALICE, world.fix(1.3));
    world.answerFetches();
    world.pass(5);
    assertThat(bob.news()).noneMatch(news -> news.contains("range"));
  }

  @Test
  void aRangeFromTheFirstReportIsNotNotifiedIfTheGrantEndsDuringARestart() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(1);
    Subscriber bob = world.bob().with(near(CAROL)).start();
    world.pass(5);
    bob.disconnect();
    world.walk(CAROL, 1.001);
    world.stored.put(CAROL, Documents.rules(block(BOB)));
    world.restart();
    bob.connect();
    world.pass(5);
    assertThat(bob.news()).noneMatch(news -> news.contains("range"));
  }

  private void withSlowGpm() {
    Permissions gpm =
        (target, watcher) ->
            CompletableFuture.supplyAsync(
                () -> Documents.rules(allow(BOB, EVERYTHING)).decide(watcher, false, world.now()),
                gpmDelays ? gpmAnswers::add : Runnable::run);
    world = new World(new Enablers(null, gpm, null, null));
  }

  private void letTheGpmAnswer() {
    gpmDelays = false;
    gpmAnswers.forEach(Runnable::run);
  }

  @Test
  void aRangeCrossingIsNotSkippedWhileTheGpmAnswers() {
    withSlowGpm();
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber bob = world.bob().with(near(CAROL)).start();
    gpmDelays = true;
    world.walk(CAROL, 1.001);
    world.walk(CAROL, 5);
    letTheGpmAnswer();
    world.pass(5);
    assertThat(bob.news()).containsExactly("1.0 in-range");
  }

  @Test
  void storedCrossingsOutliveAnXdmsThatIsHalfAMinuteLate() {
    world.walk(2);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
    bob.disconnect();
    world.walk(1, 2);
    world.xdmsDown = true;
    world.restart();
    bob.connect();
    world.pass(30);
    world.xdmsDown = false;
    world.pass(10);
    assertThat(bob.news()).contains("1.0 enter;1=inside", "2.0 exit;1=outside");
  }

  @Test
  void aTargetMovesAgainIfItsLastWatchGoesBetweenTwoChangesOfRules() {
    world.walk(1);
    Node node = world.nodes.get(0);
    node.disk = new ArrayDeque<>();
    world.bob().request(outcome -> {});
    world.scheduler.settle();
    world.delayedFetches = new ArrayList<>();
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    world.store.full = true;
    node.write(9);
    node.disk = null;
    world.scheduler.settle();
    world.store.full = false;
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    world.answerFetches();
    world.pass(600);
    assertThat(publish(ALICE, Set.of(ALICE), 60, 2)).isInstanceOf(Outcome.Published.class);
  }

  @Test
  void aMemberEndsThoughItsListDiedWithTheLastNotifyUnanswered() {
    publish(ALICE, Set.of(ALICE), 60, 1);
    Node other = world.start();
    Subscriber bob = world.bob().toList(ALICE).start();
    world.handOver(bob.home(), other);
    bob.slow().expires(0).refresh();
    world.kill(other);
    world.adoptOrphans();
    world.pass(200_000);
    assertThat(world.store.records).isEmpty();
    assertThat(world.notifier.targetCount()).isZero();
  }

  @Test
  void aBlockedWatchersRangeWatchesAreBoundedAtATarget() {
    world.stored.put(CAROL, Documents.rules(block(BOB)));
    for (int i = 0; i < 300; i++) {
      UserId home = new UserId("sip:own" + i + "@example.com");
      world.stored.put(home, world.stored.get(ALICE));
      new Subscriber(world, BOB, home).with(near(CAROL)).start();
    }
    assertThat(world.store.targetRecord(CAROL).rangeWatches().size()).isLessThanOrEqualTo(100);
  }

  @Test
  void aMemberKeepsManyCrossingsWhileItsListIsBetweenNodes() {
    world.walk(2);
    Subscriber bob = world.bob().toList(ALICE).with(trigger(fence(1, ""))).start();
    world.handOver(bob.home(), world.start());
    world.kill(world.nodeOf(bob.home()));
    for (int i = 0; i < 20; i++) {
      world.walk(1, 2);
    }
    world.adoptOrphans();
    world.pass(30);
    assertThat(bob.received).filteredOn(each -> each.text().contains("enter")).hasSize(20);
  }

  @Test
  void aListKeepsUpWithAMemberWhoCrossesFasterThanItsBatches() {
    world.walk(2);
    Subscriber bob = world.bob().toList(ALICE).with(trigger(fence(1, ""))).start();
    for (int i = 0; i < 400; i++) {
      world.pass(0.05);
      world.move(ALICE, world.fix(1 + i % 2));
    }
    world.pass(1);
    assertThat(bob.received).filteredOn(each -> each.text().contains("enter")).hasSize(200);
    assertThat(bob.news()).hasSize(400);
  }

  private Outcome publish(UserId target, Set<UserId> by, int seconds, double latitude) {
    LocationContent content = new LocationContent(world.fix(latitude), List.of());
    return world.publish(
        new PublishRequest(target, by, null, Duration.ofSeconds(seconds), content));
  }
}
