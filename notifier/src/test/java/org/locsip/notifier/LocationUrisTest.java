package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.notifier.locationuri.LocationUriShards;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.notifier.model.Dereference;
import org.locsip.notifier.model.KeyDerivation;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.LocationUriMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Requester;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.runtime.Cluster;

class LocationUrisTest implements Cluster {
  private static final Duration LIFETIME = Duration.ofHours(12);
  private static final Requester SHOP =
      new Requester(Requester.Kind.APPLICATION, "shop", "1", World.BOB);

  private final ManualScheduler scheduler = new ManualScheduler();
  private final MemoryRecords store = new MemoryRecords();
  private final MemoryBudget memory = MemoryRecords.ampleMemory();
  private final LocationUriShards shards = new LocationUriShards(store, scheduler, memory);
  private boolean removed;
  private final LocationUris uris =
      new LocationUris(
          this, new KeyDerivation(new byte[32]), scheduler::now, requester -> !removed, true);

  @BeforeEach
  void start() {
    IntStream.range(0, Shards.COUNT).forEach(shard -> shards.restore(shard, List.of()));
    scheduler.settle();
  }

  @Test
  void aTokenLeadsToItsTargetUntilItExpiresAndThenLeavesNothingBehind() {
    String token = issue(SHOP);
    assertThat(store.records.toString()).doesNotContain(token);
    assertThat(find("0".repeat(34), false)).isNull();

    scheduler.advance(LIFETIME.minusSeconds(1));
    assertThat(find(token, false).target()).isEqualTo(World.ALICE);
    scheduler.advance(Duration.ofSeconds(2));

    assertThat(find(token, false)).isNull();
    assertThat(store.records).isEmpty();
    assertThat(memory.used()).isZero();
  }

  @Test
  void itMovesWithItsShardAndStillCounts() {
    String token = issue(SHOP);
    shards.release(Shards.of(SHOP.home()));
    assertThat(answer(uris.find(token, false))).isEqualTo(Refused.MOVED);
    assertThat(memory.used()).isZero();

    store.restoreTo(shards);

    assertThat(find(token, false).requester()).isEqualTo(SHOP);
    assertThat(add(SHOP, 1)).isInstanceOf(Refused.class);
  }

  @Test
  void eachRequesterHasALimitOfItsOwnWhichExpiryFrees() {
    assertThat(List.of(add(SHOP, 2), add(SHOP, 2))).containsOnly(Message.DONE);
    assertThat(((Refused) add(SHOP, 2)).cause()).contains("limit of 2");
    assertThat(add(Requester.ofCertificate("CN=psap"), 1)).isEqualTo(Message.DONE);

    scheduler.advance(LIFETIME.plusSeconds(1));
    assertThat(add(SHOP, 2)).isEqualTo(Message.DONE);
  }

  @Test
  void oneThatCannotBeStoredIsRefusedAndNotCounted() {
    store.full = true;
    assertThat(add(SHOP, 1)).isEqualTo(Refused.NOT_STORED);
    store.full = false;
    assertThat(add(SHOP, 1)).isEqualTo(Message.DONE);
  }

  @Test
  void aSubscriptionEndsWithItsUriOrItsRequester() {
    Dereference dereference = new Dereference(SHOP, scheduler.now().plusSeconds(60), true, false);
    assertThat(uris.hasEnded(dereference)).isFalse();
    removed = true;
    assertThat(uris.hasEnded(dereference)).isTrue();
    assertThat(find(issue(SHOP), true)).isNull();
    removed = false;
    scheduler.advance(Duration.ofSeconds(60));
    assertThat(uris.hasEnded(dereference)).isTrue();
  }

  @Test
  void anEmergencyClientsOwnUriNeedsACertificate() {
    String token = issue(Requester.ofCertificate("CN=psap"));
    assertThat(find(token, false)).isNull();
    assertThat(find(token, true)).isNotNull();
  }

  private String issue(Requester requester) {
    LocationUris.Draft draft = uris.draft(requester, World.ALICE, LIFETIME);
    assertThat(answer(uris.add(draft, 10))).isEqualTo(Message.DONE);
    return draft.token();
  }

  private Message add(Requester requester, int limit) {
    return answer(uris.add(uris.draft(requester, World.ALICE, LIFETIME), limit));
  }

  private LocationUri find(String token, boolean certified) {
    return ((LocationUriMessage.Found) answer(uris.find(token, certified))).uri();
  }

  private Message answer(CompletionStage<Message> asked) {
    scheduler.settle();
    return asked.toCompletableFuture().getNow(null);
  }

  @Override
  public boolean serves(int shard) {
    return true;
  }

  @Override
  public CompletionStage<Message> ask(int shard, Message request) {
    return shards.receive((LocationUriMessage) request);
  }

  @Override
  public CompletionStage<Void> tellAll(Message news) {
    throw new AssertionError("location URIs need no broadcast");
  }
}
