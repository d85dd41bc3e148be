package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.daily;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.rule;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.feed.FeedSegment;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;

/** An application's subscriptions, and its one-time requests. */
class FeedTest {
  private final World world = new World();
  private final Application fleet = new Application(world);

  @Test
  void crossingsComeInOnePageWithIdsThatCountUp() {
    watchFence();
    world.walk(1, 2);

    List<FeedEvent> page = fleet.peek();

    assertThat(Application.describe(page)).containsExactly("entered alice 1.0", "exited alice 2.0");
    assertThat(page).extracting(FeedEvent::id).containsExactly(2L, 3L);
    assertThat(page.get(1).crossing().stayed()).isEqualTo(Duration.ofSeconds(1));
  }

  @Test
  void aPageIsTheSameUntilItIsAcknowledgedAlsoAfterACrash() {
    watchFence();
    world.walk(1, 2);
    List<FeedEvent> page = fleet.peek();

    world.restart();
    world.pass(5);

    assertThat(fleet.peek()).isEqualTo(page);
    fleet.take(page);
    assertThat(fleet.peek()).isEmpty();
    assertThat(world.store.records.values()).noneMatch(FeedSegment.class::isInstance);
  }

  @Test
  void aReaderThatHasForgottenItsCursorWaitsAsAnyOther() {
    watchFence();

    CompletableFuture<Message> idle = fleet.send(fleet.read(0, 10));
    world.pass(11);

    assertThat(idle).isCompletedWithValue(new FeedMessage.Page(List.of()));
  }

  @Test
  void aReaderWaitsForTheNextEventOrItsTime() {
    watchFence();
    CompletableFuture<Message> idle = fleet.send(fleet.read(fleet.cursor, 10));
    world.pass(9);
    assertThat(idle).isNotDone();
    world.pass(1);
    assertThat(idle).isCompletedWithValue(new FeedMessage.Page(List.of()));

    CompletableFuture<Message> woken = fleet.send(fleet.read(fleet.cursor, 10));
    world.walk(1);
    assertThat(((FeedMessage.Page) woken.getNow(null)).events()).hasSize(1);
  }

  @Test
  void whatTheLogHasNoRoomForWaitsAtItsTarget() {
    watchFence();
    cross(1_500);
    world.restart();
    world.pass(1);

    assertThat(fleet.news()).hasSize(1_500).doesNotContain("gap", "gap alice");
  }

  @Test
  void aBlockTakesUnreadEventsBackAndTheTargetReturnsWithItsGrant() {
    watchFence();
    world.walk(1, 2);

    world.putRules(ALICE, block(BOB));
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    world.pass(3);

    assertThat(fleet.news()).containsExactly("dropped alice", "located alice 2.0");
    assertThat(fleet.cursor).isEqualTo(3);
  }

  @Test
  void aNarrowerGrantLeavesNoTraceOfUnreadEventsAndAGapForThoseThatWereRead() {
    watchFence();
    world.walk(1);
    fleet.peek();
    world.walk(2, 1, 2);

    world.putRules(ALICE, allow(BOB, ""));

    assertThat(fleet.news()).containsExactly("gap");
  }

  @Test
  void anExitDoesNotRevealAnEntryThatWasTakenBack() {
    watchFence();
    world.walk(1);
    world.putRules(ALICE, allow(BOB, within(100)));
    world.walk(2, 1);

    assertThat(fleet.news()).singleElement().asString().startsWith("entered");
  }

  @Test
  void anExitDoesNotRevealAFirstStateThatWasTakenBack() {
    world.walk(1);
    fleet.with(trigger(fence(1, ""))).start(ALICE);
    world.putRules(ALICE, allow(BOB, within(5_000)));
    world.walk(2);

    assertThat(fleet.news()).noneMatch(it -> it.startsWith("exited"));
  }

