package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PairEvent;
import org.locsip.notifier.model.PairHold;
import org.locsip.notifier.model.PairHold.Basis;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;

/** Pairs that a registration or the operator has made. */
class PairsTest {
  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final UserId NEW_NUMBER = new UserId("tel:+15550199");
  private static final PairReport UNPAIRED = new PairReport(null, null);

  private final World world = new World();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rulesUnderTheNameAndAFixFromASourceServeAWatcherOfTheNumber(boolean numberRegisters) {
    report(ALICE, 1);
    assertThat(byNumber().subscribe()).isEqualTo(403);

    register(numberRegisters ? NUMBER : ALICE, 600, numberRegisters ? ALICE : NUMBER);

    Subscriber bob = byNumber();
    bob.subscribe();
    report(NUMBER, 2);
    assertThat(bob.news()).containsExactly("1.0 subscribe", "2.0 update");
    assertThat(fetch(ALICE)).isEqualTo("2.0");
  }

  @Test
  void aRegistrationIsExtendedEvenWithoutABodyAndThenLapses() {
    register(ALICE, 600, NUMBER);
    Subscriber bob = byNumber().start();
    world.pass(500);
    ask(pairs -> pairs.register(ALICE, null, Duration.ofSeconds(600)));
    world.pass(599);
    assertThat(bob.news()).isEmpty();

    world.pass(1);

    assertThat(bob.news()).containsExactly("bodiless end");
    assertThat(world.store.records).isEmpty();
    assertThat(world.notifier.targetCount()).isZero();
    assertThat(world.pairAudit)
        .containsExactly(
            new PairEvent(PairEvent.Kind.PAIRED, ALICE, NUMBER, Basis.REGISTRATION),
            new PairEvent(PairEvent.Kind.UNPAIRED, ALICE, NUMBER, null));
  }

  @Test
  void aRegistrationWithoutANumberLeavesNothing() {
    assertThat(register(ALICE, 600)).isEqualTo(UNPAIRED);
    assertThat(world.store.writes).isZero();
    assertThat(world.notifier.targetCount()).isZero();
  }

  @Test
  void theOperatorsPairOutlastsRegistrationsRestartsAndAHandOver() {
    register(ALICE, 600, NUMBER);
    ask(pairs -> pairs.pair(ALICE, NUMBER));
    register(ALICE, 600, NEW_NUMBER);
    register(ALICE, 0);
    world.restart();
    world.handOver(NUMBER, world.start());
    world.pass(400 * 86_400);

    assertThat(ask(pairs -> pairs.find(NUMBER)))
        .isEqualTo(new PairReport(ALICE, PairHold.BY_OPERATOR));
    report(ALICE, 1);
    assertThat(fetch(NUMBER)).isEqualTo("1.0");
  }

  @Test
  void aRepairKeepsThePairAndNoFix() {
    ask(pairs -> pairs.pair(ALICE, NUMBER));
    report(ALICE, 1);
    world.crash();
    world.store.records.replaceAll((key, record) -> ((TargetRecord) record).withoutFixes());
    world.start();
    assertThat(fetch(NUMBER)).isEqualTo("nowhere");
  }

  @Test
  void neitherUriIsTakenOver() {
    register(ALICE, 600, NUMBER);
    report(ALICE, 1);

    assertThat(register(CAROL, 600, NUMBER)).isEqualTo(Outcome.Refused.TAKEN);
    assertThat(register(NUMBER, 600, CAROL)).isEqualTo(Outcome.Refused.TAKEN);
    assertThat(ask(pairs -> pairs.pair(CAROL, NUMBER))).isEqualTo(Outcome.Refused.TAKEN);
    assertThat(ask(pairs -> pairs.pair(ALICE, NEW_NUMBER))).isEqualTo(Outcome.Refused.TAKEN);
    publish(CAROL, Set.of(CAROL, NUMBER), null);
    register(CAROL, 0);
    register(NUMBER, 0);

    assertThat(fetch(NUMBER)).isEqualTo("1.0");
    assertThat(world.pairAudit)
        .contains(new PairEvent(PairEvent.Kind.PAIR_REFUSED, CAROL, NUMBER, Basis.OPERATOR));
  }

  @Test
  void aNameThatRegistersWithAnotherNumberGivesUpTheOldOne() {
    register(ALICE, 600, NUMBER);
    publish(NUMBER, Set.of(ALICE, NUMBER), null);
    assertThat(((PairReport) register(ALICE, 600, NEW_NUMBER, NUMBER)).alias()).isEqualTo(NUMBER);

    assertThat(((PairReport) register(ALICE, 600, NEW_NUMBER)).alias()).isEqualTo(NEW_NUMBER);

    assertThat(world.store.targetRecord(NUMBER)).isNull();
  }

