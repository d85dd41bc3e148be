package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.model.TargetMessage;

/** Events are numbered and stored, and wait for their watcher. The fence is at latitude 1. */
class DeliveryTest {

  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);
  private static final NotifyResponse SILENCE = new NotifyResponse(408, null, null, true);

  private enum Route {
    SINGLE,
    MEMBER,
    REMOTE,
    REMOTE_MEMBER
  }

  private final World world = new World();
  private Route route = Route.SINGLE;
  private String rates = "none=";
  private int crossings;

  @ParameterizedTest
  @ValueSource(ints = {408, 430, 477, 486, 500, 502, 503, 504})
  void aTemporaryErrorIsTriedAgainWithTheSameNumberAtPausesThatGrowTo30Seconds(int status) {
    Subscriber bob = watch(Route.SINGLE).slow();
    cross(1);
    for (int pause : new int[] {1, 2, 4, 8, 16, 30, 30, 30}) {
      int before = bob.received.size();
      bob.answer(new NotifyResponse(status, null, null));
      world.pass(pause - 0.001);
      assertThat(bob.received).hasSize(before);
      world.pass(0.001);
      assertThat(bob.received).hasSize(before + 1);
    }
    assertThat(bob.events()).containsOnly("1;enter=1;time=" + timeOfFix(1));
  }

  @Test
  void anExitHasTheFixsTimeAndTheStayAndOtherNotifiesHaveNoNumber() {
    Subscriber bob = watch(Route.SINGLE);
    cross(1);
    world.pass(59);
    cross(1);
    bob.refresh();
    assertThat(bob.events())
        .containsExactly(
            "1;enter=1;time=" + timeOfFix(1), "2;exit=1;time=" + timeOfFix(61) + ";stayed=60");
    assertThat(bob.last().event()).isNull();
  }

  @ParameterizedTest
  @EnumSource
  void anAbsentWatcherGetsEveryCrossingInOrderAlsoAfterRestarts(Route via) {
    Subscriber bob = watch(via);
    bob.failWith(SILENCE);
    cross(50);
    world.restart();
    cross(50);
    world.pass(600);
    world.restart();
    world.pass(5);
    bob.failWith(null);
    world.pass(60);

    assertThat(numbers(bob)).isEqualTo(LongStream.rangeClosed(1, 100).boxed().toList());
    assertThat(bob.events()).noneMatch(event -> event.contains("gap"));
    assertThat(world.store.records.values()).noneMatch(StoredEvent.class::isInstance);
    assertThat(world.nodes.get(0).meters.get("locsip.events.waiting").gauge().value()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void pastAThousandTheOldestGoAndTheGapIsReported(Route via) {
    Subscriber bob = watch(via);
    bob.failWith(SILENCE);
    cross(1_010);
    world.pass(5);
    world.restart();
    world.pass(5);
    bob.failWith(null);
    bob.refresh();
    world.pass(60);

    assertThat(numbers(bob)).isEqualTo(LongStream.rangeClosed(11, 1_010).boxed().toList());
    assertThat(bob.events().get(0)).startsWith("11;gap=10;enter=1;");
  }

  @ParameterizedTest
  @EnumSource
  void anyOtherErrorDropsTheEventAndTheNextNotifyReportsTheGap(Route via) {
    Subscriber bob = watch(via);
    bob.failWith(new NotifyResponse(400, null, null));
    cross(1);
    world.pass(60);
    bob.failWith(null);
    bob.refresh();
    world.pass(5);
    cross(1);
    world.pass(5);
    assertThat(bob.events()).hasSize(2).startsWith("2;gap=1");
    assertThat(bob.events().get(1)).startsWith("3;exit=1;");
  }

  @ParameterizedTest
  @EnumSource
  void underAMaximumRateWhatIsMergedNamesEachCrossingAndLeavesNoGap(Route via) {
    rates = "min-interval=60";
    Subscriber bob = watch(via);
    cross(11);
    world.pass(60);
    cross(1);
    world.pass(60);
    assertThat(bob.events().stream().map(event -> event.replaceAll(";(time|stayed)=[^;]*", "")))
        .containsExactly("1" + ";enter=1;exit=1".repeat(3) + ";enter=1", "2;exit=1");
  }

  @Test
  void onlyTheEndsOfALongQueueAreOnTheHeapAndInItsTargetsRecord() {
    watch(Route.SINGLE).failWith(SILENCE);
    cross(900);
    Progress stored = world.store.targetRecord(ALICE).progress().get(0);
    assertThat(stored.backlog().waiting()).hasSizeLessThan(5);
  }

  @ParameterizedTest
  @EnumSource
  void theEndOfASubscriptionLeavesNoEventBehind(Route via) {
    Subscriber bob = watch(via);
    bob.failWith(SILENCE);
    cross(40);
    assertThat(world.store.records.values()).anyMatch(StoredEvent.class::isInstance);
    world.pass(4_000);
    assertThat(world.store.records.values()).noneMatch(StoredEvent.class::isInstance);
    assertThat(endings()).containsExactly(EndCause.EXPIRED);
  }

  @ParameterizedTest
  @EnumSource(names = {"SINGLE", "MEMBER"})
  void aNarrowerGrantTakesBackWhatLiesInTheStoreToo(Route via) {
    Subscriber bob = watch(via);
    bob.failWith(SILENCE);
    cross(40);
    world.putRules(ALICE, allow(BOB, ""));
    bob.failWith(null);
    world.pass(60);
    assertThat(bob.news()).isNotEmpty().allMatch(it -> it.contains("nowhere"));
    assertThat(bob.events()).containsExactly("2;gap=1");
    assertThat(world.store.records.values()).noneMatch(StoredEvent.class::isInstance);
  }

  @Test
  void aNarrowerGrantHidesHowManyEventsWereLostAtTheLimitToo() {
    Subscriber bob = watch(Route.SINGLE);
    bob.failWith(SILENCE);
    cross(1_010);
    world.putRules(ALICE, allow(BOB, ""));
    bob.failWith(null);
    world.pass(60);

    assertThat(bob.events()).containsExactly("2;gap=1");
  }

  @Test
  void aNarrowerGrantInAnotherDomainHidesHowManyEventsWaitedBeforeARestart() {
    world.remote.grantTag = "wide";
    Subscriber bob = watch(Route.REMOTE);
    bob.failWith(SILENCE);
    cross(40);
    world.remote.grantTag = "narrow";
    world.restart();
    bob.failWith(null);
    world.pass(60);

    assertThat(bob.events()).containsExactly("3;gap=2");
  }

  @Test
  void aRemoteEventThatIsTakenBackBeforeItLeftIsNoGap() {
    world.remote.grantTag = "wide";
    Subscriber bob = watch(Route.REMOTE);
    bob.disconnect();
    cross(1);
    world.remote.grantTag = "narrow;narrowed=wide";
    world.remote.moveTo(60, "subscribe");
    bob.connect();
    world.pass(5);

    assertThat(bob.news()).containsExactly("60.0 update");
    assertThat(bob.events()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "b;widened=a, b;widened=a, 1 2 3",
    "b;narrowed=a, b;narrowed=a, ''",
    "b, b, 2;gap=1",
    "b;widened=x, b;widened=x, 2;gap=1",
    "b;widened=a, a;narrowed=b, 2;gap=1"
  })
  void remoteEventsStayUnderAWiderGrantAndAreAGapIfItIsNotKnownWhatThatCovers(
      String second, String third, String events) {
    world.remote.grantTag = "a";
    Subscriber bob = watch(Route.REMOTE).slow();
    world.remote.moveTo(59, "update");
    cross(3);
    for (String tag : List.of(second, third)) {
      world.remote.grantTag = tag;
      world.remote.moveTo(60, "subscribe");
    }
    bob.catchUp();
    world.pass(5);

    assertThat(String.join(" ", bob.events()).replaceAll(";(enter|exit)\\S*", ""))
        .isEqualTo(events);
  }

  @Test
  void aNewGrantTagCountsAlsoOnARepeatedEvent() {
    world.remote.grantTag = "wide";
    Subscriber bob = watch(Route.REMOTE);
    bob.failWith(SILENCE);
    cross(2);
    world.remote.grantTag = "narrow";
    world.remote.event = "2;exit=1;time=" + world.now();
    world.remote.moveTo(2, "exit");
    bob.failWith(null);
    world.pass(60);

    assertThat(bob.news()).containsExactly("2.0 update");
  }

  @ParameterizedTest
  @EnumSource(names = {"MEMBER", "REMOTE", "REMOTE_MEMBER"})
  void aPauseDropsWhatWaitsAsAGap(Route via) {
    Subscriber bob = watch(via);
    bob.failWith(SILENCE);
    cross(1);
    world.pass(1);
    bob.failWith(null);
    bob.holding("*").refresh();
    world.pass(5);
    bob.refresh();
    world.pass(5);

    assertThat(bob.events()).anyMatch(event -> event.contains(";gap="));
  }

  @Test
  void aPauseGivesNoSecondNumberToAnEventThatAlsoAnswersARefresh() {
    Subscriber bob = watch(Route.SINGLE).slow();
    bob.refresh();
    cross(1);
    bob.answer(SILENCE);
    world.pass(1);
    bob.answer(SILENCE);
    bob.holding("*").refresh();
    bob.catchUp();

    assertThat(bob.events()).containsExactly("1;enter=1;time=" + timeOfFix(1), "2;gap=1");
  }

  @ParameterizedTest
  @EnumSource
  void anEventWaitsWhileItsNumberCannotBeStored(Route via) {
    Subscriber bob = watch(via).slow();
    cross(2);
    world.store.full = true;
    bob.catchUp();
    world.pass(60);
    assertThat(numbers(bob)).containsExactly(1L);

    world.store.full = false;
    world.pass(5);
    assertThat(numbers(bob)).containsExactly(1L, 2L);
  }

  @Test
  void anEventThatIsWithheldWhileItLiesInTheStoreNeverLeaves() {
    world.walk(5);
    Subscriber bob = world.bob().with(trigger(Documents.moved(1_000))).start();
    bob.failWith(SILENCE);
    world.walk(6, 7, 8);
    var unused =
        world
            .nodeOf(ALICE)
            .ask(
                Shards.of(ALICE),
                new TargetMessage.Located(ALICE, "stolen", world.fix(20), Duration.ofHours(1)));
    world.walk(9, 10, 11, 12, 13, 14);
    unused =
        world
            .nodeOf(ALICE)
            .ask(Shards.of(ALICE), new TargetMessage.Withdraw(ALICE, List.of("stolen")));
    bob.failWith(null);
    world.pass(60);
    assertThat(bob.news().stream().map(it -> it.split(" ")[0]))
        .containsExactly("6.0", "7.0", "8.0", "14.0", "14.0");
    assertThat(bob.events().stream().mapToInt(DeliveryTest::gapIn).sum()).isEqualTo(6);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 4})
  void ofAWithdrawnLongQueueOnlyTheEventsThatAreStillGrantedAreAGap(int granted) {
    world.walk(5);
    Subscriber bob = world.bob().with(trigger(Documents.moved(1_000))).start().slow();
    world.walk(6);
    reportAsStolen(20, 21, 22);
    world.walk(DoubleStream.of(7, 8, 9, 10).limit(granted).toArray());
    reportAsStolen(23, 24, 25, 26, 27, 28);

    world.notifier.withdraw(List.of("stolen"));
    world.pass(1);
    bob.catchUp();
    world.pass(60);

    assertThat(bob.news()).noneMatch(it -> it.matches("2\\d.*"));
    assertThat(bob.events().stream().mapToInt(DeliveryTest::gapIn).sum()).isEqualTo(granted);
    assertThat(world.store.records.values()).noneMatch(StoredEvent.class::isInstance);
  }

  private void reportAsStolen(double... latitudes) {
    for (double latitude : latitudes) {
      world.pass(1);
      world.notifier.receive(
          new TargetMessage.Located(ALICE, "stolen", world.fix(latitude), Duration.ofHours(1)));
      world.pass(1);
    }
  }

  private static int gapIn(String event) {
    return event.contains("gap=") ? Integer.parseInt(event.replaceAll(".*gap=(\\d+).*", "$1")) : 0;
  }

  @Test
  void aNewFilterCostsNoEventThatLiesInTheStore() {
    Subscriber bob = watch(Route.SINGLE);
    bob.failWith(SILENCE);
    cross(20);
    bob.with(trigger(Documents.moved(5))).refresh();
    world.restart();
    bob.failWith(null);
    world.pass(60);
    assertThat(bob.events()).hasSize(20).allMatch(event -> event.matches("\\d+;(enter|exit)=1;.*"));
  }

  @Test
  void oneThatWasEndingAtACrashGetsWhatWaitedAndNoLaterFix() {
    Subscriber bob = watch(Route.SINGLE).slow();
    cross(1);
    bob.expires(0).refresh();
    world.walk(3);
    world.restart();
    bob.catchUp();
    assertThat(bob.news().stream().distinct()).containsExactly("1.0 enter;1=inside", "nowhere end");
    assertThat(world.store.holds(bob.id)).isFalse();
  }

  @Test
  void anEventLeavesOnlyOnceItsNumberIsStored() {
    world.walk(2);
    Subscriber bob = world.bob().with(trigger(fence(1, " x:dwell='10'"))).start();
    world.walk(1);
    world.pass(5);
    world.store.delayed = new ArrayList<>();
    world.pass(10);
    assertThat(bob.events()).isEmpty();
    world.store.confirmWrites();
    world.pass(0);
    assertThat(numbers(bob)).containsExactly(1L);
  }

  @Test
  void aRefreshFromANewContactDoesNotWaitForTheOldOne() {
    Subscriber bob = watch(Route.SINGLE).slow();
    cross(2);
    bob.moveTo("sip:elsewhere");
    assertThat(bob.refresh()).isEqualTo(200);
    assertThat(bob.events()).hasSize(3);
    assertThat(numbers(bob)).containsExactly(1L, 2L);
    assertThat(bob.last().dialog().remoteTarget()).isEqualTo("sip:elsewhere");
  }

  @Test
  void aWiderGrantKeepsWhatWaitsAndANarrowerOneLeavesNoTraceOfIt() {
    world.putRules(ALICE, allow(BOB, Documents.within(1_000)));
    world.walk(2);
    Subscriber bob = world.bob().with(trigger(Documents.moved(50_000))).start().slow();
    bob.refresh();
    cross(2);
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    bob.catchUp();
    assertThat(bob.events()).containsExactly("1", "2");

    bob.slow().refresh();
    cross(4);
    world.putRules(ALICE, allow(BOB, ""));
    bob.catchUp();
    world.putRules(ALICE, allow(BOB, EVERYTHING));
    cross(1);
    assertThat(bob.events()).containsExactly("1", "2", "3");
  }

  @Test
  void anOutageOfTheRulesIsReportedAsAGap() {
    Subscriber bob = watch(Route.SINGLE);
    world.xdmsDown = true;
    world.restart();
    world.pass(30);
    cross(2);
    world.xdmsDown = false;
    world.pass(10);
    assertThat(bob.events()).containsExactly("2;gap=1");
  }

  @Test
  void anOutageOfTheRulesThatEndsDuringARestartIsAGapToo() {
    Subscriber bob = watch(Route.SINGLE);
    world.pass(5);
    world.xdmsDown = true;
    world.restart();
    world.pass(30);
    cross(2);
    world.xdmsDown = false;
    world.restart();
    cross(1);

    assertThat(bob.events()).singleElement().asString().startsWith("2;gap=1;enter=1");
  }

  @Test
  void aRemoteServersRepeatsAreDroppedAndItsGapsPassedOn() {
    Subscriber bob = watch(Route.REMOTE);
    for (String event : List.of("1", "1", "4;gap=2")) {
      world.remote.event = event;
      assertThat(world.remote.moveTo(1, "moved")).isEqualTo(200);
    }
    world.remote.event = null;
    world.remote.terminate("deactivated");
    world.pass(10);
    assertThat(bob.events()).containsExactly("1", "4;gap=2", "6;gap=1");
  }

  @Test
  void aDeadHopCostsOneProbeAtATimeAndItsWatchersAreWokenAtASteadyRate() {
    world.walk(2);
    List<Subscriber> all =
        IntStream.range(0, 100)
            .mapToObj(i -> world.bob().with(trigger(fence(1, ""))).start().slow())
            .toList();
    cross(1);
    all.forEach(each -> each.answer(SILENCE));
    for (int minute = 0; minute < 5; minute++) {
      world.pass(30);
      assertThat(all.stream().filter(each -> each.respond(SILENCE))).hasSize(1);
    }

    world.pass(2);
    all.forEach(each -> each.received.clear());
    all.forEach(Subscriber::catchUp);
    world.pass(2);
    assertThat(all.stream().flatMap(each -> each.received.stream()).map(Subscriber.Received::time))
        .hasSize(99)
        .satisfies(times -> assertThat(times.stream().distinct()).hasSize(5));
  }

  @ParameterizedTest
  @EnumSource(names = {"SINGLE", "MEMBER"})
  void behindADeadHopOnlyTheProbesRunAlsoAtExpiry(Route via) {
    List<Subscriber> all = IntStream.range(0, 100).mapToObj(i -> watch(via).slow()).toList();
    cross(1);
    world.pass(1);
    all.forEach(each -> each.answer(SILENCE));
    world.pass(60);
    long tasks = world.scheduler.tasksRun();
    int writes = world.store.writes;
    world.pass(3_000);

    // One probe each 40 s, as none is answered.
    assertThat(world.scheduler.tasksRun() - tasks).isLessThan(75 * 30);
    assertThat(world.store.writes - writes).isLessThan(75 * 2);
    all.forEach(each -> each.received.clear());
    world.pass(600);
    assertThat(all.stream().flatMap(each -> each.received.stream())).hasSizeLessThan(20);
    assertThat(endings()).hasSize(100);
  }

  @Test
  void watchersThatAreSilentBehindALiveProxyHoldNobodyElseBack() {
    world.walk(2);
    for (int i = 0; i < 10; i++) {
      world.bob().start().failWith(new NotifyResponse(408, null, null));
    }
    Subscriber bob = watch(Route.SINGLE);
    cross(3);
    assertThat(numbers(bob)).containsExactly(1L, 2L, 3L);
  }

  @Test
  void theServersEndingsAreLoggedWithTheirCauseAndTheWatchersOwnAreNot() {
    world.bob().slow().start().answer(SILENCE);
    world.bob().slow().start().answer(new NotifyResponse(481, null, null));
    world.bob().start().expires(0).refresh();
    world.bob().expires(0).subscribe();
    world.bob().toList(ALICE).expires(0).subscribe();
    world.bob().toList(ALICE).start().expires(0).refresh();
    world.bob().expires(5).start();
    world.pass(10);
    world.bob().start();
    world.putRules(ALICE);

    assertThat(endings())
        .containsExactly(EndCause.UNANSWERED, EndCause.GONE, EndCause.EXPIRED, EndCause.RULES);
    assertThat(world.nodes.get(0).meters.get("locsip.subscriptions.ended").counters()).hasSize(4);
  }

  private Subscriber watch(Route via) {
    route = via;
    world.move(ALICE, world.fix(2));
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).at(rates);
    return switch (via) {
      case SINGLE -> bob.start();
      case MEMBER -> bob.toList(ALICE).start();
      case REMOTE -> bob.toRemote(FAY).start();
      case REMOTE_MEMBER -> bob.toList(FAY).start();
    };
  }

  /** One crossing a second. */
  private void cross(int count) {
    for (int i = 0; i < count; i++) {
      boolean enters = crossings++ % 2 == 0;
      if (route == Route.SINGLE || route == Route.MEMBER) {
        world.walk(enters ? 1 : 2);
      } else {
        world.pass(1);
        String what = enters ? "enter" : "exit";
        world.remote.event = crossings + ";" + what + "=1;time=" + world.now();
        assertThat(world.remote.moveTo(enters ? 1 : 2, what)).isEqualTo(200);
        world.remote.event = null;
      }
    }
  }

  private static String timeOfFix(int second) {
    return new ManualScheduler().now().plusSeconds(second).toString();
  }

  private static List<Long> numbers(Subscriber subscriber) {
    return subscriber.events().stream()
        .map(event -> Long.valueOf(event.split(";")[0]))
        .distinct()
        .toList();
  }

  private List<EndCause> endings() {
    return world.audit.stream()
        .filter(line -> line.verdict() == AuditEvent.Verdict.ENDED)
        .map(AuditEvent::cause)
        .toList();
  }
}
