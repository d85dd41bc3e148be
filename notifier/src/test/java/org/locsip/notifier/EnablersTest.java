package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.qos;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;
import static org.locsip.notifier.World.PSAP;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.enabler.Enablers;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.notifier.enabler.NoKeyException;
import org.locsip.notifier.enabler.Positioning;
import org.locsip.notifier.model.SharedKey;
import org.locsip.policy.Decision;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;

/** When the notifier turns to the systems around it, and what it does with their answers. */
class EnablersTest {
  @Nested
  class WithPositioning implements Positioning {
    private final List<CompletableFuture<Optional<Fix>>> queries = new ArrayList<>();
    private final List<Qos> asked = new ArrayList<>();
    private final List<UserId> located = new ArrayList<>();
    private final World world = new World(new Enablers(this, null, null, null));

    @Override
    public CompletionStage<Optional<Fix>> locate(UserId target, Qos qos, boolean emergency) {
      asked.add(qos);
      located.add(target);
      queries.add(new CompletableFuture<>());
      return queries.get(queries.size() - 1);
    }

    @Override
    public Duration pollInterval() {
      return Duration.ofSeconds(30);
    }

    private void answer(Fix fix) {
      queries.get(queries.size() - 1).complete(Optional.ofNullable(fix));
      world.scheduler.settle();
    }

    @Test
    void aTargetThatItDoesNotKnowIsAskedForByItsOtherUriWhileTheyArePaired() {
      UserId number = new UserId("tel:+15550100");
      Pairs pairs = new Pairs(world.nodes.get(0));
      pairs.pair(World.ALICE, number);
      world.scheduler.settle();
      Subscriber bob = world.bob().start();
      answer(null);
      answer(world.fix(1));
      assertThat(located).containsExactly(World.ALICE, number);
      assertThat(bob.news()).singleElement().asString().startsWith("1.0");

      world.pass(30);
      answer(null);
      pairs.unpair(number);
      world.scheduler.settle();
      answer(world.fix(2));
      assertThat(bob.news()).isEmpty();
    }

    @Test
    void fetchesWaitForOneSharedQuery() {
      List<Subscriber> both = List.of(world.bob().expires(0), world.bob().expires(0));
      both.forEach(Subscriber::subscribe);
      world.pass(2);
      assertThat(both).allMatch(bob -> bob.received.isEmpty());

      answer(world.fix(1));
      assertThat(queries).hasSize(1);
      both.forEach(bob -> assertThat(bob.news()).containsExactly("1.0 subscribe+end"));
    }

    @Test
    void aFetchEndsWithTheQueryOrAfterTenSeconds() {
      Subscriber unlucky = world.bob().expires(0);
      unlucky.subscribe();
      answer(null);
      assertThat(unlucky.news()).containsExactly("nowhere subscribe+end");

      Subscriber patient = world.bob().expires(0);
      patient.subscribe();
      world.pass(9.9);
      assertThat(patient.news()).isEmpty();
      world.pass(0.1);
      assertThat(patient.news()).containsExactly("nowhere subscribe+end");
    }

    @Test
    void onlyAnAdmittedWatcherWhoseQosIsNotMetCausesAQuery() {
      assertThat(world.watcher(CAROL).subscribe()).isEqualTo(403);
      world.walk(1);
      world.bob().start();
      world.pass(100);
      assertThat(queries).isEmpty();

      Qos fresh = qos("bestEffort", "<maxAge>60</maxAge>");
      Subscriber bob = world.bob().with(fresh).start();
      answer(world.fix(2));
      assertThat(asked).containsExactly(fresh);
      assertThat(bob.news()).containsExactly("2.0 qos");
    }

    @Test
    void pollingCrossesAFenceAndStopsWithTheSubscription() {
      Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
      answer(world.fix(2));
      world.pass(29);
      assertThat(queries).hasSize(1);
      world.pass(1);
      answer(world.fix(1));
      assertThat(bob.news()).containsExactly("2.0 update;1=outside", "1.0 enter;1=inside");

      bob.expires(0).refresh();
      world.pass(1_000);
      assertThat(queries).hasSize(2);
      assertThat(world.notifier.targetCount()).isZero();
    }