  @Test
  void refreshingUnderTheNumberDoesNotKeepItAfterTheRegistration() {
    register(ALICE, 600, NUMBER);
    String tag = ((Outcome.Published) publish(NUMBER, Set.of(ALICE), null)).entityTag();
    register(ALICE, 0);
    assertThat(World.status(publish(NUMBER, Set.of(ALICE), tag))).isEqualTo(403);
    assertThat(world.store.records).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void unpairingByEitherUriEndsEveryHold(boolean byNumber) {
    ask(pairs -> pairs.pair(ALICE, NUMBER));
    register(NUMBER, 600, ALICE);
    publish(ALICE, Set.of(ALICE, NUMBER), null);
    publish(NUMBER, Set.of(ALICE, NUMBER), null);

    assertThat(ask(pairs -> pairs.unpair(byNumber ? NUMBER : ALICE))).isEqualTo(UNPAIRED);

    world.restart();
    assertThat(ask(pairs -> pairs.find(ALICE))).isEqualTo(UNPAIRED);
    assertThat(world.store.targetRecord(NUMBER)).isNull();
    assertThat(fetch(ALICE)).isEqualTo("5.0");
  }

  @Test
  void aBlockUnderEitherUriHoldsForBothFromTheMomentOfPairing() {
    world.putRules(NUMBER, block(BOB));
    Subscriber bob = world.bob().start();
    report(NUMBER, 1);
    register(ALICE, 600, NUMBER);
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noFixAndNoWaitingEventStaysUnderTheNumber(boolean crashes) {
    world.putRules(NUMBER, allow(BOB, EVERYTHING));
    register(ALICE, 600, NUMBER);
    report(ALICE, 2);
    Subscriber bob = byNumber().with(Documents.trigger(Documents.fence(1, ""))).start();
    bob.failWith(new NotifyResponse(408, null, null));
    report(ALICE, 1);
    report(NUMBER, 3);
    world.pass(5);
    world.delayedFetches = crashes ? new ArrayList<>() : null;

    register(ALICE, 0);
    if (crashes) {
      world.delayedFetches = null;
      world.restart();
    }
    bob.failWith(null);
    world.pass(60);

    assertThat(bob.news()).isNotEmpty().allMatch(news -> news.startsWith("nowhere"));
    assertThat(fetch(NUMBER)).isEqualTo("nowhere");
    assertThat(fetch(ALICE)).isEqualTo("1.0");
  }

  @Test
  void aNewOwnerGetsNeitherTheFixesNorTheLandmarksThatCameBefore() {
    world.putRules(ALICE, allow(BOB, Documents.within(2_000)));
    world.putRules(CAROL, allow(BOB, EVERYTHING));
    report(CAROL, 3);
    register(ALICE, 600, NUMBER);
    report(ALICE, 1);
    fetch(NUMBER);
    register(ALICE, 0);
    report(NUMBER, 2);

    register(CAROL, 600, NUMBER);

    assertThat(fetch(CAROL)).isEqualTo("3.0");
    assertThat(fetch(NUMBER)).isEqualTo("3.0");
    assertThat(world.store.targetRecord(NUMBER).publications()).isEmpty();
    assertThat(world.store.targetRecord(NUMBER).landmarks()).isEmpty();
  }

  @Test
  void onAFullDiskNoPairIsMadeButOneEnds() {
    world.store.full = true;
    assertThat(register(ALICE, 600, NUMBER)).isEqualTo(Outcome.Refused.NOT_STORED);
    assertThat(byNumber().subscribe()).isEqualTo(403);
    world.store.full = false;
    register(ALICE, 600, NUMBER);

    world.store.full = true;
    assertThat(register(ALICE, 0)).isEqualTo(Outcome.Refused.NOT_STORED);

    assertThat(byNumber().subscribe()).isEqualTo(403);
  }

  private Message register(UserId user, int seconds, UserId... associated) {
    return ask(pairs -> pairs.register(user, List.of(associated), Duration.ofSeconds(seconds)));
  }

  private Message ask(Function<Pairs, CompletionStage<Message>> request) {
    CompletableFuture<Message> answer =
        request.apply(new Pairs(world.nodes.get(0))).toCompletableFuture();
    world.scheduler.settle();
    return answer.getNow(null);
  }

  private void report(UserId target, double latitude) {
    world.pass(1);
    world
        .nodeOf(target)
        .notifier
        .receive(
            new TargetMessage.Located(target, "source", world.fix(latitude), Duration.ofHours(1)));
    world.scheduler.settle();
  }

  private Outcome publish(UserId target, Set<UserId> publisher, String tag) {
    LocationContent content = new LocationContent(world.fix(5), List.of());
    return world.publish(new PublishRequest(target, publisher, tag, Duration.ofHours(1), content));
  }

  private Subscriber byNumber() {
    return new Subscriber(world, BOB, NUMBER);
  }

  private String fetch(UserId target) {
    Subscriber once = new Subscriber(world, BOB, target).expires(0);
    assertThat(once.subscribe()).isEqualTo(200);
    return once.news().get(0).split(" ")[0];
  }
}
