package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.statistics.Statistics;
import org.locsip.location.Fix;

/** However a phone's track arrives, its watcher is told the same crossings, times and stays. */
class TrackOrderTest {

  /** With the dwell over by the next fix, the Target has surely left. */
  private static final int LONG_PAUSE = 100;

  private static final double INSIDE = 1;

  /** On the boundary, where a fix has no side. */
  private static final double BOUNDARY = 1.009043;

  private record Step(double latitude, int second) {}

  @Property(tries = 150, seed = "6447")
  void aTrackGivesTheSameVisitsLiveAsABurstAndWithAStretchLate(
      @ForAll long seed, @ForAll @IntRange(max = 60) int dwell, @ForAll boolean crashes) {
    Random random = new Random(seed);
    List<Step> track = new ArrayList<>(List.of(new Step(2, 0)));
    wander(track, random);
    int lateFrom = track.size();
    wander(track, random);
    // The late stretch ends with the last fix outside but one, so the fix that overtakes is
    // outside.
    int lateUntil = track.size() - 1;
    wander(track, random);
    List<Step> late = new ArrayList<>(track.subList(lateFrom, lateUntil));
    Collections.shuffle(late, random);
    List<Step> disordered = new ArrayList<>(track);
    disordered.removeAll(late);
    disordered.addAll(random.nextInt(lateFrom + 1, disordered.size() + 1), late);

    List<String> live = told(track, dwell, true, false);
    assertThat(told(track, dwell, false, crashes)).isEqualTo(live);
    List<String> overtaken = told(disordered, dwell, true, crashes);
    assertThat(overtaken.stream().map(it -> it.replace(";late", "")))
        .containsExactlyInAnyOrderElementsOf(live);

    Statistics.label("a late visit")
        .collect(overtaken.stream().anyMatch(it -> it.endsWith(";late")))
        .coverage(checker -> checker.check(true).percentage(share -> share > 50));
  }

  /** Adds some fixes anywhere, and then two outside. */
  private static void wander(List<Step> track, Random random) {
    double[] places = {INSIDE, INSIDE, INSIDE, 2, 3, BOUNDARY};
    for (int count = random.nextInt(2, 12); count > 0; count--) {
      add(track, places[random.nextInt(places.length)], random.nextInt(1, 50));
    }
    add(track, 2, random.nextInt(1, 50));
    add(track, 2, LONG_PAUSE);
  }

  private static void add(List<Step> track, double latitude, int seconds) {
    track.add(new Step(latitude, track.get(track.size() - 1).second + seconds));
  }

  /** The events without their numbers. A live fix waits for its time; a burst comes a day later. */
  private static List<String> told(List<Step> steps, int dwell, boolean live, boolean crashes) {
    World world = new World();
    Instant start = world.now();
    world.move(ALICE, world.fix(2));
    String attributes = "x:late='true' x:dwell='" + dwell + "'";
    Subscriber bob = world.bob().expires(200_000).with(trigger(fence(INSIDE, attributes))).start();
    world.pass(live ? 0 : 80_000);
    for (Step step : steps.subList(1, steps.size())) {
      Fix fix = world.fix(step.latitude).at(start.plusSeconds(step.second));
      if (fix.timestamp().isAfter(world.now())) {
        world.scheduler.advance(Duration.between(world.now(), fix.timestamp()));
      }
      world.move(ALICE, fix);
    }
    if (crashes) {
      world.restart();
    }
    world.pass(200);
    return bob.received.stream()
        .map(it -> it.message().event())
        .filter(Objects::nonNull)
        .distinct()
        .map(event -> event.substring(event.indexOf(';') + 1))
        .toList();
  }
}
