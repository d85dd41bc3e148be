package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.daily;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.near;
import static org.locsip.notifier.Documents.rule;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.notifier.dialog.NotifyResponse;

/** Bob sees Alice from 07:00 to 18:00. It is noon on 1 May, and the fence is at latitude 1. */
class WorkingHoursTest {
  private static final String BY_DAY = rule(BOB, daily("07:00", "18:00"), "allow", EVERYTHING);
  private static final NotifyResponse SILENCE = new NotifyResponse(408, null, null, true);
  private static final int THREE_DAYS = 3 * 86_400;

  private final World world = new World();

  WorkingHoursTest() {
    world.putRules(ALICE, BY_DAY);
    world.walk(2);
  }

  @Test
  void theSubscriptionLastsAndShowsNothingFromSixUntilAFixOfTheMorning() {
    Subscriber bob = world.bob().expires(THREE_DAYS).start();
    passUntil("18:00");
    assertThat(bob.news()).containsExactly("nowhere update");

    world.walk(3);
    assertThat(world.bob().start().lastReceived()).hasToString("nowhere subscribe");
    passUntil("07:00");
    assertThat(bob.news()).isEmpty();
    world.walk(4);
    assertThat(bob.news()).containsExactly("4.0 update");
  }

  @ParameterizedTest
  @CsvSource({
    "false, stays up",
    "true, stays up",
    "false, restarts",
    "true, restarts",
    "false, is down",
    "true, is down"
  })
  void crossingsThatWaitAtSixAreDeliveredWithNoGap(boolean inList, String server) {
    Subscriber bob = fenceWatcher("");
    (inList ? bob.toList(ALICE) : bob).start();
    passUntil("17:59");
    bob.failWith(SILENCE);
    world.walk(1, 2, 1);
    if (server.equals("is down")) {
      world.crash();
      passUntil("18:01");
      world.start();
    }
    passUntil("18:02");
    world.walk(2);
    if (server.equals("restarts")) {
      world.restart();
    }
    bob.failWith(null);
    world.pass(60);

    assertThat(bob.events().stream().distinct())
        .containsExactly(
            "1;enter=1;time=2024-05-01T17:59:01Z",
            "2;exit=1;time=2024-05-01T17:59:02Z;stayed=1",
            "3;enter=1;time=2024-05-01T17:59:03Z");
  }

  @Test
  void aCrossingHeldByTheRateOutlastsThePeriod() {
    Subscriber bob = fenceWatcher("").at("min-interval=600").start();
    passUntil("17:58");
    world.walk(1, 2);
    passUntil("18:20");

    assertThat(bob.events()).hasSize(2).last().asString().startsWith("2;exit=1;time=");
  }

  @Test
  void aBlockStillTakesThemBack() {
    Subscriber bob = fenceWatcher("").start();
    bob.failWith(SILENCE);
    world.walk(1);
    passUntil("18:01");
    world.putRules(ALICE, block(BOB));
    bob.failWith(null);
    world.pass(60);

    assertThat(bob.events()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"1, 2, false", "2, 1, false", "1, 2, true", "2, 1, true"})
  void aMoveOvernightIsNoCrossing(double evening, double morning, boolean isDown) {
    Subscriber bob = fenceWatcher("").start();
    world.walk(evening);
    world.pass(5);
    bob.received.clear();
    if (isDown) {
      world.crash();
      passUntil("07:00");
      world.start();
    } else {
      passUntil("23:00");
      world.walk(morning);
      passUntil("07:00");
    }
    bob.refresh();
    world.walk(morning);

    assertThat(bob.events()).isEmpty();
    assertThat(bob.lastReceived())
        .hasToString(morning == 1 ? "1.0 update;1=inside" : "2.0 update;1=outside");
    world.walk(evening);
    assertThat(bob.events()).singleElement().asString().doesNotContain("gap", "stayed");
  }

