package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;

/** A location that has not left the server is taken back when its grant ends. */
class TakingBackTest {
  private static final String UNTIL_TEN_PAST =
      "<validity><from>2024-05-01T12:00:00Z</from><until>2024-05-01T12:10:00Z</until></validity>";

  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);

  private final World world = new World();

  @Test
  void evenAnOfferThatIsStillOnItsWayToAListsNewNode() {
    world.walk(1);
    Node other = world.start();
    Subscriber bob = world.bob().toList(ALICE).start();
    world.handOver(bob.home(), other);
    world.pass(3);
    world.delayedFetches = new ArrayList<>();
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    bob.refresh();
    world.kill(other);
    world.answerFetches();
    world.store.delayed = new ArrayList<>();
    world.adoptOrphans();

    CompletableFuture<?> blocked = world.putRules(ALICE, block(BOB)).thenRun(bob::news);
    world.store.confirmWrites();
    world.pass(2);
    assertThat(blocked).isDone();
    assertThat(bob.news()).noneMatch(news -> news.contains("alice 1.0"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void evenIfTheTargetHasSinceLostItsLocation(boolean throughList) {
    Subscriber bob = (throughList ? world.bob().toList(ALICE) : world.bob()).start();
    bob.disconnect();
    world.walk(1);
    world.pass(1);
    world.move(ALICE, null);
    world.stored.put(ALICE, Documents.rules(allow(BOB, "")));
    world.notifier.revalidate(ALICE);
    world.pass(1);
    bob.connect();
    world.pass(1);
    assertThat(bob.news()).noneMatch(news -> news.contains("1.0"));
  }

  @Test
  void andSoIsACrossingThatWasMergedWithTheLossOfTheLocation() {
    world.walk(2);
    Subscriber bob =
        world.bob().with(Documents.trigger(Documents.fence(1, ""))).at("min-interval=60").start();
    world.walk(1);
    world.move(ALICE, null);
    world.putRules(ALICE, allow(BOB, ""));
    world.pass(70);
    assertThat(bob.news()).isNotEmpty().noneMatch(news -> news.contains("enter"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void andOneThatWasMergedWithAFixThatIsStillGranted(boolean restart) {
    Subscriber bob = crossAndGoOn(restart);
    world.putRules(ALICE, allowAround(2), allowAround(3));
    world.pass(70);
    assertThat(bob.news())
        .isNotEmpty()
        .noneMatch(news -> news.contains("enter") || news.contains("exit"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void butNotForAChangeThatLeavesItsOwnFixGranted(boolean restart) {
    Subscriber bob = crossAndGoOn(restart);
    world.putRules(ALICE, allowAround(1), allowAround(2), allowAround(3));
    world.pass(70);
    assertThat(bob.news()).anyMatch(news -> news.contains("enter+exit"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void andAnExitWhoseUnreportedFixInsideHasLostItsGrant(boolean restart) {
    Subscriber bob = enterUnreported(restart);
    world.walk(2);

    world.putRules(ALICE, allowAround(2));
    world.pass(70);

    assertThat(bob.news()).noneMatch(news -> news.contains("exit"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void butNotWhileThatFixIsGranted(boolean restart) {
    Subscriber bob = enterUnreported(restart);
    world.walk(2);

    world.putRules(ALICE, allowAround(1), allowAround(2));
    world.pass(70);

    assertThat(bob.news()).containsExactly("2.0 exit;1=outside");
  }

  @Test
  void norIsThatFixRememberedForALaterExit() {
    Subscriber bob = enterUnreported(false);
    world.move(ALICE, null);

    world.putRules(ALICE, allowAround(2));
    world.walk(2);
    world.pass(70);

    assertThat(bob.news()).noneMatch(news -> news.contains("exit"));
  }

  @Test
  void norForAnExitWhoseDwellIsRunning() {
    world.walk(2);
    String exit = "<exit x:dwell='5'>" + Documents.circle(1, 0, 1_000) + "</exit>";
    Subscriber bob = world.bob().with(Documents.events(exit)).start();
    world.walk(1);
    world.pass(10);
    world.walk(2);

    world.putRules(ALICE, allowAround(2));
    world.pass(10);

    assertThat(bob.news()).isEmpty();
  }

  @Test
  void aSpeedIsTakenBackWithTheEarlierOfItsTwoFixes() {
    world.walk(2);
    Subscriber bob = world.bob().with(Documents.events("<speedExceeds>100</speedExceeds>")).start();
    world.walk(2);
    world.pass(1_000);
    bob.disconnect();
    world.walk(2.06, 2.001);

    world.putRules(ALICE, allowAround(2));
    bob.connect();

    assertThat(bob.news()).containsExactly("2.001 update");
  }

  @Test
  void aRangeIsTakenBackWithTheOtherTargetsEarlierFix() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber bob = world.bob().with(Documents.near(CAROL)).at("min-interval=60").start();
    world.walk(CAROL, 1.001, 5);

    world.putRules(CAROL, allowAround(5));
    world.pass(70);

    assertThat(bob.news()).noneMatch(news -> news.contains("in-range"));
  }

  /** Bob asks only for exits, at a low rate, and Alice goes into his fence. */
  private Subscriber enterUnreported(boolean restart) {
    world.walk(2);
    String exit = "<exit>" + Documents.circle(1, 0, 1_000) + "</exit>";
    Subscriber bob = world.bob().with(Documents.events(exit)).at("min-interval=60").start();
    world.walk(1, 1.001);
    if (restart) {
      world.restart();
    }
    return bob;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void evenWhatAFetchHasGatheredFromANodeThatThenDies(boolean blocked) {
    Node other = world.start();
    Subscriber bob = world.bob().toList(ALICE, FAY).expires(0);
    world.handOver(ALICE, other);
    world.walk(1);
    world.remote.status = 0;
    bob.subscribe();
    world.pass(1);

    world.kill(other);
    world.adoptOrphans();
    world.putRules(ALICE, blocked ? block(BOB) : allow(BOB, EVERYTHING));
    world.pass(10);

    assertThat(bob.news())
        .containsExactly("0 full: alice " + (blocked ? "rejected" : "1.0") + ", fay pending");
    assertThat(world.store.holds(bob.id)).isFalse();
  }

  @Test
  void orFromAShardThatMovesBeforeItsRecallIsOut() {
    Node other = world.start();
    Subscriber bob = world.bob().toList(ALICE, FAY).expires(0);
    world.walk(1);
    world.remote.status = 0;
    bob.request(outcome -> {});
    // The shard goes just as it makes its offer, so a recall would queue behind that call.
    int steps = 0;
    while (world.audit.isEmpty() && steps++ < 100) {
      world.scheduler.step();
    }
    world.handOver(ALICE, other);

    world.putRules(ALICE, block(BOB));
    world.pass(10);

    assertThat(bob.news()).containsExactly("0 full: alice rejected, fay pending");
  }

  /** Alice goes through a fence and beyond, while Bob's rate holds the news back. */
  private Subscriber crossAndGoOn(boolean restart) {
    world.walk(2);
    Subscriber bob =
        world.bob().with(Documents.trigger(Documents.fence(1, ""))).at("min-interval=60").start();
    world.walk(1, 2, 3);
    if (restart) {
      world.restart();
    }
    return bob;
  }

  private static String allowAround(double latitude) {
    String there =
        "<gp:location-condition><gp:location profile='geodetic-condition'>%s</gp:location></gp:location-condition>"
            .formatted(Documents.circle(latitude, 0, 5_000));
    return Documents.rule(BOB, there, "allow", EVERYTHING);
  }

  @Test
  void evenFromAFetchWhenTheRulesPeriodEnds() {
    world.putRules(ALICE, Documents.rule(BOB, UNTIL_TEN_PAST, "allow", EVERYTHING));
    world.pass(597);
    world.walk(1);
    Subscriber bob = world.bob().expires(0);
    bob.disconnect();
    bob.subscribe();
    world.pass(5);
    bob.connect();
    assertThat(bob.news()).containsExactly("bodiless end");
  }
}