  @Test
  void anEntryThatWasTakenBackDoesNotCostTheNextEntry() {
    watchFence();
    world.walk(1);
    world.putRules(ALICE, allow(BOB, within(100)));
    fleet.news();
    fleet.change(List.of(), List.of(ALICE));
    world.walk(2);
    fleet.change(List.of(ALICE), List.of());
    world.walk(1);

    assertThat(fleet.news()).last().asString().startsWith("entered");
  }

  @Test
  void aDroppedTargetIsReportedOnceAlsoAcrossRestarts() {
    assertThat(fleet.start(CAROL).news()).containsExactly("dropped carol");
    world.restart();
    world.pass(10);
    assertThat(fleet.news()).isEmpty();

    world.putRules(CAROL, allow(BOB, EVERYTHING));
    assertThat(fleet.news()).containsExactly("unknown carol");
    world.crash();
    world.stored.remove(CAROL);
    world.start();
    world.pass(10);
    assertThat(fleet.news()).containsExactly("dropped carol");
  }

  @Test
  void aDroppedTargetReturnsSoonAfterAnOutageOfTheRules() {
    fleet.start(CAROL).news();
    world.xdmsDown = true;
    world.putRules(CAROL, allow(BOB, EVERYTHING));
    world.pass(10);
    world.xdmsDown = false;
    world.pass(5);

    assertThat(fleet.news()).containsExactly("unknown carol");
  }

  @Test
  void aNumberReturnsWithTheRulesOfItsPairedName() {
    UserId number = new UserId("tel:+15550100");
    new Pairs(world.nodes.get(0)).pair(CAROL, number);
    world.pass(1);
    fleet.start(number).news();
    world.pass(10);

    world.putRules(CAROL, allow(BOB, EVERYTHING));
    world.pass(3);

    assertThat(fleet.news()).containsExactly("unknown tel:+15550100");
  }

  @Test
  void targetsThatComeAndGoUnreadDoNotPileUp() {
    fleet.start(vans(0, 1_000).toArray(UserId[]::new));
    for (int from = 1_000; from < 4_000; from += 1_000) {
      fleet.change(vans(from, 1_000), vans(from - 1_000, 1_000));
    }

    assertThat(fleet.news()).hasSize(2_000);
  }

  @Test
  void aRemovedTargetsBlockStopsAPageThatIsBeingStored() {
    watchFence();
    world.walk(1);
    fleet.change(List.of(), List.of(ALICE));
    world.pass(5);
    world.store.delayed = new ArrayList<>();
    CompletableFuture<Message> answer = fleet.send(fleet.read(fleet.cursor, 0));
    world.scheduler.settle();

    assertThat(world.putRules(ALICE, block(BOB))).isDone();
    world.store.confirmWrites();
    world.pass(1);

    assertThat(((FeedMessage.Page) answer.getNow(null)).events())
        .allMatch(it -> it.location() == null);
  }

  @Test
  void aWebhookThatIsTakenAwayLeavesItsPageToTheReader() {
    fleet.webhook = new FeedSettings.Webhook("https://example.com/hook", "secret", 10);
    world.webhook = events -> SendResult.Kind.BUSY;
    for (int tasks = 0; tasks < 30; tasks++) {
      world.walk(1);
      Application other = new Application(world);
      other.name = "fleet " + tasks;
      other.webhook = fleet.webhook;
      other.start(ALICE);
      other.webhook = null;
      // Each change sends at once, so the second meets the page at another stage each time.
      other.send(
          new FeedMessage.Change(
              other.name, other.id, null, List.of(), List.of(), null, null, Application.LIMITS));
      IntStream.range(0, tasks).forEach(i -> world.scheduler.step());
      other.change(List.of(), List.of());

      assertThat(other.news()).as("after %d tasks", tasks).containsExactly("located alice 1.0");
    }
  }

