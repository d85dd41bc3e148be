package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.SubscribeSender.Request;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.rls.RemoteMemberRecord;
import org.locsip.policy.Watcher;

/** Lists and their back-end subscriptions outlive the process, and move between nodes. */
class ListRestartTest {

  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);

  private final World world = new World();
  private final RemoteServer remote = world.remote;

  @Test
  void aListGoesOnWithTheFullStateAtAHigherVersion() {
    Subscriber bob = fenced(ALICE);
    world.restart();
    world.pass(1);
    assertThat(bob.last().sequence()).isEqualTo(1_002);
    world.walk(1);
    world.pass(5);
    assertThat(bob.news()).containsExactly("1001 full: alice 2.0", "1002 part: alice 1.0");
    world.restart();
    world.pass(1);
    assertThat(bob.refresh()).isEqualTo(200);
    assertThat(bob.news()).containsExactly("2002 full: alice 1.0", "2003 full: alice 1.0");
  }

  @Test
  void theFullStateSwallowsNoCrossing() {
    Subscriber bob = fenced(ALICE, FAY);
    bob.disconnect();
    world.walk(1, 2);
    assertThat(remote.moveTo(51, "enter;far=inside")).isEqualTo(200);
    assertThat(remote.moveTo(52, "exit;far=outside")).isEqualTo(200);
    world.restart();
    bob.connect();
    world.pass(2);
    assertThat(found(bob, "\\w+;1=\\w+side"))
        .containsSubsequence("enter;1=inside", "exit;1=outside");
    assertThat(found(bob, "\\w+;far=\\w+")).containsExactly("enter;far=inside", "exit;far=outside");
    assertThat(remoteMembers())
        .singleElement()
        .satisfies(fay -> assertThat(fay.undelivered()).isEmpty());
  }

  @Test
  void aBackEndDialogGoesOnWithAHigherCseq() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    Request first = remote.last();
    assertThat(Shards.of(new UserId(first.id()))).isEqualTo(Shards.of(ShardKey.of(bob.id)));
    world.restart();
    world.restart();
    assertThat(remote.requests).extracting(Request::id).containsOnly(first.id());
    assertThat(remote.requests).extracting(Request::sequence).containsExactly(1L, 1_001L, 2_001L);
    bob.news();
    assertThat(remote.moveTo(51, "enter;1=inside")).isEqualTo(200);
    assertThat(bob.news()).containsExactly("51.0 enter;1=inside");
  }

  @Test
  void aBackEndDialogIsRefreshedAtOnceAlsoWhileItsWatcherHasPaused() {
    world.bob().toList(FAY).start().holding("*").refresh();
    world.crash();
    Instant restarted = world.now();
    remote.times.clear();
    world.restart();
    assertThat(remote.times).containsExactly(restarted);
  }

  @Test
  void aDialogThatThePeerGaveUpMeanwhileIsMadeAnew() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    world.crash();
    remote.lost.add(remote.last().id());
    remote.latitude = 51;
    world.start();
    world.pass(2);
    assertThat(bob.news()).last().asString().startsWith("51.0");
  }

  @Test
  void aPausedListsBackEndIsKeptAlive() {
    Subscriber bob = fenced(FAY);
    assertThat(bob.holding("*").refresh()).isEqualTo(204);
    world.restart();
    world.pass(2);
    assertThat(remote.last().sequence()).isEqualTo(1_001);
    assertThat(bob.news()).isEmpty();
    assertThat(bob.holding("*").refresh()).isEqualTo(204);
  }

  @Test
  void aRemoteCrossingIsAnsweredOnlyOnceItIsStored() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    world.store.full = true;
    assertThat(remote.moveTo(51, "enter;1=inside")).isEqualTo(503);
    assertThat(bob.news()).isEmpty();

    world.store.full = false;
    world.store.delayed = new ArrayList<>();
    List<Integer> answers = new ArrayList<>();
    remote.deliver(
        remote.last().id(),
        remote.report(RemoteServer.DOMAIN, "active", null, "enter"),
        answers::add);
    remote.deliver(
        remote.last().id(),
        remote.report(RemoteServer.DOMAIN, "active", null, "exit"),
        answers::add);
    world.pass(1);
    assertThat(answers).isEmpty();
    world.store.confirmWrites();
    world.pass(1);
    assertThat(answers).containsExactly(200, 200);
    assertThat(bob.news()).containsExactly("51.0 enter", "51.0 exit");
  }

  @Test
  void aPlainUpdateFromAnotherServerCostsNoWrite() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    int writes = world.store.writes;
    remote.moveTo(51, "update");
    assertThat(bob.news()).containsExactly("51.0 update");
    assertThat(world.store.writes).isEqualTo(writes);
  }

  @Test
  void aRestartDoesNotBringBackWhatARejectionWithdrew() {
    Subscriber bob = fenced(FAY);
    bob.disconnect();
    remote.moveTo(51, "enter;1=inside");
    remote.status = 403;
    assertThat(remote.terminate("rejected")).isEqualTo(200);
    world.restart();
    bob.connect();
    assertThat(bob.news()).containsExactly("1001 full: fay rejected");
  }

  @Test
  void aRejectionOnAFullDiskIsStoredOnceThereIsRoom() {
    Subscriber bob = fenced(FAY);
    bob.disconnect();
    remote.moveTo(51, "enter;1=inside");
    remote.status = 403;
    world.store.full = true;
    int answer = remote.terminate("rejected");
    world.pass(12);
    world.store.full = false;
    world.pass(5);
    assertThat(remoteMembers()).isEmpty();
    assertThat(answer).isEqualTo(503);
    world.restart();
    bob.connect();
    assertThat(bob.news()).containsExactly("1001 full: fay rejected");
  }

  @Test
  void aListThatEndsOnAFullDiskLeavesItOnceThereIsRoom() {
    Subscriber bob = fenced(FAY).slow();
    remote.moveTo(51, "enter;1=inside");
    world.pass(1);
    world.store.full = true;
    bob.respond(new NotifyResponse(481, null, null));
    world.pass(12);
    assertThat(world.store.holds(bob.id)).isTrue();
    world.store.full = false;
    world.pass(5);
    assertThat(world.store.holds(bob.id)).isFalse();
    assertThat(remoteMembers()).isEmpty();
  }

  @Test
  void aStrayRemoteMemberLeavesAFullDiskOnceThereIsRoom() {
    Subscriber bob = fenced(FAY);
    world.crash();
    world.store.records.remove(Stored.Key.of(ShardKey.of(bob.id), bob.id));
    world.store.full = true;
    world.start();
    world.store.full = false;
    world.pass(5);
    assertThat(remoteMembers()).isEmpty();
  }

  @Test
  void anEditAndAnExpiryDuringTheStopAreFoundOut() {
    Subscriber bob = world.bob().toList(ALICE, FAY).expires(60).start();
    world.crash();
    world.storedList = World.listOf(CAROL);
    world.start();
    world.pass(1);
    assertThat(bob.news()).last().asString().endsWith("full: carol rejected");
    assertThat(remoteMembers()).isEmpty();

    world.crash();
    world.pass(61);
    world.start();
    world.pass(5);
    assertThat(bob.last().state()).isEqualTo("terminated;reason=timeout");
    assertThat(world.store.records).isEmpty();
  }

  @Test
  void aRemoteMemberWhoseListIsGoneLeavesTheStore() {
    Subscriber bob = fenced(FAY);
    world.crash();
    world.store.records.remove(Stored.Key.of(ShardKey.of(bob.id), bob.id));
    assertThat(remoteMembers()).hasSize(1);
    world.start();
    assertThat(remoteMembers()).isEmpty();
  }

  @Test
  void noAnswerComesBeforeItsWrite() {
    Subscriber bob = world.bob().toList(ALICE);
    List<Outcome> answers = new ArrayList<>();
    world.store.delayed = new ArrayList<>();
    bob.request(answers::add);
    world.pass(1);
    assertThat(answers).isEmpty();
    world.store.confirmWrites();
    world.pass(1);
    assertThat(bob.news()).containsExactly("0 full: alice nowhere");

    world.store.delayed = new ArrayList<>();
    bob.requestRefresh(answers::add);
    bob.expires(0).requestRefresh(answers::add);
    world.pass(1);
    assertThat(answers).hasSize(1);
    assertThat(bob.news()).isEmpty();
    world.store.confirmWrites();
    world.pass(1);
    assertThat(answers).extracting(World::status).containsExactly(200, 200, 200);
    assertThat(world.store.holds(bob.id)).isFalse();
  }

  @Test
  void aFullDiskRefusesAndChangesNothing() {
    Subscriber bob = fenced(ALICE);
    world.store.full = true;
    assertThat(bob.with(trigger(fence(5, ""))).refresh()).isEqualTo(503);
    assertThat(bob.expires(0).refresh()).isEqualTo(503);
    Subscriber late = world.bob().toList(ALICE);
    assertThat(late.subscribe()).isEqualTo(503);
    assertThat(world.bob().toList(ALICE).expires(0).subscribe()).isEqualTo(200);
    world.store.full = false;
    world.walk(1);
    world.pass(1);
    assertThat(bob.news()).containsExactly("1 part: alice 1.0");
    assertThat(late.received).isEmpty();
    assertThat(late.refresh()).isEqualTo(481);
  }

  @Test
  void aRefusedRequestThatReachedTheDiskIsUndoneThere() {
    Subscriber bob = fenced(ALICE);
    Stored acknowledged = world.store.records.get(Stored.Key.of(bob.home(), bob.id));
    world.store.unsure = true;
    assertThat(bob.with(trigger(fence(5, ""))).refresh()).isEqualTo(503);
    assertThat(world.store.records).containsValue(acknowledged);
    assertThat(bob.expires(0).refresh()).isEqualTo(503);
    world.store.unsure = false;
    world.pass(5);
    assertThat(world.store.records).containsValue(acknowledged);
  }

  @Test
  void aFetchWhoseShardHasMovedComesToAnEnd() {
    world.nodes.get(0).guardsDialogs = true;
    Node other = world.start();
    Subscriber bob = world.bob().toList(ALICE).expires(0);
    bob.disconnect();
    assertThat(bob.subscribe()).isEqualTo(200);
    world.handOver(bob.home(), other);
    bob.connect();
    world.pass(3_600);
    long before = world.scheduler.tasksRun();
    world.pass(3_600);
    assertThat(world.scheduler.tasksRun()).isEqualTo(before);
  }

  @Test
  void aMemberWhoIsAlwaysLateForItsBatchIsStillNotified() {
    Subscriber bob = fenced(ALICE);
    world.move(ALICE, world.fix(1));
    // Each write takes 0.6 s, and the next PUBLISH is always waiting.
    Node node = world.nodes.get(0);
    node.disk = new ArrayDeque<>();
    for (int i = 0; i < 10; i++) {
      LocationContent content = new LocationContent(world.fix(1), List.of());
      world.notifier.publish(
          new PublishRequest(ALICE, Set.of(ALICE), null, Duration.ofHours(1), content),
          outcome -> {});
      if (i > 0) {
        node.write(node.disk.size());
      }
      world.pass(0.6);
    }
    assertThat(bob.news()).containsExactly("1 part: alice 1.0");
  }

  @Test
  void anEditWhoseNewsWasLostIsFoundByRevalidating() {
    Subscriber bob = fenced(ALICE);
    world.storedList = World.listOf(CAROL);
    world.lists.revalidateAll();
    world.pass(1);
    assertThat(bob.news()).containsExactly("1 full: carol rejected");
  }

  @Test
  void aBlockOfCseqsIsStoredBeforeItIsUsed() {
    Subscriber bob = fenced(ALICE);
    world.store.full = true;
    world.restart();
    world.pass(60);
    assertThat(bob.news()).isEmpty();
    world.store.full = false;
    world.pass(5);
    assertThat(bob.news()).containsExactly("1001 full: alice 2.0");
  }

  @Test
  void aReleasedListIsSilentUntilAnotherNodeHasIt() {
    Subscriber bob = fenced(ALICE, FAY);
    Node first = world.nodes.get(0);
    Node second = world.start();
    int shard = Shards.of(ShardKey.of(bob.id));
    int writes = world.store.writes;
    var unused = first.lose(shard);
    bob.lostNode();
    world.pass(5);
    assertThat(world.store.writes).isEqualTo(writes);
    assertThat(remote.requests).hasSize(1);
    RefreshRequest refresh = new RefreshRequest(bob.id, 9, "presence", null, Watcher.of(World.BOB));
    assertThat(world.outcomeOf(reply -> first.lists.refresh(refresh, bob.asked(), reply)))
        .isEqualTo(Outcome.Refused.MOVED);

    world.walk(1);
    assertThat(bob.news()).isEmpty();
    second.gain(shard);
    world.pass(1);
    assertThat(found(bob, "enter;1=inside")).hasSize(1);
    for (String gauge : List.of("locsip.lists", "locsip.backend.dialogs")) {
      assertThat(first.meters.get(gauge).gauge().value()).isZero();
      assertThat(second.meters.get(gauge).gauge().value()).isOne();
    }
    assertThat(remote.moveTo(51, "exit")).isEqualTo(200);
    world.pass(1);
    assertThat(bob.news()).last().asString().endsWith("part: fay 51.0");
  }

  @Test
  void remoteCrossingsKeepTheirOrderWhenRefreshesQueueUp() {
    Subscriber bob = fenced(FAY).slow();
    List<String> crossings =
        List.of("enter;a=inside", "enter;b=inside", "enter;c=inside", "enter;d=inside");
    crossings.forEach(crossing -> remote.moveTo(1, crossing));
    world.pass(1);
    world.store.delayed = new ArrayList<>();
    bob.requestRefresh(outcome -> {});
    bob.respond(NotifyResponse.OK);
    bob.requestRefresh(outcome -> {});
    bob.requestRefresh(outcome -> {});
    world.scheduler.settle();
    confirmWrites();
    bob.catchUp();
    world.pass(5);
    assertThat(found(bob, "enter;[a-d]=inside")).containsExactlyElementsOf(crossings);
  }

  /** Crashes come with writes, NOTIFYs and tasks under way. */
  @Property(seed = "7", tries = 60, shrinking = ShrinkingMode.OFF)
  void everyAcknowledgedRemoteCrossingIsNotifiedAndVersionsOnlyRise(@ForAll long seed) {
    new ListRestartTest().crashAtRandom(new Random(seed));
  }

  private void crashAtRandom(Random random) {
    Subscriber bob = fenced(FAY, ALICE).slow();
    List<String> acknowledged = new ArrayList<>();
    for (int turn = 0; turn < 40; turn++) {
      switch (random.nextInt(8)) {
        case 0, 1 -> {
          String crossing = "enter;n" + turn + "=inside";
          remote.deliver(
              remote.last().id(),
              remote.report(RemoteServer.DOMAIN, "active", null, crossing),
              status -> acknowledged.addAll(status == 200 ? List.of(crossing) : List.of()));
        }
        case 2 -> world.restart();
        case 3 ->
            world.store.delayed =
                Objects.requireNonNullElseGet(world.store.delayed, ArrayList::new);
        case 4 -> confirmWrites();
        case 5 -> bob.respond(NotifyResponse.OK);
        case 6 -> bob.requestRefresh(outcome -> assertThat(World.status(outcome)).isEqualTo(200));
        default -> world.pass(random.nextDouble());
      }
      for (int steps = random.nextInt(10); steps > 0; steps--) {
        world.scheduler.step();
      }
    }
    confirmWrites();
    bob.catchUp();
    world.pass(20);
    assertThat(found(bob, "enter;n\\d+=inside")).containsAll(acknowledged);
    assertThat(found(bob, "(?<=fleet@example.com\" version=\")\\d+"))
        .map(Long::valueOf)
        .isSorted()
        .doesNotHaveDuplicates()
        .isNotEmpty();
  }

  private void confirmWrites() {
    if (world.store.delayed != null) {
      world.store.confirmWrites();
    }
  }

  private Subscriber fenced(UserId... members) {
    world.walk(2);
    Subscriber bob = world.bob().toList(members).with(trigger(fence(1, ""))).start();
    world.pass(3);
    return bob;
  }

  private List<RemoteMemberRecord> remoteMembers() {
    return world.store.records.values().stream()
        .filter(RemoteMemberRecord.class::isInstance)
        .map(RemoteMemberRecord.class::cast)
        .toList();
  }

  private static List<String> found(Subscriber subscriber, String pattern) {
    return subscriber.received.stream()
        .flatMap(received -> Pattern.compile(pattern).matcher(received.text()).results())
        .map(MatchResult::group)
        .toList();
  }
}
