package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.World.ALICE;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Outbox;

/** Charging events through crashes. The spool syncs only when the test says so. */
class ChargingOutboxTest {
  private final List<Chargeable> offered = new ArrayList<>();
  private final List<Runnable> unsynced = new ArrayList<>();
  private final List<Chargeable> synced = new ArrayList<>();
  private final World world = new World(new Enablers(null, null, null, this::spool));

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void aCrashAfterEachAnswerLosesNoEvent(boolean toList) {
    Subscriber bob = bob(toList).expires(60).start();
    crash();
    assertThat(bob.expires(90).refresh()).isEqualTo(200);
    crash();
    assertThat(bob.expires(0).refresh()).isEqualTo(200);
    crash();
    assertThat(bob(toList).expires(0).subscribe()).isEqualTo(200);
    crash();
    sync();

    assertThat(events())
        .containsExactlyInAnyOrder("SUBSCRIPTION 60", "REFRESH 90", "END 0", "SUBSCRIPTION 0");
    assertThat(synced).allMatch(Chargeable::possibleDuplicate);
    assertThat(offered.stream().map(Chargeable::id).distinct()).hasSize(4);
    assertThat(world.store.records).isEmpty();
  }

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void whatIsSyncedIsNotRepeatedAndTheSubscriptionGoesOn(boolean toList) {
    Subscriber bob = bob(toList).expires(60).start();
    sync();
    assertThat(world.store.records.values()).noneMatch(Outbox.class::isInstance);
    crash();
    assertThat(bob.refresh()).isEqualTo(200);
    world.pass(70);
    sync();

    assertThat(events()).containsExactly("SUBSCRIPTION 60", "REFRESH 60", "END 0");
    assertThat(offered).isEqualTo(synced).noneMatch(Chargeable::possibleDuplicate);
  }

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void anEndThatWasNotStoredIsChargedOnceAfterTheRestart(boolean toList) {
    bob(toList).expires(60).start();
    sync();
    world.store.full = true;
    world.pass(70);
    sync();
    world.store.full = false;
    crash();
    world.pass(10);
    sync();

    assertThat(events()).containsExactly("SUBSCRIPTION 60", "END 0");
  }

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void aRefusedRequestIsNotChargedEvenIfItsWriteReachedTheDisk(boolean toList) {
    Subscriber bob = bob(toList).expires(60).start();
    sync();
    world.store.unsure = true;
    assertThat(bob.refresh()).isEqualTo(503);
    assertThat(bob.expires(0).refresh()).isEqualTo(503);
    assertThat(bob(toList).subscribe()).isEqualTo(503);
    world.store.unsure = false;
    crash();
    sync();

    assertThat(events()).containsExactly("SUBSCRIPTION 60");
    assertThat(bob.expires(60).refresh()).isEqualTo(200);
  }

  @Test
  void aRefusalByTheTargetsOwnServerLeavesNothing() {
    world.remote.status = 403;
    UserId far = new UserId("sip:fay@" + RemoteServer.DOMAIN);
    assertThat(world.bob().toRemote(far).subscribe()).isEqualTo(403);

    assertThat(offered).isEmpty();
    assertThat(world.store.records).isEmpty();
  }

  @Test
  void anEndIsStoredAndChargedOnADiskThatTakesOnlyRemovals() {
    world.bob().expires(60).start();
    sync();
    world.store.fullFor = ALICE;
    world.pass(70);
    sync();

    assertThat(world.store.records).isEmpty();
    assertThat(events()).containsExactly("SUBSCRIPTION 60", "END 0");
  }

  @Test
  void aFetchIsServedAndChargedOnAFullDisk() {
    world.store.full = true;
    world.bob().expires(0).start();
    sync();

    assertThat(events()).containsExactly("SUBSCRIPTION 0");
  }

  @Test
  void theNextNodeTakesTheEventsOverAndTheOldOneWritesNoMore() {
    Node next = world.start();
    Subscriber bob = world.bob().expires(60).start();
    world.handOver(ALICE, next);
    assertThat(bob.expires(0).refresh()).isEqualTo(200);
    sync();

    assertThat(events()).containsExactly("SUBSCRIPTION 60", "SUBSCRIPTION 60", "END 0");
    assertThat(synced.get(1)).isEqualTo(synced.get(0).asPossibleDuplicate());
    assertThat(world.store.records).isEmpty();
  }

  @Test
  void withChargingOffAnOutboxGivesItsSubscriptionBackAndGoes() {
    world.bob().start();
    World off = new World();
    off.crash();
    off.store.records.putAll(world.store.records);
    Subscriber bob = off.bob();
    off.start();

    assertThat(off.store.records.values()).noneMatch(Outbox.class::isInstance);
    assertThat(off.notifier.find(bob.id)).isNotNull();
  }

  private Subscriber bob(boolean toList) {
    return toList ? world.bob().toList(ALICE) : world.bob();
  }

  private CompletionStage<Void> spool(Chargeable event) {
    offered.add(event);
    return CompletableFuture.runAsync(() -> synced.add(event), unsynced::add);
  }

  private void sync() {
    List.copyOf(unsynced).forEach(Runnable::run);
    unsynced.clear();
    world.scheduler.settle();
  }

  private void crash() {
    unsynced.clear();
    world.restart();
  }

  private List<String> events() {
    return synced.stream().map(it -> it.kind() + " " + it.expires().toSeconds()).toList();
  }
}
