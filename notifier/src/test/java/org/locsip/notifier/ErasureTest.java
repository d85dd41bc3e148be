package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.near;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.inspect.Holdings;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.runtime.PersonalState;
import org.locsip.policy.Watcher;

/** Alice is erased. Bob watches her and Carol, and she watches Carol. */
class ErasureTest {
  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final Set<UserId> PERSON = Set.of(ALICE, NUMBER);

  private final World world = new World();

  @BeforeEach
  void carolAllowsBoth() {
    world.putRules(CAROL, allow(BOB, EVERYTHING), allow(ALICE, EVERYTHING));
  }

  @Test
  void nothingIsLeftOnEitherNodeAndOthersGoOn() {
    Node second = world.start();
    world.handOver(NUMBER, second);
    new Pairs(second).pair(ALICE, NUMBER);
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber direct = world.bob().start();
    Subscriber byNumber = new Subscriber(world, BOB, NUMBER).start();
    Subscriber own = new Subscriber(world, ALICE, CAROL).start();
    Subscriber ownList = world.watcher(ALICE).toList(CAROL).start();
    Subscriber others = new Subscriber(world, BOB, CAROL).start();
    Application fleet = new Application(world).start(ALICE, CAROL);
    world.pass(1);

    erase(PERSON);

    for (Subscriber ended : List.of(direct, byNumber, own, ownList)) {
      assertThat(ended.last().state()).startsWith("terminated;reason=rejected");
      assertThat(ended.last().body()).isEmpty();
    }
    assertThat(stored()).doesNotContain("alice", "15550100").contains("carol");
    others.news();
    world.walk(CAROL, 6);
    assertThat(others.news()).hasSize(1);
    world.restart();
    assertThat(fleet.news()).contains("located carol 6.0").noneMatch(it -> it.contains("alice"));
  }

  @Test
  void eventsThatWaitInTheStoreGoToo() {
    world.walk(2);
    Subscriber away = world.bob().with(trigger(fence(1, ""))).start();
    away.failWith(new NotifyResponse(500, null, null));
    world.walk(1, 2, 1, 2, 1, 2, 1, 2, 1, 2);
    world.pass(4);
    assertThat(world.store.records.values()).anyMatch(StoredEvent.class::isInstance);
    assertThat(holdings().subscriptions())
        .singleElement()
        .satisfies(it -> assertThat(it.waitingEvents()).isEqualTo(10))
        .satisfies(it -> assertThat(it.fences()).as("Bob's places").isEmpty());

    erase(PERSON);

    assertThat(world.store.records).isEmpty();
  }

  @Test
  void aPageThatWasReadAndNotAcknowledgedComesBackWithAGap() {
    world.walk(1);
    world.walk(CAROL, 5);
    Application fleet = new Application(world).start(ALICE, CAROL);
    assertThat(Application.describe(fleet.peek())).contains("located alice 1.0");

    erase(PERSON);

    assertThat(stored()).doesNotContain("alice");
    assertThat(fleet.news()).containsExactlyInAnyOrder("gap", "located carol 5.0");
  }

  @Test
  void aGeofenceEndsAlsoIfItsWebhookIsDown() throws InvalidDocumentException {
    List<FeedEvent.Type> posted = new ArrayList<>();
    world.webhook =
        events -> {
          posted.add(events.get(0).type());
          return posted.size() == 1 ? SendResult.Kind.ACCEPTED : SendResult.Kind.BUSY;
        };
    world.walk(2);
    FeedSettings.Geofence geofence =
        new FeedSettings.Geofence(
            Region.of(world.fix(1, 500).shape()), FeedEvent.Type.ENTERED, false, 0);
    FeedSettings settings =
        FeedSettings.of(
            geofence, null, new FeedSettings.Webhook("https://x.example", "", 1), "alice");
    new Application(world)
        .ask(
            new FeedMessage.Create(
                "shop",
                Watcher.of(BOB),
                new FeedMessage.Members(List.of(ALICE), null),
                settings,
                Application.LIMITS));
    world.pass(1);

    erase(PERSON);

    assertThat(posted).startsWith(FeedEvent.Type.STARTED, FeedEvent.Type.TERMINATED);
    assertThat(world.store.records).isEmpty();
  }