  @Test
  void aChangeThatRestsOnEarlierSettingsIsRefused() {
    FeedSettings first = fleet.start(ALICE).settings();
    fleet.with(trigger(fence(1, ""))).change(List.of(), List.of());

    Message answer =
        fleet.ask(
            new FeedMessage.Change(
                fleet.name,
                fleet.id,
                null,
                List.of(),
                List.of(),
                first,
                first,
                Application.LIMITS));

    assertThat(((Refused) answer).kind()).isEqualTo(Refused.Kind.OUT_OF_ORDER);
  }

  @Test
  void underAScheduleTheDaysEventsWaitAndTheNightShowsNothing() {
    world.putRules(ALICE, rule(BOB, daily("07:00", "12:10"), "allow", EVERYTHING));
    watchFence();
    world.walk(1);
    assertThat(search(5_000, false)).containsExactly(ALICE);

    world.pass(600);
    assertThat(search(5_000, false)).isEmpty();
    world.walk(2, 1, 1.001);
    world.restart();
    world.pass(5);
    assertThat(search(5_000, false)).isEmpty();
    assertThat(locate(ALICE)).isEqualTo(new TargetMessage.Location(null));
    assertThat(fleet.news()).containsExactly("entered alice 1.0");

    world.pass(19 * 3_600);
    assertThat(search(5_000, true)).isEmpty();
    world.walk(1.002);
    assertThat(search(5_000, true)).containsExactly(ALICE);
    world.walk(2);
    assertThat(fleet.news()).containsExactly("located alice 1.002", "exited alice 2.0");
  }

  @Test
  void aTargetWithoutALocationEntersWithItsFirstAsOverSip() {
    Subscriber sip = world.bob().with(trigger(fence(1, ""))).start();
    fleet.with(trigger(fence(1, ""))).start(ALICE);
    world.walk(1);

    assertThat(sip.news()).containsExactly("1.0 enter;1=inside");
    assertThat(fleet.news()).containsExactly("unknown alice", "entered alice 1.0");
  }

  @Test
  void aWiderGrantKeepsThem() {
    world.putRules(ALICE, allow(BOB, within(100)));
    watchFence();
    world.walk(1, 2);

    world.putRules(ALICE, allow(BOB, EVERYTHING));

    assertThat(fleet.news()).hasSize(2);
  }

  @Test
  void aPageThatIsBeingStoredDoesNotLeaveOnceTheRulesHaveChanged() {
    watchFence();
    world.walk(1);
    world.pass(5);
    world.store.delayed = new ArrayList<>();
    CompletableFuture<Message> answer = fleet.send(fleet.read(fleet.cursor, 0));
    world.scheduler.settle();

    assertThat(world.putRules(ALICE, allow(BOB, ""))).isDone();
    world.store.confirmWrites();
    world.pass(1);

    assertThat(((FeedMessage.Page) answer.getNow(null)).events())
        .allMatch(it -> it.location() == null);
  }

  @Test
  void aRevokedTrackersEventsAreTakenBack() {
    watchFence();
    world.pass(1);
    world.notifier.receive(
        new TargetMessage.Located(ALICE, "stolen", world.fix(1), Duration.ofHours(1)));
    world.pass(1);

    world.notifier.withdraw(List.of("stolen"));

    assertThat(fleet.news()).isEmpty();
  }

  @Test
  void eventsWaitWhileTheirRulesCannotBeHad() {
    watchFence();
    world.walk(1);
    world.pass(5);
    world.xdmsDown = true;
    world.restart();
    world.pass(30);
    assertThat(fleet.peek()).allMatch(it -> it.location() == null);

    world.xdmsDown = false;
    world.pass(60);
    assertThat(fleet.news()).contains("entered alice 1.0");
  }

  @Test
  void aTargetThatBlocksLooksLikeOneThatNobodyHasHeardOf() {
    world.putRules(ALICE, block(BOB));
    world.walk(1);

    assertThat(fleet.start(ALICE, CAROL).news())
        .containsExactlyInAnyOrder("dropped alice", "dropped carol");
    assertThat(locate(ALICE)).isEqualTo(locate(CAROL)).isEqualTo(Refused.BLOCKED);
  }

