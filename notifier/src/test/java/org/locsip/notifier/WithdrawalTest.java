package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetRecord;

/** The fix of a source that has been revoked. */
class WithdrawalTest {
  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final List<String> REVOKED = List.of("revoked");

  private final World world = new World();

  @Test
  void watchersSeeTheTargetsOtherFixAgain() {
    world.walk(1);
    report("revoked", 2);
    Subscriber bob = world.bob().start();

    assertThat(withdraw()).isEqualTo(Message.DONE);

    assertThat(bob.news()).containsExactly("1.0 update");
  }

  @Test
  void withNoOtherFixNothingIsLeftAlsoAfterACrash() {
    report("revoked", 2);
    withdraw();
    assertThat(world.store.records).isEmpty();
    world.restart();
    assertThat(world.notifier.targetCount()).isZero();
  }

  @Test
  void theNextTokensFixStays() {
    report("revoked", 2);
    report("next", 3);
    Subscriber bob = world.bob().start();
    withdraw();
    assertThat(bob.news()).isEmpty();
    assertThat(world.store.targetRecord(ALICE).publications()).hasSize(1);
  }

  @Test
  void itGoesFromTheTargetsOtherUriToo() {
    LocationContent own = new LocationContent(world.fix(1), List.of());
    world.publish(new PublishRequest(ALICE, Set.of(ALICE, NUMBER), null, Duration.ofHours(1), own));
    report("revoked", 2);
    Subscriber bob = new Subscriber(world, BOB, NUMBER).start();
    withdraw();
    assertThat(bob.news()).endsWith("1.0 update").noneMatch(it -> it.startsWith("2"));
  }

  @Test
  void aFullDiskDoesNotKeepItAndIsReportedToTheCaller() {
    world.walk(1);
    report("revoked", 2);
    Subscriber bob = world.bob().start();
    world.store.full = true;

    assertThat(withdraw()).isEqualTo(Outcome.Refused.NOT_STORED);

    assertThat(bob.news()).containsExactly("1.0 update");
  }

  @Test
  void aRecordThatIsLoadedWithoutItNotifiesTheWatchers() {
    world.walk(1);
    Subscriber bob = world.bob().start();
    report("revoked", 2);
    world.pass(10);
    assertThat(bob.news()).containsExactly("2.0 update");
    world.crash();
    TargetRecord saved = world.store.targetRecord(ALICE);
    world.store.records.put(saved.key(), saved.without(REVOKED));

    world.start();
    world.pass(60);

    assertThat(bob.news()).containsExactly("1.0 update");
  }

  @ParameterizedTest
  @CsvSource({"false,false", "true,false", "false,true", "true,true"})
  void theCrossingsThatWaitGoTooAndEarlierOnesOfOtherSourcesStay(
      boolean byNumber, boolean whileDown) {
    LocationContent own = new LocationContent(world.fix(5), List.of());
    world.publish(new PublishRequest(ALICE, Set.of(ALICE, NUMBER), null, Duration.ofHours(1), own));
    Subscriber bob =
        new Subscriber(world, BOB, byNumber ? NUMBER : ALICE)
            .with(Documents.trigger(Documents.moved(1_000)))
            .start();
    bob.failWith(new NotifyResponse(500, null, null));
    report("other", 4);
    report("revoked", 2);
    report("revoked", 3);

    if (whileDown) {
      world.pass(5);
      world.crash();
      TargetRecord saved = world.store.targetRecord(ALICE);
      world.store.records.put(saved.key(), saved.without(REVOKED));
      Node next = new Node(world);
      next.notifier.withdraw(REVOKED);
      world.nodes.add(next);
      bob.failWith(null);
      world.adoptOrphans();
    } else {
      withdraw();
      bob.failWith(null);
    }
    world.pass(60);
    assertThat(bob.news()).startsWith("4.0 moved").noneMatch(it -> it.matches("[23].*"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatWaitsUnderAFormerAliasGoesToo(boolean afterRestart) {
    LocationContent own = new LocationContent(world.fix(5), List.of());
    world.publish(
        new PublishRequest(ALICE, Set.of(ALICE, NUMBER), null, Duration.ofSeconds(20), own));
    Subscriber bob = world.bob().with(Documents.trigger(Documents.moved(1_000))).start();
    bob.failWith(new NotifyResponse(500, null, null));
    report(NUMBER, "other", 4);
    report(NUMBER, "revoked", 2);
    world.pass(100);
    if (afterRestart) {
      world.restart();
    }

    world.notifier.withdraw(REVOKED);
    world.pass(1);
    bob.failWith(null);
    world.pass(60);

    assertThat(bob.news()).startsWith("4.0 moved").noneMatch(it -> it.startsWith("2"));
  }

  private void report(String source, double latitude) {
    report(ALICE, source, latitude);
  }

  private void report(UserId target, String source, double latitude) {
    world.pass(1);
    ask(new TargetMessage.Located(target, source, world.fix(latitude), Duration.ofDays(1)));
  }

  private Message withdraw() {
    return ask(new TargetMessage.Withdraw(ALICE, REVOKED));
  }

  private Message ask(TargetMessage call) {
    var answer = world.nodeOf(ALICE).ask(Shards.of(ALICE), call).toCompletableFuture();
    world.scheduler.settle();
    return answer.getNow(null);
  }
}
