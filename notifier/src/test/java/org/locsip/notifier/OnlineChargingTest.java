package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.CAROL;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.enabler.Credit;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Outcome;

/** One account, on which each event costs one unit. */
class OnlineChargingTest {
  private final World world = new World(new Enablers(null, null, null, null, this::debit));
  private final List<Chargeable.Kind> asked = new ArrayList<>();
  private int balance = 100;
  private boolean down;

  /** While not null, the charging system's answers wait here. */
  private List<Runnable> delayed;

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void eachSubscribeAndEachLocationCostsAUnit(boolean toList) {
    Subscriber bob = bob(toList).start();
    assertThat(balance).as("a NOTIFY without a location is free").isEqualTo(99);
    walk(1);
    assertThat(bob.refresh()).isEqualTo(200);
    assertThat(bob.expires(0).refresh()).isEqualTo(200);
    assertThat(asked)
        .map(Enum::name)
        .containsExactly("SUBSCRIPTION", "DELIVERY", "REFRESH", "DELIVERY", "DELIVERY");
    assertThat(balance).isEqualTo(95);
  }

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void aFetchCostsOneUnitAndIsRefusedWithoutIt(boolean toList) {
    walk(1);
    balance = 1;
    Subscriber first = bob(toList).expires(0);
    assertThat(first.subscribe()).isEqualTo(200);
    assertThat(first.news()).singleElement().asString().contains("1.0");
    Subscriber second = bob(toList).expires(0);
    assertThat(second.subscribe()).isEqualTo(402);
    assertThat(second.news()).isEmpty();
  }

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void withoutCreditItEndsWithNoLocationAlsoAfterARestart(boolean toList) {
    balance = 1;
    Subscriber bob = bob(toList).start();
    world.restart();
    world.pass(10);
    bob.news();
    assertThat(bob.refresh()).isEqualTo(402);
    walk(1);
    assertThat(bob.news()).containsExactly("bodiless end");
    assertThat(bob.last().state()).isEqualTo("terminated;reason=rejected");
    assertThat(world.audit).map(AuditEvent::cause).contains(EndCause.CREDIT);
    assertThat(world.store.holds(bob.id)).isFalse();
    assertThat(bob.refresh()).isEqualTo(481);
  }

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void anUnsubscriptionNeedsNoCreditButItsLocationDoes(boolean toList) {
    walk(1);
    balance = 2;
    Subscriber bob = bob(toList).start();
    assertThat(bob.expires(0).refresh()).isEqualTo(200);
    assertThat(bob.news()).containsExactly("bodiless end");
    assertThat(world.store.holds(bob.id)).isFalse();
  }

  @Test
  void aBlockedWatcherIsNotAskedAbout() {
    balance = 0;
    assertThat(world.watcher(CAROL).subscribe()).isEqualTo(403);
    assertThat(asked).isEmpty();
  }

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void anEmergencyPasses(boolean toList) {
    down = true;
    Subscriber bob = bob(toList).inEmergency().start();
    walk(1);
    assertThat(bob.news()).singleElement().asString().contains("1.0");
    assertThat(bob.refresh()).isEqualTo(200);
    assertThat(asked).isEmpty();
  }

  @ParameterizedTest(name = "to a list: {0}")
  @ValueSource(booleans = {false, true})
  void duringAnOutageNothingIsAdmittedAndCrossingsWait(boolean toList) {
    walk(2);
    Subscriber bob = bob(toList).with(trigger(fence(1, ""))).start();
    down = true;
    assertThat(world.bob().subscribe()).isEqualTo(503);
    assertThat(bob.refresh()).isEqualTo(503);
    walk(1);
    walk(2);
    world.pass(300);
    assertThat(bob.news()).isEmpty();
    down = false;
    world.pass(60);
    assertThat(bob.news())
        .satisfiesExactly(
            enter -> assertThat(enter).contains("1.0"), exit -> assertThat(exit).contains("2.0"));
    assertThat(balance).isEqualTo(96);
  }

  @Test
  void whatIsRefusedAfterItsDebitIsRefunded() {
    Subscriber bob = world.bob().start();
    world.remote.status = 403;
    assertThat(world.bob().toRemote(new UserId("sip:fay@" + RemoteServer.DOMAIN)).subscribe())
        .isEqualTo(403);
    world.store.full = true;
    assertThat(world.bob().subscribe()).isEqualTo(503);
    assertThat(bob.refresh()).isEqualTo(503);
    assertThat(asked).hasSize(4);
    assertThat(balance).isEqualTo(99);
  }

  @Test
  void aNotifyThatIsRetriedIsPaidForOnce() {
    Subscriber bob = world.bob().start();
    bob.failWith(new NotifyResponse(503, null, null));
    walk(1);
    world.pass(60);
    bob.failWith(null);
    world.pass(60);
    assertThat(bob.news()).containsExactly("1.0 update");
    assertThat(balance).isEqualTo(98);
  }

  @Test
  void rulesThatChangeWhileCreditIsAskedHoldAndTheDebitsAreRefunded() {
    Subscriber bob = world.bob().start();
    delayed = new ArrayList<>();
    List<Outcome> outcomes = new ArrayList<>();
    world.bob().request(outcomes::add);
    walk(1);
    assertThat(delayed).hasSize(2);
    assertThat(world.putRules(ALICE)).as("the Target is not paused").isDone();
    delayed.forEach(Runnable::run);
    world.scheduler.settle();
    assertThat(outcomes).containsExactly(Outcome.Refused.BLOCKED);
    assertThat(bob.news()).containsExactly("bodiless end");
    assertThat(balance).isEqualTo(99);
  }

  private Subscriber bob(boolean toList) {
    return toList ? world.bob().toList(ALICE) : world.bob();
  }

  /** Long enough for a list's batch. */
  private void walk(double latitude) {
    world.walk(latitude);
    world.pass(2);
  }

  private CompletionStage<Credit> debit(Chargeable event) {
    asked.add(event.kind());
    return CompletableFuture.supplyAsync(
        this::decide, delayed == null ? Runnable::run : delayed::add);
  }

  private Credit decide() {
    if (down || balance == 0) {
      return down ? Credit.Refused.UNAVAILABLE : Credit.Refused.DENIED;
    }
    balance--;
    return new Credit.Granted(() -> balance++);
  }
}
