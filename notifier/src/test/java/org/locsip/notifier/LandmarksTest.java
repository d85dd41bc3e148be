package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.TargetRecord;

/** An obscured Target's landmarks last for as long as its rules obscure. */
class LandmarksTest {

  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final int DAY = 86_400;

  private final World world = new World();

  @BeforeEach
  void bobGetsTwoKilometres() {
    world.putRules(ALICE, allow(BOB, within(2_000)));
  }

  @Test
  void nothingElseOfTheFixIsKept() {
    shownAt(10.003, ALICE);
    Map<Integer, Position> shown = Map.of(2_000, landmarkAfter(30 * DAY));

    TargetRecord stored = world.store.targetRecord(ALICE);

    assertThat(stored)
        .isEqualTo(
            new TargetRecord(
                ALICE,
                stored.since(),
                List.of(),
                null,
                List.of(),
                null,
                shown,
                null,
                List.of(),
                List.of(),
                null));
    assertThat(shown.get(2_000).latitude()).isNotEqualTo(10.003);
  }

  @Test
  void theyGoWithTheLastRuleThatObscures() {
    shownAt(10, ALICE);
    world.putRules(ALICE, block(BOB), allow(CAROL, within(5_000)));
    assertThat(landmarkAfter(2 * DAY)).isNotNull();

    world.putRules(ALICE, allow(BOB, EVERYTHING));

    assertThat(world.store.records).isEmpty();
    assertThat(world.scheduler.timerCount()).isZero();
  }

  @Test
  void aChangeThatNobodyAnnouncedIsFoundWithinADayUnlessTheXdmsIsDown() {
    shownAt(10, ALICE);
    world.pass(100);
    world.crash();
    world.stored.remove(ALICE);
    world.xdmsDown = true;
    world.start();
    assertThat(landmarkAfter(3 * DAY)).isNotNull();

    world.xdmsDown = false;
    world.pass(DAY);

    assertThat(world.store.records).isEmpty();
  }

  @Test
  void theyGoOnceTheRulesLastPeriodIsOver() {
    String week =
        "<validity><from>2024-05-01T00:00:00Z</from><until>2024-05-08T00:00:00Z</until></validity>";
    world.putRules(ALICE, Documents.rule(BOB, week, "allow", within(2_000)));
    shownAt(10, ALICE);
    assertThat(landmarkAfter(6 * DAY)).isNotNull();

    world.pass(2 * DAY);

    assertThat(world.store.records).isEmpty();
  }

  @Test
  void bothUrisShowOneCircleAndKeepItWhileTheRulesOfEitherObscure() {
    for (double latitude = 10; latitude < 11; latitude += 0.047) {
      String bySipUri = shownAt(latitude, ALICE, NUMBER);
      Subscriber byNumber = new Subscriber(world, BOB, NUMBER).expires(0);
      byNumber.subscribe();
      assertThat(byNumber.news()).containsExactly(bySipUri);
    }
    world.pass(DAY);
    world.restart();
    world.pass(2 * DAY);
    assertThat(world.store.targetRecord(NUMBER).landmarks()).isNotEmpty();

    world.putRules(ALICE, allow(BOB, EVERYTHING));
    world.pass(DAY);

    assertThat(world.store.records).isEmpty();
  }

  /** Small steps pass the places where the previous landmark decides between two. */
  @ParameterizedTest
  @ValueSource(ints = {3, 7})
  void bothUrisShowOneCircleThoughOneIsSeldomWatched(int stepsBetweenLooks) {
    for (int step = 0; step < 150; step++) {
      String bySipUri = shownAt(10 + step * 0.002, ALICE, NUMBER);
      if (step % stepsBetweenLooks == 0) {
        Subscriber byNumber = new Subscriber(world, BOB, NUMBER).expires(0);
        byNumber.subscribe();
        assertThat(byNumber.news()).containsExactly(bySipUri);
      }
    }
  }

  /** Publishes for a minute, and gives what a fetch shows Bob. */
  private String shownAt(double latitude, UserId... publisher) {
    world.pass(1);
    LocationContent content = new LocationContent(world.fix(latitude), List.of());
    world.publish(
        new PublishRequest(ALICE, Set.of(publisher), null, Duration.ofSeconds(60), content));
    Subscriber bob = world.bob().expires(0);
    bob.subscribe();
    return bob.news().get(0);
  }

  private Position landmarkAfter(int seconds) {
    world.pass(seconds);
    return world.store.targetRecord(ALICE).landmarks().get(2_000);
  }
}
