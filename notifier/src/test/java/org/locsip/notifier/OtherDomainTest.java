package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.SubscribeSender;
import org.locsip.notifier.backend.SubscribeSender.Request;
import org.locsip.notifier.dialog.NotifyResponse;

/** Targets that another domain's server serves, through back-end subscriptions. */
class OtherDomainTest {
  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);

  private final World world = new World();
  private final RemoteServer remote = world.remote;

  @Test
  void oneTargetsNotifiesPassThroughAndItsSubscriptionEndsWithOurs() {
    Subscriber bob = world.bob().toRemote(FAY).inEmergency();
    assertThat(bob.subscribe()).isEqualTo(200);
    assertThat(remote.last().interest().watcher().identities()).containsExactly(BOB);
    assertThat(remote.last().interest().priority()).isEqualTo("Emergency");
    remote.moveTo(51, "enter;1=inside");
    bob.expires(0).refresh();
    assertThat(bob.news())
        .containsExactly("50.0 subscribe", "51.0 enter;1=inside", "51.0 subscribe+end");
    assertThat(remote.last().expires()).isZero();
    assertThat(remote.moveTo(52, "update")).isEqualTo(481);
    assertThat(world.scheduler.timerCount()).isZero();
  }

  @Test
  void itsServersRefusalIsOurs() {
    remote.status = 403;
    Subscriber bob = world.bob().toRemote(FAY);
    assertThat(bob.subscribe()).isEqualTo(403);
    world.pass(1_000);
    assertThat(bob.news()).isEmpty();
    assertThat(remote.requests).hasSize(1);
  }

  @Test
  void aLaterRejectionDropsWhatWaitsAndEndsOurs() {
    Subscriber bob = world.bob().toRemote(FAY).slow().start();
    remote.moveTo(51, "enter;1=inside");
    remote.terminate("rejected");
    bob.catchUp();
    assertThat(bob.news()).singleElement().asString().startsWith("bodiless");
    assertThat(bob.last().state()).isEqualTo("terminated;reason=rejected");
  }

  @Test
  void aFetchIsAFetchThereToo() {
    Subscriber bob = world.bob().toList(ALICE, FAY).expires(0);
    bob.subscribe();
    assertThat(bob.news()).containsExactly("0 full: alice nowhere, fay 50.0");
    assertThat(remote.requests).extracting(Request::expires).containsExactly(Duration.ZERO);
  }

  @Test
  void itIsRefreshedInTimeWithoutTroublingTheWatcher() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    world.pass(1_200);
    assertThat(remote.requests).extracting(Request::sequence).containsExactly(1L, 2L, 3L);
    assertThat(bob.news()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"486, 20", "486,", "480, 20", "480,", "408,", "500, 20", "500,", "502,", "503, 20"})
  void aTemporaryRefusalIsTriedAgain(int status, Integer retryAfter) {
    remote.status = status;
    remote.retryAfter = retryAfter == null ? null : Duration.ofSeconds(retryAfter);
    Subscriber bob = world.bob().toList(FAY);
    assertThat(bob.subscribe()).isEqualTo(200);
    remote.status = 200;
    world.pass(21);
    assertThat(bob.news()).containsExactly("0 full: fay pending", "1 part: fay 50.0");
    assertThat(Duration.between(remote.times.get(0), remote.times.get(1)).toSeconds())
        .isEqualTo(retryAfter == null ? 1 : retryAfter);
  }

  @ParameterizedTest
  @ValueSource(ints = {486, 500, 503})
  void aPeerThatIsBusyAtARefreshKeepsItsDialogAndIsAskedAgain(int status) {
    Subscriber bob = world.bob().toRemote(FAY).start();
    remote.status = status;
    remote.retryAfter = Duration.ofSeconds(2);
    world.pass(601);
    assertThat(remote.requests).hasSize(2);
    assertThat(remote.moveTo(51, "enter;1=inside")).isEqualTo(200);
    remote.status = 200;
    world.pass(5);
    assertThat(remote.requests).extracting(Request::sequence).containsExactly(1L, 2L, 3L);
    assertThat(bob.news()).containsExactly("51.0 enter;1=inside");
  }

  @ParameterizedTest
  @ValueSource(ints = {408, 486, 500, 502, 503})
  void aPeerThatIsOutOfReachForLongGoesOnInItsDialog(int status) {
    Subscriber bob = world.bob().toRemote(FAY).start();
    remote.status = status;
    world.pass(3_000);
    assertThat(bob.last().state()).startsWith("pending;");
    bob.news();
    assertThat(remote.moveTo(51, "enter;1=inside")).isEqualTo(200);
    assertThat(bob.news()).containsExactly("51.0 enter;1=inside");
    assertThat(remote.requests).extracting(Request::id).containsOnly(remote.last().id());
  }

  @Test
  void aRefreshThatIsUnderWayServesTheWatchersToo() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    remote.status = 0;
    world.pass(600);
    bob.refresh();
    remote.status = 200;
    remote.unanswered.complete(new SubscribeSender.Response(200, null, null));
    remote.moveTo(51, "subscribe");
    assertThat(bob.news()).containsExactly("51.0 subscribe");
    assertThat(remote.requests).hasSize(2);
  }

  @Test
  void aDialogThatCannotBeRefreshedIsReplacedWhenItExpires() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    String first = remote.last().id();
    remote.status = 503;
    remote.retryAfter = Duration.ofSeconds(2);
    world.pass(3_000);
    bob.refresh();
    world.pass(599);
    assertThat(remote.last().id()).isEqualTo(first);
    world.pass(80);
    assertThat(remote.last().id()).isNotEqualTo(first);
  }

  @ParameterizedTest
  @ValueSource(ints = {480, 481, 501})
  void aRefusalThatEndsTheDialogLeadsToANewOne(int status) {
    world.bob().toRemote(FAY).start();
    remote.status = status;
    world.pass(600);
    remote.status = 200;
    world.pass(2);
    assertThat(remote.requests).extracting(Request::sequence).containsExactly(1L, 2L, 1L);
  }

  @Test
  void anActiveNotifyWithoutABodyMeansUnknown() {
    remote.bodiless = true;
    Subscriber bob = world.bob().toList(FAY);
    bob.subscribe();
    remote.bodiless = false;
    remote.moveTo(51, "update");
    world.pass(1);
    remote.bodiless = true;
    remote.moveTo(52, null);
    world.pass(1);
    assertThat(bob.news())
        .containsExactly("0 full: fay nowhere", "1 part: fay 51.0", "2 part: fay nowhere");
  }

  @Test
  void aDeadPeerAffectsOnlyItsMembersAndIsTriedEverLessOften() {
    remote.status = 408;
    Subscriber bob = world.bob().toList(ALICE, FAY, new UserId("sip:nemo@nowhere.example"));
    bob.subscribe();
    world.walk(1);
    world.pass(300);
    assertThat(bob.news())
        .containsExactly(
            "0 full: alice nowhere, fay pending, nemo noresource", "1 part: alice 1.0");
    List<Long> pauses = List.of(1L, 2L, 4L, 8L, 16L, 32L, 60L, 60L);
    for (int i = 0; i < pauses.size(); i++) {
      assertThat(Duration.between(remote.times.get(i), remote.times.get(i + 1)).toMillis())
          .isBetween(pauses.get(i) * 1_000, pauses.get(i) * 1_250);
    }
    remote.status = 200;
    world.pass(76);
    assertThat(bob.news()).containsExactly("2 part: fay 50.0");
  }

  @Test
  void aSilentPeerHoldsTheFirstNotifyUpForHalfASecond() {
    remote.status = 0;
    Subscriber bob = world.bob().toList(ALICE, FAY);
    assertThat(bob.subscribe()).isEqualTo(200);
    world.pass(0.5);
    assertThat(bob.news()).containsExactly("0 full: alice nowhere, fay pending");
  }

  @Test
  void aSubscriptionThatThePeerHasLostIsMadeAnew() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    String first = remote.last().id();
    remote.terminate("deactivated");
    assertThat(bob.last().state()).startsWith("pending;");
    world.pass(2);
    assertThat(remote.last().id()).isNotEqualTo(first);
    assertThat(bob.last().state()).startsWith("active;");
  }

  @Test
  void onlyThatDomainIsBelievedAboutItsUser() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    remote.latitude = 1;
    assertThat(remote.send(remote.report("other.example", "active", null, "update")))
        .isEqualTo(481);
    assertThat(remote.send(remote.report(null, "active", null, "update"))).isEqualTo(481);
    assertThat(bob.news()).isEmpty();
  }

  @Test
  void crossingsWaitInOrderUnlessARateMergesThem() {
    Subscriber slow = world.bob().toRemote(FAY).slow().start();
    remote.moveTo(1, "enter;1=inside");
    remote.moveTo(2, "exit;1=outside");
    slow.catchUp();
    assertThat(slow.news()).containsExactly("1.0 enter;1=inside", "2.0 exit;1=outside");

    Subscriber paced = world.bob().toRemote(FAY).at("min-interval=5").start();
    remote.moveTo(1, "enter;1=inside");
    remote.moveTo(2, "exit;1=outside");
    world.pass(5);
    assertThat(paced.news()).containsExactly("2.0 enter+exit;1=outside");
  }

  @Test
  void aCrossingThatMustBeSentAgainOutlivesThePeer() {
    Subscriber bob = world.bob().toRemote(FAY).start().slow();
    remote.moveTo(51, "enter;1=inside");
    bob.news();
    remote.status = 408;
    remote.terminate("deactivated");

    bob.answer(new NotifyResponse(503, null, null));
    bob.catchUp();
    world.pass(2);
    assertThat(bob.news()).containsExactly("bodiless update");

    remote.status = 200;
    world.pass(5);

    assertThat(bob.news()).containsExactly("51.0 enter;1=inside", "51.0 update");
  }

  @Test
  void aRejectionTakesBackANotifyThatHasNotLeft() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    bob.disconnect();
    remote.moveTo(51, "enter;1=inside");

    remote.terminate("rejected");
    bob.connect();

    assertThat(bob.news()).singleElement().asString().startsWith("bodiless");
    assertThat(bob.last().state()).isEqualTo("terminated;reason=rejected");
  }

  @Test
  void aRejectionTakesBackASlowMembersLastKnownState() {
    Subscriber bob = world.bob().toList(ALICE, FAY).start();
    remote.status = 0;
    bob.disconnect();
    bob.refresh();
    world.pass(1);
    remote.terminate("rejected");
    bob.connect();
    assertThat(bob.news()).containsExactly("1 full: alice nowhere, fay rejected");
  }

  @Test
  void aPeerThatHasLostOneSubscriptionIsAskedAboutTheOthers() {
    Subscriber first = world.bob().toRemote(FAY).start();
    world.bob().toRemote(FAY).start();
    world.pass(10);
    remote.requests.forEach(request -> remote.lost.add(request.id()));
    first.refresh();
    world.pass(3);
    assertThat(remote.requests.stream().map(Request::id).distinct()).hasSize(4);
  }

  @Test
  void aCrossingUnderARateOutlivesThePeer() {
    Subscriber bob = world.bob().toRemote(FAY).at("min-interval=5").start();
    remote.moveTo(51, "enter;1=inside");
    remote.status = 408;
    remote.terminate("deactivated");
    world.pass(10);
    remote.status = 200;
    world.pass(20);
    assertThat(bob.news()).containsExactly("bodiless update", "51.0 enter+end+update");
  }

  @Test
  void aRejectionEndsAPausedSubscriptionToo() {
    Subscriber bob = world.bob().toRemote(FAY).start();
    bob.holding("*").refresh();
    remote.moveTo(51, "enter;1=inside");
    assertThat(bob.news()).isEmpty();

    remote.terminate("rejected");

    assertThat(bob.last().state()).isEqualTo("terminated;reason=rejected");
  }

  @Test
  void aSenderThatThrowsIsTriedAgainLikeOneOutOfReach() {
    world.sendersThrow = true;
    Subscriber single = world.bob();
    Subscriber list = world.bob().toList(FAY);
    assertThat(single.subscribe()).isEqualTo(200);
    assertThat(list.subscribe()).isEqualTo(200);

    world.sendersThrow = false;
    world.pass(5);

    assertThat(single.news()).containsExactly("nowhere subscribe");
    assertThat(list.lastReceived().toString()).endsWith("fay 50.0");
  }

  @Test
  void aPeersLongReasonIsPassedOn() {
    Subscriber bob = world.bob().toRemote(FAY).slow().start();

    remote.moveTo(51, "end+".repeat(10_000) + "exit");
    remote.moveTo(52, "update");
    bob.catchUp();

    assertThat(bob.news()).hasSize(2);
  }
}