    @Test
    void pollingGoesOnAfterARestart() {
      world.bob().start();
      answer(world.fix(2));
      world.restart();
      world.pass(30);
      assertThat(queries).hasSize(2);
    }
  }

  @Nested
  class WithGpm {
    private String rule = allow(BOB, EVERYTHING);
    private int queries;
    private final World world = new World(new Enablers(null, this::ask, null, null));

    private CompletionStage<Decision> ask(UserId target, Watcher watcher) {
      queries++;
      return rule == null
          ? CompletableFuture.failedFuture(new IOException("down"))
          : CompletableFuture.completedFuture(
              Documents.rules(rule).decide(watcher, false, world.now()));
    }

    @Test
    void itIsAskedAtEachSubscriptionRefreshAndNotification() {
      world.xdmsDown = true;
      world.walk(2);
      Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
      assertThat(queries).isEqualTo(1);
      world.walk(3, 4);
      assertThat(queries).as("no NOTIFY was due").isEqualTo(1);
      world.walk(1);
      assertThat(queries).isEqualTo(2);
      bob.refresh();
      assertThat(queries).isEqualTo(3);
      assertThat(bob.news()).containsExactly("1.0 enter;1=inside", "1.0 subscribe;1=inside");
    }

    @Test
    void aDenialStopsTheNotifyThatItWasAskedAbout() {
      Subscriber single = world.bob().start();
      Subscriber list = world.bob().toList(ALICE).start();
      Subscriber refreshing = world.bob().start();
      rule = block(BOB);
      assertThat(refreshing.refresh()).isEqualTo(403);
      world.walk(1);
      world.pass(1);
      assertThat(single.news()).containsExactly("bodiless end");
      assertThat(refreshing.news()).containsExactly("bodiless end");
      assertThat(list.news()).containsExactly("1 part: alice rejected");
    }

    @Test
    void aListsMemberIsNotifiedOnceItAgrees() {
      Subscriber list = world.bob().toList(ALICE).start();
      world.walk(1);
      world.pass(1);
      assertThat(list.news()).containsExactly("1 part: alice 1.0");
    }

    @Test
    void aFailureShowsNothingAndTheCrossingIsNotifiedLater() {
      world.walk(2);
      Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
      rule = null;
      assertThat(world.bob().subscribe()).isEqualTo(503);
      world.walk(1);
      world.pass(20);
      assertThat(bob.news()).containsExactly("nowhere update;1=undecided");

      rule = allow(BOB, EVERYTHING);
      world.pass(5);
      assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
    }

    @Test
    void aWatcherWhoSeesNothingIsAskedAboutAgain() {
      rule = allow(BOB, "");
      Subscriber bob = world.bob().start();
      rule = allow(BOB, EVERYTHING);
      world.pass(5);
      world.walk(1);
      assertThat(bob.news()).containsExactly("1.0 update");
    }

