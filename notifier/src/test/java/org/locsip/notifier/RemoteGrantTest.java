package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.circle;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.GrantChange;

/** What one server has sent to another is not passed on once its grant has narrowed or ended. */
class RemoteGrantTest {

  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);

  private final World world = new World();
  private final RemoteServer remote = world.remote;

  @Nested
  class TheTargetsServer {

    @Test
    void tellsAnotherServerOfANewGrantWhateverTheFilterAndAWatcherNothing() {
      world.walk(2);
      Subscriber server = world.bob().asAnotherServer().with(trigger(fence(1, ""))).start();
      Subscriber watcher = world.bob().with(trigger(fence(1, ""))).start();
      String before = server.last().grantTag();

      world.putRules(ALICE, allow(BOB, EVERYTHING), block(CAROL));
      assertThat(server.news()).isEmpty();
      world.putRules(ALICE, allow(BOB, ""));

      assertThat(server.news()).containsExactly("nowhere subscribe;1=undecided");
      assertThat(server.last().grantTag()).isNotNull().isNotEqualTo(before);
      assertThat(watcher.news()).isEmpty();
      assertThat(watcher.last().grantTag()).isNull();
    }

    @Test
    void saysHowTheGrantComparesWithTheLastUnlessThatDependsOnTheFix() {
      world.walk(2);
      Subscriber server = world.bob().asAnotherServer().start();
      List<GrantChange> changes = new ArrayList<>();
      for (String rule :
          List.of(allow(BOB, within(2_000)), allow(BOB, within(500)), allowAround(500_000))) {
        String before = server.last().grantTag();
        world.putRules(ALICE, rule);
        changes.add(GrantChange.between(before, server.last().grantTag()));
      }

      assertThat(changes)
          .containsExactly(GrantChange.NARROWED, GrantChange.WIDENED, GrantChange.UNKNOWN);
    }

    @Test
    void keepsTheTagThroughMovesRestartsAndDialogs() {
      Subscriber server = world.bob().asAnotherServer().start();
      String tag = server.last().grantTag();

      world.walk(1);
      world.pass(5);
      world.restart();
      world.move(ALICE, null);

      assertThat(server.received).hasSize(3).allMatch(it -> tag.equals(it.message().grantTag()));
      assertThat(world.bob().asAnotherServer().start().last().grantTag()).isEqualTo(tag);
    }

    @Test
    void followsTheRegionOfARuleEvenWhileTheTargetStaysInIt() {
      world.walk(2);
      world.putRules(ALICE, allowAround(500_000));
      Subscriber server = world.bob().asAnotherServer().start();
      String before = server.last().grantTag();

      world.putRules(ALICE, allowAround(500_000));
      assertThat(server.news()).isEmpty();
      world.putRules(ALICE, allowAround(5_000));

      assertThat(server.last().grantTag()).isNotEqualTo(before);
    }

    private String allowAround(int metres) {
      String there =
          "<gp:location-condition><gp:location profile='geodetic-condition'>%s</gp:location></gp:location-condition>";
      return Documents.rule(BOB, there.formatted(circle(2, 0, metres)), "allow", EVERYTHING);
    }

    @Test
    void tellsOfAChangeThatCameWhileItWasDown() {
      world.walk(2);
      Subscriber server = world.bob().asAnotherServer().with(trigger(fence(1, ""))).start();
      String before = server.last().grantTag();
      world.pass(5);

      world.crash();
      world.stored.put(ALICE, Documents.rules(allow(BOB, within(2_000))));
      world.start();

      assertThat(server.last().grantTag()).isNotEqualTo(before);
    }

    @Test
    void tellsWhenTheOtherTargetOfARangeHides() {
      world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
      world.walk(CAROL, 5);
      Subscriber server = world.bob().asAnotherServer().with(Documents.near(CAROL)).start();
      String before = server.last().grantTag();

      world.putRules(CAROL, block(BOB));

      assertThat(server.last().grantTag()).isNotEqualTo(before);
    }
  }

  @Nested
  class TheWatchersServer {

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void dropsWhatWaitsUnderAnotherTag(boolean encrypted) {
      remote.encrypts = encrypted;
      Subscriber bob = withWaitingCrossings();

      remote.grantTag = "narrower";
      remote.moveTo(60, "subscribe");
      bob.connect();
      world.pass(1);

      assertThat(bob.news()).singleElement().asString().endsWith("fay 60.0");
    }

    @Test
    void keepsItUnderTheSameTagEvenIfTheLocationIsLost() {
      Subscriber bob = withWaitingCrossings();

      remote.location = "";
      remote.moveTo(0, "update");
      bob.connect();
      world.pass(1);

      assertThat(String.join(" ", bob.news())).containsSubsequence("51.0", "52.0", "nowhere");
    }

    @Test
    void doesNotRetransmitIt() {
      remote.grantTag = "wide";
      Subscriber bob = world.bob().toRemote(FAY).start().slow();
      remote.moveTo(51, "enter;1=inside");
      assertThat(bob.retransmit()).isTrue();

      remote.grantTag = "narrower";
      remote.moveTo(60, "subscribe");

      assertThat(bob.retransmit()).isFalse();
      assertThat(bob.news()).containsExactly("51.0 enter;1=inside", "60.0 update");
    }

    @ParameterizedTest
    @CsvSource({"200, wide, true", "200, narrower, false", "403, wide, false"})
    void holdsItAfterARestartUntilTheOtherServerHasAnswered(int status, String tag, boolean told) {
      Subscriber bob = withWaitingCrossings();
      world.crash();
      remote.status = 408;
      world.start();
      bob.connect();
      world.pass(10);
      assertThat(bob.news()).containsExactly("1001 full: fay pending");

      remote.status = status;
      remote.grantTag = tag;
      remote.latitude = 60;
      world.pass(30);

      assertThat(String.join(" ", bob.news()).contains("51.0")).isEqualTo(told);
    }

    @Test
    void doesNotRetransmitItOnceTheMemberHasLeftTheList() {
      Subscriber bob = world.bob().toList(FAY).start().slow();
      remote.moveTo(51, "enter;1=inside");
      world.pass(1);

      world.editList(ALICE);

      assertThat(bob.retransmit()).isFalse();
    }

    @Test
    void dropsItWhenTheSubscriptionGoesBackToPending() {
      Subscriber bob = withWaitingCrossings();

      remote.send(remote.report(RemoteServer.DOMAIN, "pending", null, null));
      bob.connect();
      world.pass(1);

      assertThat(bob.news()).containsExactly("1 part: fay pending");
    }

    @ParameterizedTest
    @CsvSource({
      "10, 60, true",
      "10, 2000, false",
      "2000, 2000, true",
      "2000, 5000, false",
      "10, 0, false"
    })
    void withoutTagsDropsItIfALaterDocumentShowsLess(int first, int then, boolean told) {
      remote.location = circle(50, 0, first);
      Subscriber bob = world.bob().toRemote(FAY).at("min-interval=60").start();
      remote.location = circle(51, 0, first);
      remote.moveTo(51, "enter;1=inside");

      remote.location = then == 0 ? "" : circle(51.001, 0, then);
      remote.moveTo(51, "update");
      world.pass(60);

      assertThat(bob.news()).hasSize(1);
      assertThat(bob.last().reason().contains("enter")).isEqualTo(told);
      assertThat(bob.events().stream().anyMatch(it -> it.contains("gap=1"))).isEqualTo(!told);
    }

    @ParameterizedTest
    @CsvSource({"200, wide, 50.0", "200, narrower, 60.0", "403, wide, rejected"})
    void followsTheGrantOfWhatAFetchHasGathered(int status, String tag, String state) {
      remote.grantTag = "wide";
      world.delayedFetches = new ArrayList<>();
      Subscriber bob = world.bob().toList(ALICE, FAY).expires(0);
      bob.subscribe();

      remote.status = status;
      remote.grantTag = tag;
      remote.latitude = 60;
      world.pass(3);
      world.answerFetches();
      world.pass(60);

      assertThat(bob.news()).containsExactly("0 full: alice nowhere, fay " + state);
      assertThat(world.backEnds.dialogCount()).isZero();
    }

    private Subscriber withWaitingCrossings() {
      remote.grantTag = "wide";
      Subscriber bob = world.bob().toList(FAY).with(trigger(fence(51, ""))).start();
      bob.disconnect();
      remote.moveTo(51, "enter;1=inside");
      world.pass(1);
      remote.moveTo(52, "exit;1=outside");
      return bob;
    }
  }
}