  @Test
  void aOneTimeRequestGetsWhatTheRulesShow() {
    assertThat(locate(ALICE)).isEqualTo(new TargetMessage.Location(null));
    world.walk(1);
    world.putRules(ALICE, allow(BOB, within(2_000)));

    Fix shown = ((TargetMessage.Location) locate(ALICE)).fix();

    assertThat(Uncertainty.horizontal(shown.shape())).hasValue(2_000);
    assertThat(world.audit).extracting(AuditEvent::verdict).contains(AuditEvent.Verdict.ADMITTED);
  }

  @Test
  void targetsAreAddedAndRemovedInPlace() {
    world.putRules(CAROL, allow(BOB, EVERYTHING));
    watchFence();

    fleet.change(List.of(CAROL), List.of());
    world.walk(1);
    fleet.change(List.of(), List.of(ALICE));
    world.walk(2);

    assertThat(fleet.news()).containsExactly("unknown carol", "entered alice 1.0");
  }

  @Test
  void aNewFilterComesIntoForceInPlace() {
    watchFence();
    fleet.with(trigger(fence(3, ""))).change(List.of(), List.of());
    world.walk(1, 3);

    assertThat(fleet.news()).containsExactly("located alice 2.0", "entered alice 3.0");
  }

  @Test
  void aStoredListIsFollowed() {
    world.putRules(CAROL, allow(BOB, EVERYTHING));
    world.storedList = World.listOf(ALICE);
    fleet.create(new FeedMessage.Members(List.of(), "sip:vans@example.com"));

    world.editList(CAROL);
    world.walk(1);

    assertThat(fleet.news()).containsExactly("unknown alice", "unknown carol");
  }

  @Test
  void anExpiredFeedKeepsItsEventsAndEndsWithOneThatSaysSo() {
    fleet.expires = world.now().plusSeconds(2_000);
    watchFence();
    cross(1_200);
    world.pass(1_000);
    world.restart();
    world.walk(1);

    assertThat(fleet.news()).hasSize(1_201).endsWith("exited alice 2.0", "ended");
    assertThat(fleet.ask(fleet.read(fleet.cursor, 0))).isEqualTo(Refused.NO_SUCH_DIALOG);
    assertNothingIsLeft();
  }

  @Test
  void eventsAreKeptForADayAndThenAreAGap() {
    watchFence();
    world.walk(1);
    world.pass(3_600);
    world.walk(2);
    world.pass(23.5 * 3_600);

    assertThat(fleet.news()).containsExactly("gap", "exited alice 2.0");
  }

  @Test
  void aDeletedFeedLeavesNothing() {
    watchFence();
    cross(1_100);

    assertThat(fleet.ask(new FeedMessage.Delete(fleet.name, fleet.id))).isEqualTo(Message.DONE);

    assertNothingIsLeft();
  }

  @Test
  void anotherApplicationsFeedDoesNotExist() {
    watchFence();
    for (int i = 0; i < 2_000; i++) {
      assertThat(fleet.ask(new FeedMessage.Describe("other " + i, fleet.id)))
          .isEqualTo(Refused.NO_SUCH_DIALOG);
    }
  }

  @Test
  void anApplicationsLimitsAreNamed() {
    assertThat(refusalOf(3_001)).contains("3000 Targets for a subscription");
    assertThat(refusalOf(3_000)).isNull();
    assertThat(refusalOf(1_001)).contains("4000 Targets for an application");
    assertThat(refusalOf(1)).isNull();
    assertThat(refusalOf(1)).isNull();
    assertThat(refusalOf(1)).contains("3 subscriptions");
  }

  private static List<UserId> vans(int first, int count) {
    return IntStream.range(first, first + count)
        .mapToObj(i -> new UserId("sip:van" + i + "@example.com"))
        .toList();
  }

