package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;

/** Subscriptions and publications, from their start to their end. */
class LifeCycleTest {
  private final World world = new World();

  @Test
  void everyChangeIsNotifiedWithoutAFilter() {
    Subscriber bob = world.bob();
    bob.subscribe();
    world.walk(1, 1, 2);
    world.move(ALICE, null);
    assertThat(bob.news())
        .containsExactly(
            "nowhere subscribe", "1.0 update", "1.0 update", "2.0 update", "nowhere update");
  }

  @Test
  void theFirstLocationIsNotifiedWhateverTheFilter() {
    Subscriber bob = world.bob().with(trigger(fence(5, ""))).start();
    world.walk(1, 2);
    assertThat(bob.news()).containsExactly("1.0 update;1=outside");
  }

  @Test
  void aSubscriptionEndsAtItsExpiryAndLeavesNothingBehind() {
    Subscriber bob = world.bob().expires(60).start();
    world.pass(50);
    bob.refresh();
    assertThat(bob.last().state()).isEqualTo("active;expires=60");
    assertThat(world.store.holds(bob.id)).isTrue();
    world.pass(59.9);
    assertThat(bob.news()).hasSize(1);
    world.pass(0.1);
    assertThat(bob.last().state()).isEqualTo("terminated;reason=timeout");
    assertThat(bob.refresh()).isEqualTo(481);
    assertThat(world.store.holds(bob.id)).isFalse();
    assertThat(world.notifier.targetCount()).isZero();
    assertThat(world.scheduler.timerCount()).isZero();
  }

  @Test
  void aRefusedSubscribeLeavesNothingBehind() {
    assertThat(world.watcher(World.CAROL).subscribe()).isEqualTo(403);
    assertThat(world.notifier.targetCount()).isZero();
    assertThat(world.scheduler.timerCount()).isZero();
  }