  @Test
  void theNightsFixesAreNoVisitWhenTheyComeLateInTheMorning() {
    Subscriber bob = fenceWatcher("x:late='true' x:passing='true'").start();
    passUntil("07:01");
    world.walk(2);
    for (int minutes = 3; minutes > 0; minutes--) {
      world.move(
          ALICE, world.fix(minutes == 2 ? 1 : 2).at(world.now().minusSeconds(60L * minutes)));
    }
    world.pass(120);

    assertThat(bob.events()).isEmpty();
  }

  @Test
  void aStayOverTheNightHasNoLength() {
    Subscriber bob = fenceWatcher("").start();
    world.walk(1);
    passUntil("07:00");
    world.walk(1, 2);

    assertThat(bob.events()).last().isEqualTo("2;exit=1;time=2024-05-02T07:00:02Z");
  }

  @Test
  void aCoarseFirstFixDoesNotTurnTheNextIntoAnEntry() {
    Subscriber bob = fenceWatcher("").start();
    passUntil("07:00");
    world.move(ALICE, world.fix(1.009, 100));
    world.walk(1);

    assertThat(bob.events()).isEmpty();
    assertThat(bob.lastReceived()).hasToString("1.0 update;1=inside");
  }

  @ParameterizedTest
  @CsvSource({"17:54, 1", "17:56, 0"})
  void aDwellCountsOnlyIfItEndsInTheHoursAlsoWhileTheServerIsDown(String entry, int events) {
    Subscriber bob = fenceWatcher("x:dwell='300'").start();
    passUntil(entry);
    world.walk(1);
    world.crash();
    passUntil("07:00");
    world.start();
    world.walk(1);
    world.pass(600);

    assertThat(bob.events()).hasSize(events);
  }

  @Test
  void aRestartAtNightShowsNothing() {
    Subscriber bob = fenceWatcher("").start();
    world.walk(1);
    passUntil("20:00");
    bob.refresh();
    bob.news();
    world.pass(5);
    world.restart();
    world.pass(60);

    assertThat(bob.news()).isEmpty();
  }

  @Test
  void newHoursDoNotBringBackYesterdaysSide() {
    Subscriber bob = fenceWatcher("").start();
    world.walk(1);
    passUntil("06:00");
    world.walk(2);
    world.putRules(ALICE, rule(BOB, daily("05:00", "18:00"), "allow", EVERYTHING));

    assertThat(bob.events()).hasSize(1);
    assertThat(bob.lastReceived()).hasToString("2.0 update;1=outside");
  }

  @Test
  void aCoarserGrantForTheNightInventsNoCrossingAndKeepsTheDaysEvents() {
    world.putRules(ALICE, BY_DAY, allow(BOB, within(5_000)));
    Subscriber bob = fenceWatcher("").start();
    bob.failWith(SILENCE);
    world.walk(1);
    passUntil("18:05");
    bob.failWith(null);
    passUntil("07:00");
    world.walk(1);

    assertThat(bob.events()).containsExactly("1;enter=1;time=2024-05-01T12:00:02Z");
  }

  @ParameterizedTest
  @ValueSource(strings = {"18:00", "07:00"})
  void noRangeIsMeasuredToAFixOfAPeriodThatHasEnded(String time) {
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    world.putRules(CAROL, BY_DAY);
    world.walk(CAROL, 1);
    Subscriber bob = world.bob().expires(THREE_DAYS).with(near(CAROL)).start();
    passUntil(time);
    world.walk(1);

    assertThat(bob.news()).isEqualTo(List.of());
  }

  private Subscriber fenceWatcher(String attributes) {
    return world.bob().expires(THREE_DAYS).with(trigger(fence(1, attributes)));
  }

  /** Until the clocks next show that time. */
  private void passUntil(String time) {
    Instant today = world.now().atOffset(ZoneOffset.UTC).with(LocalTime.parse(time)).toInstant();
    Duration left = Duration.between(world.now(), today);
    world.scheduler.advance(left.isNegative() ? left.plusDays(1) : left);
  }
}
