package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.model.FeedEvent.Type.ENTERED;
import static org.locsip.notifier.model.FeedEvent.Type.EXITED;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.feed.FeedRecord;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.policy.Watcher;

/** A feed of one kind of crossing, which reports its own start and end. Latitude 1 is inside. */
class GeofenceFeedTest {
  private final World world = new World();
  private final Application shop = new Application(world);
  private final Map<Long, FeedEvent> taken = new TreeMap<>();
  private boolean isSinkDown;
  private Instant expires;

  @Test
  void onlyTheChosenCrossingsLeaveUpToTheLimit() {
    world.walk(1);
    subscribe(ENTERED, false, 2);
    world.walk(2, 1, 2, 1, 2, 1);

    assertThat(events()).containsExactly("started", "entered", "entered", "limit_reached");
    assertNothingIsLeft();
  }

  @Test
  void theInitialEventCountsTowardTheLimit() {
    world.walk(2);
    subscribe(EXITED, true, 1);

    assertThat(events()).containsExactly("started", "exited", "limit_reached");
  }

  @Test
  void theInitialEventWaitsForTheFirstLocationAndComesOnce() {
    subscribe(ENTERED, true, 0);
    assertThat(events()).containsExactly("started");

    world.walk(1, 1.0001);
    world.restart();

    assertThat(events()).containsExactly("started", "entered");
  }

  @Test
  void withoutTheInitialEventAFirstLocationInsideIsNoEntry() {
    subscribe(ENTERED, false, 0);
    world.walk(1);
    assertThat(events()).containsExactly("started");

    world.walk(2, 1);
    assertThat(events()).containsExactly("started", "entered");
  }

  @Test
  void aTargetOnTheOtherSideMakesNoInitialEvent() {
    world.walk(2);
    subscribe(ENTERED, true, 0);

    assertThat(events()).containsExactly("started");
  }

  @Test
  void whatHappensWhileTheRulesRefuseIsNeverReported() {
    world.walk(2);
    subscribe(ENTERED, true, 0);
    world.putRules(ALICE, block(BOB));
    world.walk(1);
    world.restart();
    assertThat(events()).containsExactly("started", "dropped");

    world.putRules(ALICE, allow(BOB, EVERYTHING));
    assertThat(events()).containsExactly("started", "dropped", "resumed");
    world.walk(2, 1);
    assertThat(events()).containsExactly("started", "dropped", "resumed", "entered");
  }

  @Test
  void anEntryThatWaitsForTheSinkIsTakenBackAndNotCounted() {
    world.walk(2);
    isSinkDown = true;
    subscribe(ENTERED, false, 1);
    world.walk(1);
    world.putRules(ALICE, block(BOB));
    isSinkDown = false;

    assertThat(events()).containsExactly("started", "dropped");
  }

  @Test
  void aTargetThatNeverAdmitsTheWatcherMakesNoEvent() {
    world.putRules(ALICE, block(BOB));
    subscribe(ENTERED, true, 0);

    assertThat(events()).isEmpty();
  }

  @Test
  void aDeletedFeedIsGoneAtOnceAndItsLastEventOutlivesACrash() {
    world.walk(2);
    isSinkDown = true;
    subscribe(ENTERED, false, 0);

    assertThat(shop.ask(new FeedMessage.End(shop.name, shop.id))).isEqualTo(Message.DONE);
    world.restart();
    world.walk(1);

    assertThat(shop.ask(new FeedMessage.Describe(shop.name, shop.id)))
        .isEqualTo(Refused.NO_SUCH_DIALOG);
    assertThat(shop.ask(new FeedMessage.DescribeAll(shop.name)))
        .isEqualTo(new FeedMessage.Feeds(List.of()));
    isSinkDown = false;
    assertThat(events()).containsExactly("started", "deleted");
    assertNothingIsLeft();
  }

  @Test
  void aDeadSinkDoesNotKeepADeletedFeed() {
    world.walk(2);
    isSinkDown = true;
    subscribe(ENTERED, false, 0);
    shop.ask(new FeedMessage.End(shop.name, shop.id));
    world.pass(601);

    assertNothingIsLeft();
  }

  @Test
  void expiryComesAfterTheCrossingsThatWait() {
    world.walk(2);
    expires = world.now().plusSeconds(20);
    isSinkDown = true;
    subscribe(ENTERED, false, 0);
    world.walk(1);
    world.pass(30);
    isSinkDown = false;

    assertThat(events()).containsExactly("started", "entered", "ended");
    assertNothingIsLeft();
  }

