package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.util.ArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A NOTIFY that has left over UDP is retransmitted only while its grant lasts. */
class RetransmissionTest {
  private final World world = new World();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void notAfterABlock(boolean throughList) {
    Subscriber bob = withUnansweredEntry(throughList);
    assertThat(bob.retransmit()).isTrue();

    world.putRules(ALICE, block(BOB));

    assertThat(bob.retransmit()).isFalse();
    world.pass(1);
    assertThat(bob.news()).containsExactly(throughList ? "2 full: alice rejected" : "bodiless end");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void notAfterTheGrantHasNarrowed(boolean throughList) {
    Subscriber bob = withUnansweredEntry(throughList);

    world.putRules(ALICE, allow(BOB, ""));

    assertThat(bob.retransmit()).isFalse();
    bob.catchUp();
    world.pass(1);
    assertThat(bob.news()).singleElement().asString().contains("nowhere").doesNotContain("enter");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void notWhileNewRulesAreOnTheirWayThoughACrossingThatTheyGrantIsSentAnew(boolean throughList) {
    Subscriber bob = withUnansweredEntry(throughList);
    world.delayedFetches = new ArrayList<>();

    assertThat(world.putRules(ALICE, allow(BOB, EVERYTHING), block(CAROL))).isDone();

    assertThat(bob.retransmit()).isFalse();
    world.answerFetches();
    world.pass(1);
    assertThat(bob.news()).singleElement().asString().contains("1.0");
    assertThat(bob.lastReceived().text() + bob.last().reason()).contains("enter");
  }

  @Test
  void itGoesOnAfterARefreshOrAChangeThatLeavesItGranted() {
    Subscriber bob = withUnansweredEntry(false);

    world.putRules(ALICE, allow(BOB, EVERYTHING), block(CAROL));
    assertThat(bob.retransmit()).isTrue();

    bob.refresh();
    assertThat(bob.retransmit()).isTrue();
  }

  @Test
  void notAfterTheRulesPeriodHasEnded() {
    String period =
        "<validity><from>2024-05-01T12:00:00Z</from><until>2024-05-01T12:00:20Z</until></validity>";
    world.putRules(ALICE, Documents.rule(BOB, period, "allow", EVERYTHING));
    Subscriber bob = withUnansweredEntry(false);

    world.pass(20);

    assertThat(bob.retransmit()).isFalse();
  }

  @Test
  void notAfterTheOtherTargetOfARangeHasHidden() {
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber bob = world.bob().with(Documents.near(CAROL)).start().slow();
    world.walk(CAROL, 1.001);

    world.putRules(CAROL, block(BOB));
    bob.refresh();

    assertThat(bob.retransmit()).isFalse();
  }

  @Test
  void notFromANodeThatHasLostTheDialog() {
    world.nodes.get(0).guardsDialogs = true;
    Subscriber bob = world.bob().toList(ALICE).start().slow();
    bob.refresh();
    assertThat(bob.retransmit()).isTrue();
    assertThat(world.nodes.get(0).meters.get("locsip.notifications").counter().count())
        .isEqualTo(2);

    world.nodes.get(0).kill();

    assertThat(bob.retransmit()).isFalse();
  }

  private Subscriber withUnansweredEntry(boolean throughList) {
    world.walk(2);
    Subscriber bob = throughList ? world.bob().toList(ALICE) : world.bob();
    bob.with(trigger(fence(1, ""))).start().slow();
    world.walk(1);
    world.pass(1);
    assertThat(bob.news()).singleElement().asString().contains("1.0");
    return bob;
  }
}