  @Test
  void aFilterOutlivesARefreshAndABadReplacement() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
    assertThat(bob.refresh()).isEqualTo(200);
    String rival = "<filter id='g'><trigger><lf:moved>1</lf:moved></trigger></filter>";
    assertThat(bob.with(Documents.filter(rival)).refresh()).isEqualTo(488);
    world.walk(0.5, 1);
    assertThat(bob.news()).containsExactly("0.0 subscribe;1=outside", "1.0 enter;1=inside");
  }

  @Test
  void triggeredNotifiesWaitInOrderAndPlainOnesCollapse() {
    world.walk(0);
    Subscriber fenced = world.bob().with(trigger(fence(1, ""))).slow().start();
    Subscriber plain = world.bob().slow().start();
    world.walk(1, 2, 3);
    fenced.catchUp();
    plain.catchUp();
    assertThat(fenced.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");
    assertThat(plain.news()).containsExactly("3.0 update");
  }

  @Test
  void whatWaitsGoesBeforeTheLastNotify() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).slow().start();
    world.walk(1, 2);
    bob.expires(0).refresh();
    world.walk(1);
    bob.catchUp();
    assertThat(bob.news())
        .containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside", "2.0 end;1=outside");
  }

  @ParameterizedTest
  @ValueSource(ints = {404, 405, 408, 410, 416, 480, 481, 485, 489, 501, 604})
  void theseAnswersEndIt(int status) {
    Subscriber bob = world.bob().slow().start();
    bob.answer(new NotifyResponse(status, null, null));
    world.walk(1);
    assertThat(bob.news()).isEmpty();
    assertThat(bob.refresh()).isEqualTo(481);
  }

  @Test
  void anotherErrorDoesNot() {
    Subscriber bob = world.bob().slow().start();
    bob.answer(new NotifyResponse(400, null, null));
    world.walk(1);
    assertThat(bob.news()).containsExactly("1.0 update");
  }

  @Test
  void theNewestFixAmongThePublicationsIsTheLocation() {
    Subscriber bob = world.bob().start();
    LocationContent older = new LocationContent(world.fix(1), List.of());
    world.pass(1);
    world.publish(publish(null, 10, new LocationContent(world.fix(2), List.of())));
    world.publish(publish(null, 20, older));
    assertThat(bob.news()).containsExactly("2.0 update");
    world.pass(20);
    assertThat(bob.news()).containsExactly("1.0 update", "nowhere update");
    world.pass(3);
    assertThat(world.store.targetRecord(ALICE).publications()).isEmpty();
  }

  @Test
  void aSourceThatReportsOnlyMotionHidesNoPlace() {
    world.walk(1);
    Subscriber bob = world.bob().start();
    world.pass(1);
    Motion motion = new Motion(24.0, List.of(), List.of());
    Fix moving = new Fix(world.now(), null, null, null, motion, UsageRules.NONE, Provenance.NONE);
    world.publish(publish(null, 60, new LocationContent(moving, List.of())));
    assertThat(bob.news()).isEmpty();
    world.move(ALICE, null);
    assertThat(bob.lastReceived().text()).contains("speed>24<");
  }

  @Test
  void aFixInWholeSecondsIsNotOlderThanOneFromWithinItsSecond() {
    Subscriber bob = world.bob().start();
    Fix whole = world.fix(2);
    world.pass(0.5);
    world.move(ALICE, world.fix(1));
    world.move(ALICE, whole);
    world.move(ALICE, world.fix(3).at(whole.timestamp().minusSeconds(1)));
    assertThat(bob.news()).containsExactly("1.0 update", "2.0 update");
  }

  @Test
  void theSeventeenthPublicationEndsTheOldest() {
    String[] tags = new String[17];
    for (int i = 0; i < tags.length; i++) {
      Outcome outcome =
          world.publish(publish(null, 60, new LocationContent(world.fix(i), List.of())));
      tags[i] = ((Outcome.Published) outcome).entityTag();
    }
    assertThat(World.status(world.publish(publish(tags[0], 60, null)))).isEqualTo(412);
    assertThat(World.status(world.publish(publish(tags[1], 60, null)))).isEqualTo(200);
  }

  @Test
  void aFullTargetSaysSoOnlyToThoseItAdmits() {
    World small =
        new World(new OperatorPolicy(false, Set.of(World.PSAP), Set.of(), 1, 16, 1e9, false));
    Subscriber first = small.bob().start();
    assertThat(small.watcher(World.CAROL).subscribe()).isEqualTo(403);
    assertThat(small.watcher(BOB).inEmergency().subscribe()).isEqualTo(503);
    first.expires(0).refresh();
    assertThat(small.bob().subscribe()).isEqualTo(200);
    assertThat(small.watcher(World.PSAP).inEmergency().subscribe()).isEqualTo(200);
  }

  @Test
  void underOverloadOnlyEmergenciesAndRefreshesAreTaken() {
    Subscriber bob = world.bob().start();
    world.scheduler.overloaded = true;
    assertThat(world.bob().subscribe()).isEqualTo(503);
    assertThat(World.status(world.publish(publish(null, 60, LocationContent.UNKNOWN))))
        .isEqualTo(503);
    assertThat(world.bob().toList(ALICE).subscribe()).isEqualTo(503);
    assertThat(bob.refresh()).isEqualTo(200);
    assertThat(world.watcher(World.PSAP).inEmergency().subscribe()).isEqualTo(200);
    assertThat(world.bob().inEmergency().subscribe()).isEqualTo(200);
    assertThat(world.bob().inEmergency().toList(ALICE).subscribe()).isEqualTo(200);
    assertThat(world.watcher(World.CAROL).inEmergency().subscribe()).isEqualTo(403);
  }

  @Test
  void aStoreThatFallsBehindIsOverloadToo() {
    world.store.delayed = new ArrayList<>();
    for (int i = 0; i < 10_000; i++) {
      UserId van = new UserId("sip:van" + i + "@example.com");
      world.notifier.publish(
          new PublishRequest(
              van, Set.of(van), null, Duration.ofSeconds(60), LocationContent.UNKNOWN),
          any -> {});
    }
    world.scheduler.settle();
    assertThat(world.bob().subscribe()).isEqualTo(503);
    assertThat(world.bob().toList(ALICE).subscribe()).isEqualTo(503);
    world.store.confirmWrites();
    world.scheduler.settle();
    assertThat(world.bob().subscribe()).isEqualTo(200);
  }

  private static PublishRequest publish(String tag, int seconds, LocationContent content) {
    return new PublishRequest(ALICE, Set.of(ALICE), tag, Duration.ofSeconds(seconds), content);
  }
}