    @Test
    void aWaitingCrossingIsClearedAnewAfterARestart() {
      world.walk(2);
      Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
      bob.disconnect();
      world.walk(1, 2);
      world.restart();
      bob.connect();
      assertThat(bob.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");
    }

    @Test
    void oneThatIsLateAfterARestartCostsNoCrossing() {
      world.walk(2);
      Subscriber bob = world.bob().with(trigger(fence(1, ""))).start();
      bob.disconnect();
      world.walk(1, 2);
      rule = null;
      world.restart();
      bob.connect();
      world.pass(10);
      assertThat(bob.news()).isEmpty();

      rule = allow(BOB, EVERYTHING);
      world.pass(1);
      assertThat(bob.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");
    }

    @Test
    void anEmergencyClientPassesIt() {
      rule = null;
      world.watcher(PSAP).inEmergency().start();
      assertThat(queries).isZero();
    }
  }

  @Nested
  class WithEncryption implements Encryption {
    private boolean listed = true;
    private boolean expired;
    private final World world = new World(new Enablers(null, null, this, null));

    @Override
    public boolean covers(Watcher watcher) {
      return listed;
    }

    @Override
    public WatcherCipher cipherFor(Watcher watcher, SharedKey key, Instant now)
        throws NoKeyException {
      if (key == null ? expired || !listed : !key.expires().isAfter(now)) {
        throw new NoKeyException("the key has expired");
      }
      return (pidf, reason, event) -> ("sealed " + reason).getBytes(UTF_8);
    }

    @Test
    void theBodyIsEncryptedAfterItIsTaggedAndNoHeaderRevealsTheReason() {
      World clear = new World();
      List<Subscriber> both = new ArrayList<>();
      for (World each : List.of(world, clear)) {
        each.walk(2);
        both.add(each.bob().with(trigger(fence(1, ""))).start());
        each.walk(1);
      }
      assertThat(both.get(0).lastReceived().text()).isEqualTo("sealed enter;1=inside");
      assertThat(both.get(0).last().reason()).isNull();
      assertThat(both.get(0).last().entityTag()).isEqualTo(both.get(1).last().entityTag());
    }

    @Test
    void withoutAKeyNothingGoesInTheClear() {
      Subscriber bob = world.bob().start();
      expired = true;
      assertThat(world.bob().subscribe()).isEqualTo(403);
      assertThat(bob.refresh()).isEqualTo(403);
      world.walk(1);
      assertThat(bob.last().body()).isEmpty();
      assertThat(bob.last().state()).isEqualTo("terminated;reason=deactivated");
    }

    @Test
    void aSubscriptionThatBeganEncryptedStaysSo() {
      Subscriber bob = world.bob().start();
      listed = false;
      world.restart();
      world.walk(1);
      assertThat(bob.received).noneMatch(each -> each.text().contains("pos>"));
      assertThat(bob.last().state()).startsWith("terminated");
    }

    @Test
    void norDoesAMemberWhoJoinsSuchAListGoInTheClear() {
      world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
      world.move(CAROL, world.fix(5));
      Subscriber bob = world.bob().toList(ALICE).start();
      listed = false;
      world.editList(CAROL);
      world.pass(1);
      assertThat(bob.news()).containsExactly("1 full: carol rejected");
    }

    @Test
    void aTerminalsKeyServesForItsLifetime() {
      listed = false;
      SharedKey key = new SharedKey("b-tid", new byte[16], world.now().plusSeconds(60));
      Subscriber bob = world.bob().keyed(key).start();
      world.walk(1);
      assertThat(bob.lastReceived().text()).isEqualTo("sealed update");
      world.pass(60);
      world.walk(2);
      assertThat(bob.last().state()).isEqualTo("terminated;reason=deactivated");
    }
  }

  @Nested
  class WithCharging {
    private final List<String> events = new ArrayList<>();
    private final World world =
        new World(
            new Enablers(
                null,
                null,
                null,
                event -> {
                  events.add(event.kind() + " " + event.expires().toSeconds());
                  return CompletableFuture.completedFuture(null);
                }));

    @Test
    void aSubscriptionAndEachLocationThatArrivesAreCharged() {
      world.watcher(CAROL).subscribe();
      Subscriber bob = world.bob().start();
      world.walk(1);
      bob.slow().expires(60).refresh();
      bob.answer(new NotifyResponse(481, null, null));
      assertThat(events).containsExactly("SUBSCRIPTION 3600", "DELIVERY 0", "REFRESH 60", "END 0");
    }

    @Test
    void aFetchHasNoEnd() {
      world.walk(1);
      world.bob().expires(0).subscribe();
      assertThat(events).containsExactly("SUBSCRIPTION 0", "DELIVERY 0");
    }
  }
}
