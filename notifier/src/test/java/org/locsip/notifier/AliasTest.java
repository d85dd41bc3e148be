package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;

/** The SIP and tel URIs of one Target. */
class AliasTest {
  private static final UserId NUMBER = new UserId("tel:+15550100");

  private final World world = new World();

  @Test
  void theyAreOneTargetWhileThePublicationLasts() {
    assertThat(byNumber(BOB).subscribe()).isEqualTo(403);
    publish(ALICE, ALICE, 1);
    Subscriber bob = byNumber(BOB);
    bob.subscribe();
    world.walk(2);
    assertThat(bob.news()).containsExactly("1.0 subscribe", "2.0 update");
    world.pass(60);
    assertThat(bob.news()).containsExactly("bodiless end");
    world.pass(100_000);
    assertThat(world.notifier.targetCount()).isZero();
  }

  @Test
  void aFixPublishedUnderTheNumberReachesWatchersOfTheName() {
    Subscriber bob = world.bob().start();
    publish(NUMBER, ALICE, 1);
    assertThat(bob.news()).containsExactly("1.0 update");
  }

  @Test
  void aChangeToTheSharedRulesReachesWatchersOfTheNumber() {
    publish(ALICE, ALICE, 1);
    Subscriber bob = byNumber(BOB).start();
    world.putRules(ALICE, block(BOB));
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void rulesUnderTheNumberAreNeverOverridden() {
    world.putRules(NUMBER, block(BOB));
    publish(ALICE, ALICE, 1);
    assertThat(byNumber(BOB).subscribe()).isEqualTo(403);
  }

  @Test
  void aBlockUnderOneUriEndsASubscriptionUnderTheOther() {
    world.putRules(NUMBER, allow(BOB, EVERYTHING));
    publish(ALICE, ALICE, 1);
    Subscriber bob = byNumber(BOB).start();
    world.putRules(ALICE, block(BOB));
    assertThat(bob.news()).containsExactly("bodiless end");
    assertThat(byNumber(BOB).subscribe()).isEqualTo(403);
  }

  @Test
  void aWatcherWhoIsBlockedUnderTheNameSeesNoFixThatPairsTheNumber() {
    world.putRules(ALICE, block(BOB));
    world.putRules(NUMBER, allow(BOB, EVERYTHING));
    Subscriber bob = byNumber(BOB).start();
    publish(NUMBER, ALICE, 1);
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void anOutsideXdmsIsAskedForNewsOfBothDocumentsWhileThePairLasts() {
    world.bob().start();
    publish(ALICE, ALICE, 1);
    assertThat(world.followed).containsExactlyInAnyOrder(ALICE, NUMBER);
    world.pass(60);
    assertThat(world.followed).containsExactly(ALICE);
  }

  @Test
  void aStoredNameThatNoChangeOfRulesCouldReachAdmitsNobody() {
    UserId dotted = new UserId(ALICE.uri() + ".");
    world.putRules(dotted, allow(BOB, EVERYTHING));
    world.walk(dotted, 1);
    world.restart();
    assertThat(new Subscriber(world, BOB, dotted).subscribe()).isEqualTo(403);
  }

  @Test
  void aNumberIsNeverTakenOver() {
    world.putRules(CAROL, allow(CAROL, EVERYTHING));
    publish(ALICE, ALICE, 1);
    Subscriber bob = byNumber(BOB).start();
    assertThat(publish(CAROL, CAROL, 2)).isEqualTo(200);
    assertThat(publish(NUMBER, CAROL, 3)).isEqualTo(403);
    assertThat(bob.news()).isEmpty();
    assertThat(byNumber(CAROL).subscribe()).isEqualTo(403);
  }

  @Test
  void aNumbersNextHolderIsNotShownToTheLastOnesWatchers() {
    publish(ALICE, ALICE, 1);
    Subscriber bob = byNumber(BOB).start();
    world.pass(60);
    publish(CAROL, CAROL, 2);
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void newsFromAnOutsideXdmsReachesWatchersOfTheNumber() {
    publish(ALICE, ALICE, 1);
    Subscriber bob = byNumber(BOB).start();

    world.stored.put(ALICE, Documents.rules(block(BOB)));
    world.notifier.revalidate(ALICE);
    world.scheduler.settle();

    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void aChangeOfRulesWaitsForANumberThatHasNotLearntOfThePairsEnd() {
    LocationContent content = new LocationContent(world.fix(1), List.of());
    Set<UserId> both = Set.of(ALICE, NUMBER);
    Outcome.Published published =
        (Outcome.Published)
            world.publish(new PublishRequest(ALICE, both, null, Duration.ofHours(1), content));
    Subscriber bob = byNumber(BOB).start();
    bob.disconnect();
    bob.refresh();

    // Alice's thread ends the pair, and the number's has yet to run.
    world.notifier.publish(
        new PublishRequest(ALICE, both, published.entityTag(), Duration.ZERO, null), outcome -> {});
    world.scheduler.step();
    world.stored.put(ALICE, Documents.rules(block(BOB)));
    CompletableFuture<Void> safe = world.notifier.rulesChanged(ALICE);
    while (!safe.isDone()) {
      world.scheduler.step();
    }
    bob.connect();
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void twoWhoClaimOneNumberAtOnceDoNotBothGetIt() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    for (UserId name : List.of(ALICE, CAROL)) {
      LocationContent content =
          new LocationContent(world.fix(name.equals(ALICE) ? 1 : 2), List.of());
      world.notifier.publish(
          new PublishRequest(name, Set.of(name, NUMBER), null, Duration.ofHours(1), content),
          outcome -> {});
    }
    world.scheduler.settle();
    Subscriber bob = byNumber(BOB);
    bob.subscribe();
    assertThat(bob.news()).containsExactly("1.0 subscribe");
    assertThat(world.store.targetRecord(CAROL).pair()).isNull();
  }

  private Subscriber byNumber(UserId watcher) {
    return new Subscriber(world, watcher, NUMBER);
  }

  private int publish(UserId target, UserId name, double latitude) {
    LocationContent content = new LocationContent(world.fix(latitude), List.of());
    return World.status(
        world.publish(
            new PublishRequest(
                target, Set.of(name, NUMBER), null, Duration.ofSeconds(60), content)));
  }
}