  @Test
  void theOperatorEndsItForGood() {
    world.walk(2);
    subscribe(ENTERED, false, 0);
    Inspector inspector = world.nodeOf(ALICE).notifier.inspector();
    var report = inspector.target(ALICE).toCompletableFuture();
    world.scheduler.settle();
    inspector.end(ALICE, report.join().subscriptions().get(0).id());

    assertThat(events()).containsExactly("started", "terminated");
    assertNothingIsLeft();
  }

  /** The node dies between any two tasks, with some writes on the disk and the rest lost. */
  @Property(seed = "1", tries = 200)
  void crashesNeitherLoseNorAddAnEvent(@ForAll long seed) {
    new GeofenceFeedTest().crossThroughCrashes(new Random(seed));
  }

  private void crossThroughCrashes(Random random) {
    world.scheduler.shuffle = random;
    world.walk(1);
    int limit = 1 + random.nextInt(5);
    List<Instant> entries = new ArrayList<>(List.of(world.now()));
    world.nodes.get(0).disk = new ArrayDeque<>();
    shop.send(creation(ENTERED, true, limit));
    while (world.store.records.values().stream().noneMatch(FeedRecord.class::isInstance)) {
      world.scheduler.step();
      world.nodes.get(0).write(1);
    }
    runAndPerhapsCrash(random);
    world.pass(5);
    for (int step = 1; step <= 12; step++) {
      world.pass(1);
      if (step % 2 == 0) {
        entries.add(world.now());
      }
      TargetMessage report =
          new TargetMessage.Located(ALICE, "van", world.fix(1 + step % 2), Duration.ofDays(1));
      world.nodes.get(0).disk = new ArrayDeque<>();
      world.nodeOf(ALICE).notifier.receive(report);
      runAndPerhapsCrash(random);
      world.nodeOf(ALICE).notifier.receive(report); // A tracker repeats what got no answer.
      world.scheduler.settle();
    }

    List<String> expected = new ArrayList<>(List.of("started", "limit_reached"));
    expected.addAll(1, Collections.nCopies(limit, "entered"));
    assertThat(events()).isEqualTo(expected);
    assertThat(taken.values())
        .filteredOn(it -> it.type() == ENTERED)
        .extracting(FeedEvent::time)
        .isEqualTo(entries.subList(0, limit));
  }

  private void runAndPerhapsCrash(Random random) {
    Node node = world.nodes.get(0);
    for (int tasks = random.nextInt(60); tasks > 0; tasks--) {
      world.scheduler.step();
      node.write(random.nextInt(2));
    }
    if (random.nextBoolean()) {
      world.restart();
    } else {
      node.write(Integer.MAX_VALUE);
      node.disk = null;
    }
  }

  private void subscribe(FeedEvent.Type reports, boolean initialEvent, int limit) {
    shop.id = ((FeedMessage.Feed) shop.ask(creation(reports, initialEvent, limit))).id();
  }

  private FeedMessage creation(FeedEvent.Type reports, boolean initialEvent, int limit) {
    world.webhook = this::take;
    FeedSettings settings =
        FeedSettings.of(
            new FeedSettings.Geofence(region(), reports, initialEvent, limit),
            expires,
            new FeedSettings.Webhook("https://example.com/hook", "", 1),
            "{}");
    return new FeedMessage.Create(
        shop.name,
        Watcher.of(BOB),
        new FeedMessage.Members(List.of(ALICE), null),
        settings,
        Application.LIMITS);
  }

  private Region region() {
    try {
      return Region.of(new Shape.Circle(Geodesy.centroid(world.fix(1).shape()), 1_000));
    } catch (InvalidDocumentException e) {
      throw new AssertionError(e);
    }
  }

  /** A repeat must be the same event. */
  private SendResult.Kind take(List<FeedEvent> events) {
    if (isSinkDown) {
      return SendResult.Kind.BUSY;
    }
    events.forEach(it -> assertThat(taken.computeIfAbsent(it.id(), id -> it)).isEqualTo(it));
    return SendResult.Kind.ACCEPTED;
  }

  /** All that the sink has taken, after more than the longest pause between two attempts. */
  private List<String> events() {
    world.pass(40);
    return taken.values().stream().map(it -> it.type().name().toLowerCase(Locale.ROOT)).toList();
  }

  private void assertNothingIsLeft() {
    world.pass(10);
    assertThat(world.store.records.values()).allMatch(TargetRecord.class::isInstance);
    assertThat(world.store.targetRecord(ALICE).progress()).isEmpty();
  }
}
