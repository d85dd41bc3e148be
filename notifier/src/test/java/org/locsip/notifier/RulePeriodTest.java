package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.between;
import static org.locsip.notifier.Documents.events;
import static org.locsip.notifier.Documents.near;
import static org.locsip.notifier.Documents.qos;
import static org.locsip.notifier.Documents.rule;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;

/** A rule grants 07:00 to 18:00, and the last fix is from 23:00 the night before. */
class RulePeriodTest {
  private static final Instant NIGHT = Instant.parse("2024-05-01T23:00:00Z");
  private static final Instant MORNING = Instant.parse("2024-05-02T07:00:00Z");
  private static final int A_DAY = 86_400;

  private final World world = new World();

  @Test
  void atSevenNothingIsSentUntilAFixOfThePeriod() {
    atNight(ALICE, 1);
    Subscriber bob = world.bob().expires(A_DAY).start();
    passUntil(MORNING);
    assertThat(bob.news()).isEmpty();

    Subscriber fetch = world.bob().expires(0).with(qos("bestEffort", "<maxAge>86400</maxAge>"));
    fetch.subscribe();
    assertThat(fetch.news()).singleElement().asString().startsWith("nowhere");

    world.walk(2);
    assertThat(bob.news()).containsExactly("2.0 update");
  }

  @Test
  void noSpeedIsDerivedFromIt() {
    atNight(ALICE, 1);
    Subscriber bob =
        world.bob().expires(A_DAY).with(events("<speedExceeds>1</speedExceeds>")).start();
    passUntil(MORNING);
    world.walk(10);
    assertThat(bob.news()).containsExactly("10.0 update");
  }

  @Test
  void noRangeIsMeasuredToIt() {
    atNight(CAROL, 1);
    world.walk(1);
    Subscriber bob = world.bob().expires(A_DAY).with(near(CAROL)).start();
    passUntil(MORNING);
    world.walk(1.001);
    assertThat(bob.news()).isEmpty();

    world.walk(CAROL, 1);
    assertThat(bob.news()).singleElement().asString().containsIgnoringCase("range");
  }

  /** A second rule keeps Bob subscribed through the night, and shows nothing. */
  private void atNight(UserId target, double latitude) {
    String day = between(MORNING, MORNING.plus(Duration.ofHours(11)));
    world.putRules(target, rule(BOB, day, "allow", EVERYTHING), allow(BOB, ""));
    passUntil(NIGHT);
    world.move(target, world.fix(latitude));
  }

  private void passUntil(Instant time) {
    world.scheduler.advance(Duration.between(world.now(), time));
  }
}
