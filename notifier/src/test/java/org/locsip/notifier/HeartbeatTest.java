package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.World.ALICE;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;

/** What a Target answers to a tracker whose fixes last 100 s. */
class HeartbeatTest {

  private final World world = new World();

  @Test
  void aHeartbeatKeepsTheFixForAnotherLifetimeThroughACrash() {
    report(world.fix(1));
    Subscriber bob = world.bob().start();
    world.pass(90);

    assertThat(report(null)).isInstanceOf(Outcome.Published.class);
    world.restart();
    world.pass(99);
    assertThat(bob.news()).isEmpty();

    world.pass(1);
    assertThat(bob.news()).singleElement().asString().startsWith("nowhere");
  }

  @Test
  void itBringsNoFixBack() {
    report(world.fix(1));
    world.pass(100);

    assertThat(report(null)).isInstanceOf(Outcome.Refused.class);
    assertThat(world.store.records).isEmpty();
  }

  @Test
  void aFixIsLateIfAnySourceHasANewerOne() {
    Fix old = world.fix(1);
    world.walk(2);

    assertThat(((Outcome.Published) report(old)).late()).isTrue();
    assertThat(((Outcome.Published) report(world.fix(3))).late()).isFalse();
  }

  private Message report(Fix fix) {
    var call = new TargetMessage.Located(ALICE, "phone", fix, Duration.ofSeconds(100));
    var answer = world.nodeOf(ALICE).ask(Shards.of(ALICE), call).toCompletableFuture();
    world.scheduler.settle();
    return answer.getNow(null);
  }
}
