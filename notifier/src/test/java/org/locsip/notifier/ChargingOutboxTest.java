package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.World.ALICE;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Outbox;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.TargetRecord;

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
  void aKillOnADiskThatTakesOnlyRemovalsLosesNoEnd() {
    Subscriber bob = world.bob().expires(60).start();
    Instant expiry = world.now().plusSeconds(60);
    sync();
    world.store.fullFor = ALICE;
    world.pass(70);
    assertThat(world.store.holds(bob.id)).isFalse();
    crash();
    sync();
    assertThat(events()).containsExactly("SUBSCRIPTION 60", "END 0");
    assertThat(synced.get(1).time()).isEqualTo(expiry);
    assertThat(synced.get(1).id()).isEqualTo(offered.get(1).id());
    assertThat(world.store.records).isEmpty();
  }

  @Test
  void aRemovalOnAFullDiskTakesNoUnsyncedEventWithIt() {
    world.bob().expires(60).start();
    world.store.fullFor = ALICE;
    world.pass(70);
    world.store.fullFor = null;
    crash();
    world.pass(10);
    sync();
    assertThat(events()).containsExactly("SUBSCRIPTION 60", "END 0");
  }

  /** A life of a subscription, in which each task, write and sync is a step. */
  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void aKillAfterAnyStepLosesNoRecord(boolean toList) {
    int steps = 0;
    while (new ChargingOutboxTest().checkKillAfter(steps, toList)) {
      steps++;
    }
    assertThat(steps).isGreaterThan(50);
  }

  /** False if the life was over before the kill. */
  private boolean checkKillAfter(int steps, boolean toList) {
    world.walk(1);
    Node node = world.nodes.get(0);
    node.disk = new ArrayDeque<>();
    Subscriber bob = bob(toList).expires(60);
    List<Outcome> answers = new ArrayList<>();
    PublishRequest move =
        new PublishRequest(
            ALICE,
            Set.of(ALICE),
            null,
            Duration.ofDays(1),
            new LocationContent(world.fix(2), List.of()));
    Deque<Runnable> script =
        new ArrayDeque<>(
            List.of(
                () -> bob.request(answers::add),
                () -> node.notifier.publish(move, any -> {}),
                () -> world.pass(2),
                () -> bob.requestRefresh(answers::add),
                () -> bob.expires(0).requestRefresh(answers::add)));
    boolean midway = true;
    for (int step = 0; step < steps && midway; step++) {
      midway = step(node) || (!script.isEmpty() && run(script.remove()));
    }
    long arrived = bob.received.stream().filter(it -> it.toString().matches(".*\\d\\.0.*")).count();
    int before = bob.received.size();
    crash();
    world.pass(700);
    sync();
    world.pass(10);
    sync();

    arrived +=
        bob.received.stream()
            .skip(before)
            .filter(it -> it.toString().matches(".*\\d\\.0.*"))
            .count();
    String when = "after a kill at step " + steps;
    long subscriptions = count(Chargeable.Kind.SUBSCRIPTION);
    assertThat(subscriptions).as(when).isBetween((long) Math.min(answers.size(), 1), 1L);
    assertThat(count(Chargeable.Kind.REFRESH)).as(when).isBetween(answers.size() > 1 ? 1L : 0L, 1L);
    assertThat(count(Chargeable.Kind.END)).as(when).isEqualTo(subscriptions);
    assertThat(count(Chargeable.Kind.DELIVERY)).as(when).isBetween(arrived, arrived + 1);
    assertThat(
            synced.stream()
                .filter(it -> it.kind() == Chargeable.Kind.DELIVERY && !it.possibleDuplicate()))
        .as(when)
        .hasSizeLessThanOrEqualTo((int) arrived);
    assertThat(world.store.records.values()).as(when).allMatch(TargetRecord.class::isInstance);
    return midway;
  }

  /** Runs one task, or else one write, or else one sync. False if there is none. */
  private boolean step(Node node) {
    long before = world.scheduler.tasksRun();
    world.scheduler.step();
    return world.scheduler.tasksRun() > before
        || (!node.disk.isEmpty() && run(node.disk.remove()))
        || (!unsynced.isEmpty() && run(unsynced.remove(0)));
  }

  private static boolean run(Runnable step) {
    step.run();
    return true;
  }

  private long count(Chargeable.Kind kind) {
    return synced.stream().filter(it -> it.kind() == kind).map(Chargeable::id).distinct().count();
  }

  @Test
  void aLocationWaitsUntilItsRecordCanBeStored() {
    Subscriber bob = world.bob().at("max-rate=0.1").start();
    world.walk(1);
    world.store.full = true;
    world.pass(60);
    assertThat(bob.news()).isEmpty();
    world.store.full = false;
    world.pass(60);
    sync();
    assertThat(bob.news()).containsExactly("1.0 update");
    assertThat(events()).containsExactly("SUBSCRIPTION 3600", "DELIVERY 0");
  }

  @Test
  void aNotifyThatIsWithdrawnLeavesNoRecord() {
    Subscriber bob = world.bob().start();
    bob.disconnect();
    world.walk(1);
    world.putRules(ALICE);
    bob.connect();
    sync();
    crash();
    sync();
    assertThat(events()).containsExactly("SUBSCRIPTION 3600", "END 0");
  }

  @Test
  void onAFullDiskOnlyAnEmergencyFetchIsServed() {
    world.store.full = true;
    assertThat(world.bob().expires(0).subscribe()).isEqualTo(503);
    world.bob().expires(0).inEmergency().start();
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
