package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;
import static org.locsip.notifier.World.PSAP;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.AuditEvent.Verdict;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.OperatorPolicy;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;

/** Rules that change, lapse or cannot be fetched while a subscription lasts. */
class LiveRulesTest {
  private final World world = new World();

  @Test
  void aBlockedWatcherLearnsOnlyThatItIsOver() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).slow().start();
    world.walk(1, 2);
    assertThat(world.putRules(ALICE, block(BOB))).isDone();
    bob.catchUp();
    assertThat(bob.news()).containsExactly("bodiless end");
    assertThat(bob.last().state()).isEqualTo("terminated;reason=rejected");
    assertThat(world.audit)
        .extracting(AuditEvent::verdict)
        .containsExactly(Verdict.ADMITTED, Verdict.REVOKED, Verdict.ENDED);
  }

  @Test
  void whatWaitsIsReplacedByThePresentStateUnderTheNewRules() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).slow().start();
    world.walk(1, 2);
    world.putRules(ALICE, allow(BOB, ""));
    bob.catchUp();
    assertThat(bob.news()).containsExactly("nowhere update;1=undecided");
  }

  @Test
  void aChangeForSomeoneElseCostsNoCrossingAndSendsNothing() {
    world.walk(0);
    Subscriber fenced = world.bob().with(trigger(fence(1, ""))).slow().start();
    Subscriber plain = world.bob().start();
    world.walk(1, 2);
    plain.news();
    world.putRules(ALICE, allow(BOB, EVERYTHING), block(CAROL));
    fenced.catchUp();
    assertThat(fenced.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");
    assertThat(plain.news()).isEmpty();
  }

  @Test
  void fixesThatArriveBeforeTheNewRulesAreJudgedByThemInOrder() {
    world.putRules(ALICE, allow(BOB, EVERYTHING), allow(CAROL, EVERYTHING));
    world.walk(0);
    Subscriber bob = world.bob().start();
    Subscriber carol = world.watcher(CAROL).with(trigger(fence(1, ""))).start();
    world.delayedFetches = new ArrayList<>();
    assertThat(world.putRules(ALICE, allow(CAROL, EVERYTHING))).isDone();
    for (int latitude : new int[] {1, 2}) {
      LocationContent content = new LocationContent(world.fix(latitude), List.of());
      world.publish(new PublishRequest(ALICE, Set.of(ALICE), null, Duration.ofHours(1), content));
    }
    assertThat(bob.news()).isEmpty();
    world.answerFetches();
    assertThat(bob.news()).containsExactly("bodiless end");
    assertThat(carol.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");
  }

  @Test
  void aSubscribeIsNotAdmittedByRulesThatWereReplacedOnTheirWay() {
    world.walk(1);
    world.delayedFetches = new ArrayList<>();
    List<Outcome> outcomes = new ArrayList<>();
    world.bob().request(outcomes::add);
    world.scheduler.settle();
    world.putRules(ALICE, block(BOB));
    world.answerFetches();
    assertThat(outcomes).extracting(World::status).containsExactly(403);
  }

  @Test
  void aNotifyThatHasNotLeftYetIsTakenBack() {
    Subscriber bob = world.bob().start();
    bob.disconnect();
    world.walk(1);
    world.putRules(ALICE, block(BOB));
    bob.connect();
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void aNotifyIsNotSentAgainUnderOldRules() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).start().slow();
    world.walk(1);
    bob.news();
    world.putRules(ALICE, allow(BOB, ""));
    bob.answer(new NotifyResponse(503, null, null));
    world.pass(1);
    assertThat(bob.news()).containsExactly("nowhere update;1=undecided");
  }

  @Test
  void aLapsedValidityEndsTheSubscriptionEvenIfTheTimerIsLate() {
    String hour =
        "<validity><from>2024-05-01T12:00:00Z</from><until>2024-05-01T12:10:00Z</until></validity>";
    World late = new World();
    for (World each : List.of(world, late)) {
      each.putRules(ALICE, Documents.rule(BOB, hour, "allow", EVERYTHING));
    }
    Subscriber bob = world.bob().start();
    world.pass(600);
    assertThat(bob.news()).containsExactly("bodiless end");

    Subscriber lateBob = late.bob().start();
    late.scheduler.jump(Duration.ofSeconds(600));
    late.move(ALICE, late.fix(1));
    assertThat(lateBob.news()).containsExactly("bodiless end");
  }

  @Test
  void aFixTakenDuringABlockIsNotSentAfterIt() {
    String period =
        "<validity><from>2024-05-01T12:00:00Z</from><until>2024-05-01T12:10:00Z</until></validity>";
    String block =
        Documents.rule(BOB, period, "block", "").replace("</actions>", "<x:override/></actions>");
    world.putRules(ALICE, allow(BOB, EVERYTHING), block);
    world.pass(590);
    world.move(ALICE, world.fix(1));
    world.pass(10);

    Subscriber bob = world.bob().start();
    assertThat(bob.last()).isEqualTo(new World().bob().start().last());
    world.move(ALICE, world.fix(2));
    assertThat(bob.news()).containsExactly("2.0 update");
  }

  @Test
  void aWithheldLocationLooksLikeAnUnknownOne() {
    Subscriber unknown = world.bob().start();
    World hidden = new World();
    hidden.putRules(ALICE, allow(BOB, ""));
    hidden.move(ALICE, hidden.fix(1));
    assertThat(hidden.bob().start().last()).isEqualTo(unknown.last());
  }

  @Test
  void anOutsideXdmsIsAskedEvery30Seconds() {
    World outside = outsideXdms();
    Subscriber bob = outside.bob().start();
    outside.stored.put(ALICE, Documents.rules(block(BOB)));
    outside.pass(29.9);
    assertThat(bob.news()).isEmpty();
    outside.pass(0.1);
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void whenTheXdmsFailsTheLastRulesHoldFiveMinutesAndTheDefaultNever() {
    World outside = outsideXdms();
    Subscriber bob = outside.bob().start();
    outside.xdmsDown = true;
    assertThat(outside.watcher(CAROL).subscribe()).isEqualTo(503);
    outside.pass(298);
    outside.walk(1);
    assertThat(bob.news()).containsExactly("1.0 update");
    outside.walk(2, 3);
    assertThat(bob.news()).containsExactly("nowhere update");
    outside.xdmsDown = false;
    outside.pass(5);
    assertThat(bob.news()).containsExactly("3.0 update");
  }

  @Test
  void rulesKnownToBeReplacedGetNoGrace() {
    world.walk(1);
    Subscriber bob = world.bob().start();
    world.xdmsDown = true;
    world.putRules(ALICE, block(BOB));
    world.pass(3);
    world.walk(2);
    assertThat(bob.news()).containsExactly("nowhere update");
    world.xdmsDown = false;
    world.pass(5);
    assertThat(bob.news()).containsExactly("bodiless end");
  }

  @Test
  void aBriefFailureToFetchChangedRulesCostsNoCrossing() {
    Subscriber bob = withCrossingsWaiting();
    world.xdmsDown = true;
    world.putRules(ALICE, allow(BOB, EVERYTHING), block(CAROL));
    world.pass(2);
    world.xdmsDown = false;
    world.pass(1);
    bob.connect();
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");
  }

  @Test
  void norDoesAChangeOnANodeThatIsStopping() {
    Subscriber bob = withCrossingsWaiting();
    world.xdmsDown = true;
    world.putRules(ALICE, allow(BOB, EVERYTHING), block(CAROL));
    world.pass(1);
    world.nodeOf(ALICE).notifier.beginStop();
    world.pass(20);
    world.xdmsDown = false;
    world.restart();
    bob.connect();
    assertThat(bob.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");
  }

  private Subscriber withCrossingsWaiting() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
    bob.disconnect();
    world.walk(1, 2);
    return bob;
  }

  @Test
  void onlyAListedClientInAnEmergencyPassesTheRules() {
    world.walk(1);
    assertThat(world.watcher(PSAP).subscribe()).isEqualTo(403);
    assertThat(world.watcher(CAROL).inEmergency().subscribe()).isEqualTo(403);
    world.xdmsDown = true;
    Subscriber psap = world.watcher(PSAP).inEmergency().start();
    world.putRules(ALICE, block(PSAP));
    world.pass(3);
    world.walk(2);
    assertThat(psap.news()).containsExactly("2.0 update");
    assertThat(world.audit)
        .extracting(AuditEvent::verdict)
        .containsExactly(Verdict.REFUSED, Verdict.REFUSED, Verdict.EMERGENCY);
  }

  @Test
  void aRuleSourceThatThrowsHasFailedLikeAnyOther() {
    world.walk(1);
    Subscriber bob = world.bob().start();
    world.ruleSourceThrows = true;

    assertThat(world.bob().subscribe()).isEqualTo(503);
    assertThat(world.putRules(ALICE, block(BOB))).isDone();
    world.pass(3);
    world.ruleSourceThrows = false;
    world.pass(5);

    assertThat(bob.news()).containsExactly("nowhere update", "bodiless end");
  }

  @Test
  void aRangeIsNotMeasuredByRulesThatNobodyHasKeptCurrent() {
    World outside = outsideXdms();
    outside.move(CAROL, outside.fix(5));
    new Subscriber(outside, BOB, CAROL).expires(0).start();
    outside.stored.put(CAROL, Documents.rules(block(BOB)));
    outside.walk(0);
    Subscriber bob = outside.bob().start();
    outside.pass(1_000);

    outside.xdmsDown = true;
    bob.with(Documents.near(CAROL)).refresh();
    outside.walk(5);

    assertThat(bob.news()).containsExactly("0.0 subscribe");
  }

  @Test
  void aRangeIsNotNotifiedAgainOnceTheOtherTargetHides() {
    Subscriber bob = nearCarol().slow();
    world.walk(5);
    assertThat(bob.news()).singleElement().asString().containsIgnoringCase("range");

    world.putRules(CAROL, block(BOB));
    bob.answer(new NotifyResponse(503, null, null));
    world.pass(1);

    assertThat(bob.news()).containsExactly("5.0 update");
  }

  @Test
  void aRangeThatWaitsIsDroppedEvenIfTheOtherTargetHasGoneSince() {
    Subscriber bob = nearCarol();
    bob.disconnect();
    world.walk(5);
    world.move(CAROL, null);

    world.putRules(CAROL, block(BOB));
    bob.connect();

    assertThat(bob.news()).containsExactly("5.0 update");
  }

  @Test
  void theOtherTargetsRulesAreFollowedWhileARangeNeedsThem() {
    Subscriber bob = nearCarol();
    assertThat(world.followed).containsExactlyInAnyOrder(ALICE, CAROL);

    bob.expires(0).refresh();
    assertThat(world.followed).isEmpty();
  }

  private Subscriber nearCarol() {
    world.putRules(CAROL, allow(BOB, EVERYTHING));
    world.move(CAROL, world.fix(5));
    world.walk(0);
    return world.bob().with(Documents.near(CAROL)).start();
  }

  private static World outsideXdms() {
    return new World(
        new OperatorPolicy(true, Set.of(), Set.of(), 9, 9, Double.POSITIVE_INFINITY, true));
  }
}