  @Test
  void aRangeFilterLosesSightOfThePerson() {
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber near = new Subscriber(world, BOB, CAROL).with(near(ALICE)).start();
    near.news();

    erase(PERSON);
    world.walk(CAROL, 1);

    assertThat(near.news()).isEmpty();
    assertThat(world.store.targetRecord(CAROL).progress().get(0).others()).isEmpty();
    assertThat(world.store.records.keySet()).noneMatch(it -> it.home().equals(ShardKey.of(ALICE)));
  }

  @Test
  void aNumberThatHasPassedOnForgetsItsFormerOwnerAndKeepsItsPair() {
    Pairs pairs = new Pairs(world.nodes.get(0));
    // A watcher keeps the number in use.
    world.putRules(NUMBER, allow(BOB, EVERYTHING));
    pairs.pair(ALICE, NUMBER);
    Subscriber byNumber = new Subscriber(world, BOB, NUMBER).start();
    pairs.unpair(ALICE);
    world.pass(1);
    pairs.pair(CAROL, NUMBER);
    world.pass(4);
    assertThat(world.store.targetRecord(NUMBER).formerOwner().user()).isEqualTo(ALICE);

    erase(Set.of(ALICE));

    assertThat(stored()).doesNotContain("alice");
    byNumber.news();
    world.walk(CAROL, 5);
    assertThat(byNumber.news()).hasSize(1);
  }

  @Test
  void anOlderStoreShowsNothingOfThePersonAndANewSubscriberKeepsHers() {
    world.policy =
        new OperatorPolicy(true, Set.of(), Set.of(), 100, 16, Double.POSITIVE_INFINITY, false);
    world.walk(1);
    world.walk(CAROL, 5);
    Subscriber direct = world.bob().start();
    Application fleet = new Application(world).start(ALICE, CAROL);
    world.pass(1);
    Instant time = world.now();
    Erased erased = (user, stored) -> PERSON.contains(user) && stored.isBefore(time);

    restartWithout(erased);

    assertThat(direct.refresh()).isEqualTo(481);
    assertThat(fleet.news()).contains("located carol 5.0").doesNotContain("located alice 1.0");
    assertThat(holdings().fixes()).isEmpty();

    world.pass(1);
    world.publish(
        new PublishRequest(
            ALICE,
            Set.of(ALICE),
            null,
            Duration.ofHours(1),
            new LocationContent(world.fix(7), List.of())));
    restartWithout(erased);
    assertThat(holdings().fixes()).hasSize(1);
  }

  private void restartWithout(Erased erased) {
    world.crash();
    new ErasedRecords(world.store, world.scheduler)
        .without(erased, List.copyOf(world.store.records.values()));
    world.scheduler.settle();
    world.start();
  }

  private void erase(Set<UserId> person) {
    for (boolean graceful : List.of(true, false)) {
      List<CompletableFuture<?>> passes = new ArrayList<>();
      modules().forEach(module -> passes.add(module.erase(Erased.allOf(person), graceful)));
      world.pass(graceful ? 1.5 : 4);
      assertThat(passes).allMatch(pass -> pass.isDone() && !pass.isCompletedExceptionally());
    }
  }

  private Holdings holdings() {
    CompletableFuture<List<Holdings>> all =
        PersonalState.all(modules().map(module -> module.holdingsOf(PERSON)));
    world.scheduler.settle();
    return Holdings.merge(all.getNow(null));
  }

  private Stream<PersonalState> modules() {
    return world.nodes.stream()
        .flatMap(node -> Stream.of(node.notifier.personalState(), node.lists, node.feeds));
  }

  private String stored() {
    return world.store.records.toString();
  }
}
