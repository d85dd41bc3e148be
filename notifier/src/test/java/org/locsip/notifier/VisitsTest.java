package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.between;
import static org.locsip.notifier.Documents.circle;
import static org.locsip.notifier.Documents.events;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.rule;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.TargetMessage;

/** Crossings that the present fix does not show. The fence is 1 km around latitude 1. */
class VisitsTest {

  private static final String LATE = "x:late='true'";
  private static final List<String> VISIT = List.of("1.0 enter;1=inside", "2.0 exit;1=outside");

  private final World world = new World();
  private final Instant start = world.now();

  private Subscriber watch(String attributes) {
    return world.bob().expires(200_000).with(trigger(fence(1, attributes))).start();
  }

  /** Publishes a fix from so many seconds before the test began. */
  private void was(double latitude, int secondsAgo) {
    world.move(ALICE, world.fix(latitude).at(start.minusSeconds(secondsAgo)));
  }

  private void lateVisit() {
    was(1, 300);
    was(3, 600);
  }

  private static List<String> eventsOf(Subscriber watcher) {
    return watcher.received.stream()
        .map(it -> it.message().event())
        .filter(Objects::nonNull)
        .toList();
  }

  private void allowOnlySince(int secondsAgo) {
    String period = between(start.minusSeconds(secondsAgo), start.plusSeconds(9_999));
    world.putRules(ALICE, rule(BOB, period, "allow", EVERYTHING));
  }

  // Late fixes

  @Test
  void aLateVisitIsToldFiveSecondsAfterItsLastFixAndOnlyOnce() {
    was(2, 0);
    Subscriber bob = watch(LATE);
    was(1, 300);
    world.pass(4);
    was(3, 600);
    world.pass(4.9);
    assertThat(bob.news()).isEmpty();

    world.pass(0.1);
    assertThat(bob.news()).isEqualTo(VISIT);
    assertThat(eventsOf(bob))
        .containsExactly(
            "1;enter=1;time=" + start.minusSeconds(300) + ";late",
            "2;exit=1;time=" + start + ";stayed=300;late");

    world.pass(10);
    world.restart();
    lateVisit();
    was(1, 200);
    world.pass(60);
    assertThat(bob.news()).isEmpty();
  }

  @Test
  void aBacklogThatPausesInAShortStopInventsNoVisit() {
    was(2, 0);
    Subscriber bob = watch(LATE + " x:dwell='60'");
    was(3, 600);
    was(1, 300);
    world.pass(100);
    was(3, 290);
    world.pass(600);

    assertThat(bob.news()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aVisitInWhichABacklogPausesWaitsUpToFiveMinutesForItsExit(boolean goesOn) {
    was(2, 0);
    Subscriber bob = watch(LATE);
    was(3, 600);
    was(1, 590);
    world.pass(299);
    assertThat(bob.news()).isEmpty();
    if (goesOn) {
      was(3, 580);
    }
    world.pass(1);

    assertThat(eventsOf(bob)).last().asString().endsWith(goesOn ? "=10;late" : "=590;late");
  }

  @Test
  void lateFixesUnderTheOtherUriCountAndSurviveAKill() {
    UserId number = new UserId("tel:+15550100");
    BiConsumer<Integer, Integer> byNumber =
        (latitude, ago) -> {
          Fix fix = world.fix(latitude).at(start.minusSeconds(ago));
          LocationContent content = new LocationContent(fix, List.of());
          world.publish(
              new PublishRequest(
                  number, Set.of(ALICE, number), null, Duration.ofHours(1), content));
        };
    byNumber.accept(2, 0);
    Subscriber bob = watch(LATE);
    byNumber.accept(1, 300);
    byNumber.accept(3, 600);
    world.restart();
    world.pass(10);

    assertThat(bob.news()).isEqualTo(VISIT);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 10})
  void aRevokedTrackersLateVisitIsNotToldWhetherItIsGatheredOrWaits(int secondsLater) {
    was(2, 0);
    Subscriber bob = watch(LATE).slow();
    bob.refresh();
    for (Fix fix :
        List.of(
            world.fix(1).at(start.minusSeconds(300)), world.fix(3).at(start.minusSeconds(600)))) {
      world.notifier.receive(
          new TargetMessage.Located(ALICE, "stolen", fix, Duration.ofMillis(500)));
    }
    world.pass(secondsLater);
    world.notifier.receive(new TargetMessage.Withdraw(ALICE, List.of("stolen")));
    world.pass(10);
    bob.catchUp();

    assertThat(bob.news()).noneMatch(it -> it.startsWith("1.0"));
    assertThat(eventsOf(bob)).isEmpty();
  }

  @Test
  void thePresentStateFollowsIt() {
    was(1.001, 0);
    Subscriber bob = watch(LATE);
    lateVisit();
    was(2, 100);
    world.pass(5);

    assertThat(bob.news()).containsExactly(VISIT.get(0), VISIT.get(1), "1.001 update;1=inside");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 4.9, 5, 6})
  void itSurvivesAKillUnderTheSameNumbers(double secondsLater) {
    was(2, 0);
    Subscriber bob = watch(LATE);
    lateVisit();
    world.pass(secondsLater);
    world.restart();
    world.pass(60);

    assertThat(eventsOf(bob).stream().distinct())
        .containsExactly(
            "1;enter=1;time=" + start.minusSeconds(300) + ";late",
            "2;exit=1;time=" + start + ";stayed=300;late");
  }

  @Test
  void itWaitsForRulesThatCannotBeHadAfterAKill() {
    was(2, 0);
    Subscriber bob = watch(LATE);
    lateVisit();
    world.xdmsDown = true;
    world.restart();
    world.pass(60);
    world.xdmsDown = false;
    world.pass(15);

    assertThat(bob.news()).containsSequence(VISIT);
  }

