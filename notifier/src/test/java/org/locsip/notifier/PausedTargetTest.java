package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.between;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.notifier.dialog.NotifyResponse;

/** Alice, whom Bob may see, pauses and resumes. The fence is at latitude 1. */
class PausedTargetTest {
  private final World world = new World();
  private Instant pausedAt;

  PausedTargetTest() {
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    world.walk(2);
  }

  @Test
  void theSubscriptionLastsAndShowsNothingUntilAFixAfterThePause() {
    Subscriber bob = world.bob().start();
    pause();
    assertThat(bob.news()).containsExactly("nowhere update");

    world.walk(3);
    resume();
    assertThat(bob.news()).isEmpty();
    assertThat(world.bob().start().lastReceived()).hasToString("nowhere subscribe");
    world.walk(4);
    assertThat(bob.news()).containsExactly("4.0 update");
  }

  @Test
  void theFixFromBeforeIsShownAgain() {
    Subscriber bob = world.bob().start();
    pause();
    resume();
    assertThat(bob.news()).containsExactly("nowhere update", "2.0 update");
  }

  @ParameterizedTest
  @CsvSource({"1, 2, false", "2, 1, false", "1, 2, true", "2, 1, true"})
  void aMoveInThePauseIsNoCrossing(double before, double after, boolean restarts) {
    Subscriber bob = fenceWatcher("x:passing='true'");
    world.walk(before);
    world.pass(5);
    bob.received.clear();
    pause();
    world.walk(after);
    if (restarts) {
      world.restart();
    }
    resume();
    world.walk(after);

    assertThat(bob.events()).isEmpty();
    assertThat(bob.lastReceived())
        .hasToString(after == 1 ? "1.0 update;1=inside" : "2.0 update;1=outside");
    world.walk(before);
    assertThat(bob.events()).singleElement().asString().doesNotContain("gap", "stayed");
  }

  @Test
  void itsFixesAreNoVisitWhenTheyComeLate() {
    Subscriber bob = fenceWatcher("x:late='true'");
    pause();
    world.pass(240);
    resume();
    world.walk(2);
    for (int minutes = 3; minutes > 0; minutes--) {
      world.move(
          ALICE, world.fix(minutes == 2 ? 1 : 2).at(world.now().minusSeconds(60L * minutes)));
    }
    world.pass(120);

    assertThat(bob.events()).isEmpty();
  }

  @Test
  void whatWaitsIsTakenBack() {
    Subscriber bob = fenceWatcher("");
    bob.failWith(new NotifyResponse(408, null, null, true));
    world.walk(1);
    pause();
    bob.failWith(null);
    world.pass(60);

    assertThat(bob.events()).noneMatch(event -> event.contains("enter"));
    assertThat(bob.lastReceived().toString()).startsWith("nowhere");
  }

  @Test
  void laterOnAFirstFixInsideIsAnEntryAsBefore() {
    pause();
    world.walk(3);
    resume();
    world.pass(3_600);
    Subscriber bob = fenceWatcher("");
    world.walk(1);

    assertThat(bob.events()).singleElement().asString().startsWith("1;enter=1");
  }

  private Subscriber fenceWatcher(String attributes) {
    return world.bob().with(trigger(fence(1, attributes))).start();
  }

  private void pause() {
    world.pass(1);
    pausedAt = world.now();
    putPauseUntil(Instant.parse("9999-12-31T00:00:00Z"));
  }

  private void resume() {
    world.pass(1);
    putPauseUntil(world.now());
  }

  private void putPauseUntil(Instant until) {
    String pause =
        """
        <rule id='pause'><conditions>%s</conditions>
        <actions><pr:sub-handling>block</pr:sub-handling><x:override/><x:pause/></actions></rule>""";
    world.putRules(ALICE, allow(BOB, EVERYTHING), pause.formatted(between(pausedAt, until)));
  }
}