  private String refusalOf(int count) {
    return fleet.create(new FeedMessage.Members(vans(0, count), null)) instanceof Refused no
        ? no.cause()
        : null;
  }

  @Test
  void aWebhookGetsEachEventInOrderWithTheSameIdUntilItTakesIt() {
    fleet.webhook = new FeedSettings.Webhook("https://example.com/hook", "secret", 1);
    List<Long> tried = new ArrayList<>();
    world.webhook =
        events -> {
          tried.add(events.get(0).id());
          return tried.size() % 3 == 0 ? SendResult.Kind.ACCEPTED : SendResult.Kind.BUSY;
        };
    world.walk(2);
    fleet.with(trigger(fence(1, ""))).start(ALICE);
    world.walk(1);
    world.pass(60);

    assertThat(tried).containsExactly(1L, 1L, 1L, 2L, 2L, 2L);
  }

  @Test
  void aSearchFindsWhatTheRulesShowNearestFirstWithOneAuditLine() {
    world.putRules(CAROL, allow(BOB, EVERYTHING));
    fleet.start(ALICE, CAROL);
    world.walk(5, 1.02);
    world.walk(CAROL, 1.01);
    world.audit.clear();

    assertThat(search(5_000, false)).containsExactly(CAROL, ALICE);
    assertThat(world.audit)
        .extracting(AuditEvent::verdict)
        .containsExactly(AuditEvent.Verdict.SEARCHED);
    assertThat(search(2_000, true)).containsExactly(CAROL);

    world.delayedFetches = new ArrayList<>();
    world.putRules(CAROL, allow(BOB, ""));
    assertThat(search(5_000, false)).containsExactly(ALICE);
    world.answerFetches();
    world.restart();
    world.pass(5);
    assertThat(search(5_000, false)).containsExactly(ALICE);
  }

  @Test
  void aSearchIsRefusedUntilEachRestoredTargetHasItsRules() {
    watchFence();
    world.delayedFetches = new ArrayList<>();
    world.restart();
    FeedMessage.Area area = new FeedMessage.Area(new Shape.Circle(new Position(2, 0), 9), false);

    CompletableFuture<Message> early =
        fleet.send(new FeedMessage.Search(fleet.name, fleet.id, area, 1));
    world.scheduler.settle();
    assertThat(early.join()).isEqualTo(Refused.MOVED);
    world.answerFetches();
    assertThat(search(200_000, false)).containsExactly(ALICE);
  }

  private List<UserId> search(double metres, boolean isFence) {
    FeedMessage.Area area =
        new FeedMessage.Area(new Shape.Circle(new Position(1, 0), metres), isFence);
    CompletableFuture<Message> answer =
        fleet.send(new FeedMessage.Search(fleet.name, fleet.id, area, 10));
    world.scheduler.settle();
    return ((FeedMessage.Found) answer.join())
        .matches().stream().map(FeedMessage.Match::target).toList();
  }

  private Message locate(UserId target) {
    var answer =
        world.notifier.receive(
            new TargetMessage.Locate(target, new Watcher(Set.of(BOB), false), Qos.NONE));
    world.scheduler.settle();
    return answer.toCompletableFuture().getNow(null);
  }

  private void watchFence() {
    world.walk(2);
    assertThat(fleet.with(trigger(fence(1, ""))).start(ALICE).news())
        .singleElement()
        .asString()
        .startsWith("located alice");
  }

  private void cross(int count) {
    IntStream.range(0, count).forEach(i -> world.walk(1 + i % 2));
  }

  private void assertNothingIsLeft() {
    world.pass(10);
    assertThat(world.store.records.values()).allMatch(TargetRecord.class::isInstance);
    assertThat(world.store.targetRecord(ALICE).progress()).isEmpty();
    assertThat(world.nodes.get(0).memory.used()).isLessThan(5_000);
  }
}