  @Test
  void aVisitThatWasToldLiveIsNotToldAgainOnceItsFixesAreForgotten() {
    was(3, 600);
    Subscriber bob = watch(LATE);
    was(1, 300);
    for (int ago = 200; ago > 100; ago--) {
      was(2, ago);
    }
    assertThat(bob.news()).isEqualTo(VISIT);
    world.pass(10);
    world.restart();

    lateVisit();
    world.pass(60);

    assertThat(bob.news()).isEmpty();
  }

  @Test
  void fixesOverADayOldAreLeftOut() {
    was(2, 0);
    Subscriber bob = watch(LATE);
    was(1, 86_401);
    was(3, 86_500);
    world.pass(60);

    assertThat(bob.news()).isEmpty();
  }

  @Test
  void theStoredTrackIsBoundedAndGoesWithItsLastWatcher() {
    was(2, 0);
    Subscriber bob = watch(LATE);
    watch("");
    int most = 0;
    for (int ago = 4_000; ago > 0; ago--) {
      was(ago == 10 ? 1 : 3, ago);
      most = Math.max(most, world.store.targetRecord(ALICE).track().points().size());
    }
    world.pass(10);
    assertThat(most).isBetween(1_000, 3_000);
    assertThat(eventsOf(bob)).hasSize(2);
    assertThat(world.store.targetRecord(ALICE).track().points()).hasSize(16);

    bob.expires(0).refresh();
    world.pass(10);
    assertThat(world.store.targetRecord(ALICE).track()).isNull();
  }

  // Rules

  @Test
  void neitherWorksUnderARestrictedGrant() {
    world.putRules(ALICE, allow(BOB, within(100)));
    was(0.9, 60);
    Subscriber bob = watch(LATE + " x:passing='true'");
    was(1.1, 0);
    lateVisit();
    world.pass(60);

    assertThat(bob.news()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 400, 700})
  void aLateVisitNeedsAllItsFixesInsideTheRulesPeriod(int periodBegan) {
    allowOnlySince(periodBegan);
    was(2, 0);
    Subscriber bob = watch(LATE);
    lateVisit();
    world.pass(60);

    assertThat(bob.news()).isEqualTo(periodBegan > 600 ? VISIT : List.of());
  }

  @Test
  void aLateVisitThatWaitsIsTakenBackAndNoCrossingTakesItsPlace() {
    was(1.001, 0);
    Subscriber bob = watch(LATE).slow();
    bob.refresh();
    lateVisit();
    was(2, 100);
    world.pass(5);

    allowOnlySince(200);
    bob.catchUp();

    assertThat(eventsOf(bob)).isEmpty();
  }

  @Test
  void aChangeOfRulesAfterALateExitInventsNoEntry() {
    was(1.001, 0);
    Subscriber bob = watch(LATE).slow();
    bob.refresh();
    lateVisit();
    was(2, 100);
    world.pass(5);
    world.walk(1.002);

    String untilNow = between(start.minusSeconds(9_999), start.plusSeconds(3));
    world.putRules(ALICE, rule(BOB, untilNow, "allow", EVERYTHING), allow(BOB, within(100)));
    bob.catchUp();

    assertThat(eventsOf(bob)).allMatch(event -> event.endsWith(";late"));
  }

  @Test
  void aStayIsNotToldIfTheRulesNowHideTheEntry() {
    was(3, 600);
    Subscriber bob = world.bob().with(events("<exit>" + circle(1, 0, 1_000) + "</exit>")).start();
    was(1, 300);
    was(1.001, 100);
    bob.refresh();

    allowOnlySince(200);
    was(2, 0);

    assertThat(eventsOf(bob)).containsExactly("1;exit=1;time=" + start);
  }

  // Passing and dwell

  @Test
  void aFencePassedBetweenTwoFixesIsEnteredAndLeft() {
    was(0.98, 100);
    Subscriber bob = watch("x:passing='true'");
    was(1.02, 0);

    assertThat(bob.news()).containsExactly("1.02 enter;1=inside", "1.02 exit;1=outside");
    assertThat(eventsOf(bob).get(1)).endsWith(";stayed=44");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFixThatFailsTheQosDoesNotBreakTheLine(boolean isLate) {
    was(isLate ? 1.02 : 0.98, isLate ? 0 : 100);
    String precise = "<maxUncertainty><horizontal>50</horizontal></maxUncertainty>";
    Subscriber bob =
        world
            .bob()
            .with(trigger(fence(1, LATE + " x:passing='true'")))
            .with(Documents.qos("bestEffort", precise))
            .start();
    world.move(ALICE, world.fix(0.97, 900).at(start.minusSeconds(60)));
    world.move(ALICE, world.fix(0.96, 900).at(start.minusSeconds(50)));
    world.restart();
    was(isLate ? 0.98 : 1.02, isLate ? 100 : 0);
    world.pass(10);

    assertThat(eventsOf(bob)).hasSize(2).last().asString().contains(";exit=1;", ";stayed=44");
  }

  @Test
  void aMergedEventStillRestsOnTheFixWhereEachLineBegan() {
    was(0.98, 200);
    Subscriber bob =
        world.bob().with(trigger(fence(1, "x:passing='true'"))).at("min-interval=60").start();
    was(1.02, 100);
    was(0.98, 0);
    allowOnlySince(180);
    world.pass(60);

    assertThat(eventsOf(bob)).isEmpty();
  }

  @Test
  void anEntryInABacklogShowsTheFixThatEntered() {
    was(3, 7_200);
    Subscriber bob = watch("x:dwell='20'");
    was(1, 7_000);
    was(1.001, 6_990);
    was(3, 3_400);
    was(2, 3_300);

    assertThat(bob.news()).isEqualTo(VISIT);
  }
}
