package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.Documents.within;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.locsip.filters.FilterDocument;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.dialog.EventText;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.TargetMessage;

/** Laws of feeds, for tracks, rules and faults that a seed chooses. */
class FeedLawsTest {
  private static final List<String> GRANTS =
      List.of(EVERYTHING, EVERYTHING, within(100), within(5_000), "");

  @Property(seed = "1", tries = 100)
  void anApplicationAndASipWatcherOfOneIdentityGetTheSameCrossingsAndViews(@ForAll long seed) {
    Random random = new Random(seed);
    World world = new World();
    String dwell = random.nextBoolean() ? "" : " x:dwell='3'";
    FilterDocument filter =
        random.nextBoolean() ? trigger(fence(1, dwell)) : trigger(Documents.moved(50_000));
    Subscriber sip = world.bob().with(filter).start();
    Application http = new Application(world).with(filter).start(ALICE);
    for (int step = 0; step < 30; step++) {
      http.news();
      if (random.nextInt(4) == 0) {
        world.putRules(ALICE, allow(BOB, GRANTS.get(random.nextInt(GRANTS.size()))));
      } else {
        world.pass(1 + random.nextInt(3));
        world.move(ALICE, world.fix(1 + random.nextInt(2), random.nextBoolean() ? 10 : 3_000));
      }
    }
    http.news();

    List<String> overSip =
        sip.received.stream()
            .map(received -> received.message())
            .map(notify -> line(notify.event() == null ? "" : notify.event(), shapeIn(notify)))
            .toList();
    List<String> overHttp =
        http.events.stream()
            .map(
                event ->
                    line(textOf(event), event.location() == null ? null : event.location().shape()))
            .toList();
    assertThat(overHttp).isEqualTo(overSip);
  }

  private static String textOf(FeedEvent event) {
    return event.crossing() == null
        ? ""
        : EventText.format(new Event(1, 0, List.of(event.crossing())), true);
  }

  /** A feed has numbers of its own, and a document rounds its coordinates. */
  private static String line(String event, Shape shape) {
    String place =
        shape == null
            ? ""
            : "%.5f %.0f"
                .formatted(
                    Geodesy.centroid(shape).latitude(), Uncertainty.horizontal(shape).orElse(0));
    return event.replaceFirst("^\\d+", "") + " " + place;
  }

  private static Shape shapeIn(Notify notify) {
    try {
      return new PidfReader(new SafeXml(64))
          .read(notify.body().get(0).content(), Instant.EPOCH)
          .map(Fix::shape)
          .orElse(null);
    } catch (InvalidDocumentException e) {
      throw new AssertionError(e);
    }
  }

  /** Nodes die between any two tasks, with some writes on the disk and the rest lost. */
  @Property(seed = "1", tries = 150)
  void throughCrashesEachAcknowledgedCrossingComesOnceInOrderAndKeepsItsId(
      @ForAll @LongRange(max = 1_000_000) long seed) {
    Random random = new Random(seed);
    World world = new World();
    world.scheduler.shuffle = random;
    world.putRules(CAROL, allow(BOB, EVERYTHING));
    world.handOver(CAROL, world.start());
    world.walk(2);
    world.walk(CAROL, 2);
    Application fleet = new Application(world).with(trigger(fence(1, ""))).start(ALICE, CAROL);
    Map<Long, FeedEvent> seen = new HashMap<>();
    Map<UserId, List<Instant>> crossed = Map.of(ALICE, new ArrayList<>(), CAROL, new ArrayList<>());
    for (int step = 0; step < 40; step++) {
      world.pass(1);
      Node victim = world.nodes.get(random.nextInt(world.nodes.size()));
      victim.disk = new ArrayDeque<>();
      UserId target = random.nextBoolean() ? ALICE : CAROL;
      Fix fix = world.fix(1 + crossed.get(target).size() % 2);
      crossed.get(target).add(fix.timestamp());
      TargetMessage report = new TargetMessage.Located(target, "van", fix, Duration.ofDays(1));
      world.nodeOf(target).notifier.receive(report);
      CompletableFuture<Message> page = fleet.send(fleet.read(fleet.cursor, random.nextInt(2)));
      for (int tasks = random.nextInt(60); tasks > 0; tasks--) {
        world.scheduler.step();
        victim.write(random.nextInt(2));
      }
      recover(world, victim, random.nextInt(3) == 0);
      world.nodeOf(target).notifier.receive(report); // A tracker repeats what got no answer.
      world.scheduler.settle();
      if (page.getNow(null) instanceof FeedMessage.Page read) {
        read.events()
            .forEach(it -> assertThat(seen.computeIfAbsent(it.id(), id -> it)).isEqualTo(it));
        fleet.take(random.nextInt(3) == 0 ? List.of() : read.events());
      }
    }
    world.pass(5);
    fleet.news();

    assertThat(fleet.events)
        .extracting(FeedEvent::id)
        .containsExactlyElementsOf(LongStream.rangeClosed(1, fleet.cursor).boxed().toList());
    assertThat(fleet.events)
        .containsAll(seen.values())
        .noneMatch(it -> it.type() == FeedEvent.Type.GAP);
    crossed.forEach(
        (target, times) ->
            assertThat(fleet.events)
                .filteredOn(it -> it.crossing() != null && target.equals(it.target()))
                .extracting(FeedEvent::time)
                .isEqualTo(times));
  }

  private static void recover(World world, Node victim, boolean isKilled) {
    if (isKilled) {
      world.kill(victim);
      Node next = world.start();
      world.handOver(CAROL, next);
    } else {
      victim.write(Integer.MAX_VALUE);
      victim.disk = null;
    }
  }
}
