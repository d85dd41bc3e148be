package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.World.ALICE;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PublishRequest;

/** A Target may always see its own location. */
class OwnLocationTest {
  private static final UserId NUMBER = new UserId("tel:+15550100");

  @Test
  void whateverItsRulesSayAndWhileTheXdmsIsDown() {
    World world = new World();
    world.xdmsDown = true;
    Subscriber alice = world.watcher(ALICE).start();
    world.walk(1);
    world.xdmsDown = false;
    world.putRules(ALICE, block(ALICE));
    world.walk(2);
    assertThat(alice.news()).containsExactly("1.0 update", "2.0 update");
  }

  @Test
  void withoutAskingAGpm() {
    World world =
        new World(
            new Enablers(
                null,
                (target, watcher) -> CompletableFuture.failedFuture(new IOException("down")),
                null,
                null));
    Subscriber alice = world.watcher(ALICE).start();
    world.walk(1);
    assertThat(alice.news()).containsExactly("1.0 update");
    assertThat(world.bob().subscribe()).isEqualTo(503);
  }

  @Test
  void byItsOtherUriOnlyWhileThePairLasts() {
    World world = new World();
    assertThat(world.watcher(NUMBER).subscribe()).isEqualTo(403);
    LocationContent content = new LocationContent(world.fix(1), List.of());
    world.publish(
        new PublishRequest(ALICE, Set.of(ALICE, NUMBER), null, Duration.ofMinutes(1), content));
    Subscriber number = world.watcher(NUMBER).start();
    world.walk(2);
    assertThat(number.news()).containsExactly("2.0 update");
    world.pass(60);
    assertThat(number.news()).containsExactly("bodiless end");
  }
}
