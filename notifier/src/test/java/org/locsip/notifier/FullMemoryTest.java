package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;
import static org.locsip.notifier.World.PSAP;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.PublishRequest;

/** What is refused when the memory budget is used up, and what goes on. */
class FullMemoryTest {
  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);

  private final World world = new World();

  @Test
  void newStateIsRefusedAndLeavesNothing() {
    world.bob().start();
    fill();
    long used = memory().used();
    int records = world.store.records.size();

    assertThat(world.bob().subscribe()).isEqualTo(503);
    assertThat(world.bob().toList(ALICE).subscribe()).isEqualTo(503);
    assertThat(world.bob().toRemote(FAY).subscribe()).isEqualTo(503);
    assertThat(publish(CAROL, 0, false)).isEqualTo(Refused.MEMORY_FULL);
    assertThat(world.watcher(CAROL).subscribe()).isEqualTo(403);
    assertThat(memory().used()).isEqualTo(used);
    assertThat(world.store.records).hasSize(records);
  }

  @Test
  void whatExistsGoesOnEvenFarAboveTheLimit() {
    Subscriber bob = world.bob().start();
    Subscriber list = world.bob().toList(ALICE).start();
    memory().add(2 * memory().limit());

    world.walk(1, 2);
    assertThat(bob.news()).hasSize(2);
    assertThat(bob.holding("another-entity-tag").refresh()).isEqualTo(200);
    assertThat(list.refresh()).isEqualTo(200);
    assertThat(world.watcher(PSAP).inEmergency().subscribe()).isEqualTo(200);
    assertThat(publish(CAROL, 0, true)).isInstanceOf(Outcome.Published.class);
    assertThat(bob.expires(0).refresh()).isEqualTo(200);
  }

  @Test
  void onlySmallGrowthAndFetchesUseTheReserve() {
    Subscriber bob = world.bob().start();
    world.walk(2);
    fill();

    assertThat(world.bob().expires(0).subscribe()).isEqualTo(200);
    assertThat(publish(ALICE, 100, false)).isInstanceOf(Outcome.Published.class);
    assertThat(publish(ALICE, 100_000, false)).isEqualTo(Refused.MEMORY_FULL);
    assertThat(bob.with(trigger(fence(1, ""))).refresh()).isEqualTo(200);
    String many =
        IntStream.range(0, 60)
            .mapToObj(i -> "<trigger>" + fence(5 + i, "") + "</trigger>")
            .collect(Collectors.joining());
    assertThat(bob.with(Documents.filter("<filter id='f'>" + many + "</filter>")).refresh())
        .isEqualTo(503);
    bob.news();
    world.walk(3, 1);
    assertThat(bob.news()).as("the earlier filter holds").hasSize(1);
  }

  @Test
  void oneTargetCannotTakeTheWholeBudget() {
    world.memoryBytes = 1_000_000;
    world.restart();
    assertThat(publish(ALICE, 200_000, false)).isInstanceOf(Outcome.Published.class);
    assertThat(publish(ALICE, 200_000, false)).isEqualTo(Refused.MEMORY_FULL);
    assertThat(publish(CAROL, 200_000, false)).isInstanceOf(Outcome.Published.class);
  }

  @Test
  void anEditThatMakesAListMuchLongerWaitsForRoom() {
    Subscriber bob = world.bob().toList(ALICE).start();
    long taken = fill();
    world.editList(
        IntStream.range(0, 50)
            .mapToObj(i -> new UserId("sip:" + i + "@example.com"))
            .toArray(UserId[]::new));
    world.pass(5);
    assertThat(bob.news()).isEmpty();

    memory().add(-taken);
    world.pass(30);
    assertThat(bob.news()).isNotEmpty();
  }

  @Test
  void aRestartCountsTheSameAndTheEndGivesAllBack() {
    world.putRules(CAROL, Documents.allow(BOB, Documents.EVERYTHING));
    world.bob().with(trigger(fence(1, "late='true'"))).start();
    world.bob().toList(ALICE, CAROL, FAY).start();
    publish(CAROL, 50_000, false);
    world.walk(2);
    world.pass(5);
    long used = memory().used();
    assertThat(used).isGreaterThan(50_000);

    world.restart();
    world.pass(5);
    assertThat(memory().used()).isEqualTo(used);
    world.pass(Duration.ofDays(2).toSeconds());
    assertThat(memory().used()).isZero();
  }

  @Test
  void aShardTakesItsMemoryAndItsShareOfTheLimitAlong() {
    Node next = world.start();
    world.bob().start();
    world.walk(1);
    long used = memory().used();
    world.handOver(ALICE, next);

    assertThat(memory().used()).isZero();
    assertThat(next.memory.used()).isEqualTo(used);
    assertThat(next.memory.limit()).isEqualTo(world.memoryBytes / 256);
  }

  @Test
  void aTrackShrinksWhenTheBudgetIsNearlyUsed() {
    world.bob().with(trigger(fence(1, "late='true'"))).start();
    world.walk(2);
    long atFirst = memory().used();
    world.walk(IntStream.range(0, 200).mapToDouble(i -> 2 + i / 1e3).toArray());
    assertThat(memory().used()).isGreaterThan(atFirst + 20_000);

    long taken = memory().limit() / 10 * 9;
    memory().add(taken);
    world.walk(IntStream.range(0, 200).mapToDouble(i -> 3 + i / 1e3).toArray());
    assertThat(memory().used() - taken).isLessThan(atFirst + 2_000);
  }

  /** Takes all but the reserve, and says how much that was. */
  private long fill() {
    long free = memory().limit() - memory().used();
    memory().add(free);
    return free;
  }

  private Outcome publish(UserId target, int attached, boolean emergency) {
    List<Part> parts =
        attached == 0 ? List.of() : List.of(new Part("image/png", "a", new byte[attached]));
    LocationContent content = new LocationContent(world.fix(2), parts);
    return world.publish(
        new PublishRequest(target, Set.of(target), null, Duration.ofHours(1), content, emergency));
  }

  private MemoryBudget memory() {
    return world.nodes.get(0).memory;
  }
}
