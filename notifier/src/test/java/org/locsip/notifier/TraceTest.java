package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.moved;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.TraceLine;
import org.locsip.notifier.model.FeedSettings;

/** An operator learns from a trace why a watcher heard nothing. */
class TraceTest {
  private final World world = new World();

  /** Keeps its trace running while the clock moves. */
  private final class Reader {
    private final NodeQuery.Trace trace;
    private NodeQuery.Traced last;

    Reader(UserId user, boolean coordinates) {
      trace = new NodeQuery.Trace("id", user, coordinates);
      news();
    }

    List<String> news() {
      List<NodeQuery.TracePosition> after = last == null ? List.of() : List.of(last.position());
      last = world.nodes.get(0).tracer.read(new NodeQuery.ReadTrace(trace, null, after), List.of());
      return last.lines().stream().map(TraceLine::text).toList();
    }
  }

  @Test
  void eachStepSaysWhyItHeldAFix() {
    world.putRules(ALICE, allow(BOB, EVERYTHING), allow(CAROL, ""));
    world.walk(1);
    world.watcher(CAROL).start();
    world.bob().start().holding("*").refresh();
    world.bob().with(Documents.qos("assured", "<maxAge>5</maxAge>")).start();
    world.bob().with(trigger(moved(300))).start();
    world.bob().at("min-interval=60").start();
    Fix soonStale = world.fix(1.0004);
    world.pass(10);
    Reader alice = new Reader(ALICE, false);
    world.move(ALICE, soonStale);
    assertThat(alice.news())
        .anyMatch(line -> line.matches("now has a fix of .*; subscriptions: 5"))
        .anyMatch(line -> line.matches("held by the maximum rate for [45]\\d\\.\\d s: update"))
        .contains(
            "held: the rules show this watcher nothing",
            "held by suppression: the watcher has paused its notifications",
            "held by QoS: the fix misses the QoS, which asks for a fix at most 5 s old",
            "held by the filter: no trigger fired")
        .hasSize(6);
  }

  @Test
  void aWatchersTraceHasOnlyItsOwnSubscriptionsWithTheirCallId() {
    world.putRules(ALICE, allow(BOB, EVERYTHING), allow(CAROL, within(2_000)));
    world.walk(1);
    Reader carol = new Reader(CAROL, false);
    world.bob().start();
    Subscriber watch = world.watcher(CAROL).start();
    world.walk(1.00001);
    assertThat(carol.news())
        .anyMatch(line -> line.matches("admitted by rule .*: sees the position to 2000 m"))
        .last()
        .asString()
        .matches("held: .* has not changed; the rules obscure the position");
    assertThat(carol.last.lines())
        .allMatch(line -> line.watcher().equals(CAROL.uri()))
        .allMatch(line -> line.callId().equals(watch.last().dialog().id().callId()));

    world.putRules(ALICE, block(CAROL));
    world.watcher(CAROL).subscribe();
    assertThat(carol.news())
        .contains("the subscription ends: the rules no longer admit the watcher")
        .last()
        .asString()
        .startsWith("refused by rule ");
  }

  @Test
  void aDeliveryIsFollowedThroughItsRetryAndItsGapToTheEnd() {
    world.walk(2);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).slow();
    bob.start().answer(NotifyResponse.OK);
    Reader trace = new Reader(BOB, false);
    world.walk(1);
    bob.answer(new NotifyResponse(500, null, null));
    world.pass(2);
    bob.answer(new NotifyResponse(400, null, null));
    world.walk(2);
    bob.answer(new NotifyResponse(481, null, null));
    assertThat(String.join("\n", trace.news()))
        .matches(
            """
            notify: trigger
            NOTIFY 2 sent to \\S+: trigger, event 1, with a fix .*
            answered 500, a temporary error; retry in \\d.\\d s
            NOTIFY 3 sent to \\S+ \\(attempt 2\\): trigger, event 1, with .*
            answered 400, refused; it is not sent again
            notify: trigger
            NOTIFY 4 sent to \\S+: trigger, event 2 after a gap of 1, with .*
            answered 481, refused; the watcher counts as gone
            the subscription ends: the watcher's answer says that it is gone""");
  }

  @Test
  void placesDistancesAndCrossingsAreShownOnlyOnRequest() {
    world.walk(47.123);
    Reader plain = new Reader(ALICE, false);
    Reader full = new Reader(ALICE, true);
    world.bob().with(trigger(fence(48.321, ""))).start();
    world.bob().with(trigger(moved(300))).start();
    world.bob().with(trigger(fence(48.321, ""))).toList(ALICE).start();
    world.walk(47.12336, 48.321);
    world.pass(5);
    String[] revealing = {"47.123", "48.321", "moved 40 m of 300", "outside", "enter"};
    assertThat(String.join("\n", full.news())).contains(revealing);
    assertThat(String.join("\n", plain.news()))
        .contains("handed to the watcher's list: trigger")
        .doesNotContain(revealing)
        .doesNotContain("moved", "inside");
  }

  @Test
  void aTargetsTraceShowsThatItsWebhookFails() {
    world.walk(1);
    world.webhook = events -> SendResult.Kind.BUSY;
    Reader alice = new Reader(ALICE, false);
    Application fleet = new Application(world);
    fleet.webhook = new FeedSettings.Webhook("https://example.com/hook", "secret", 1);
    fleet.start(ALICE);
    world.pass(0.4);
    assertThat(alice.news())
        .contains("sent to the application: event 1")
        .anyMatch(line -> line.startsWith("a temporary error; retry in "));
  }
}
