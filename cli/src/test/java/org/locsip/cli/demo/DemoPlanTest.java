package org.locsip.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.locsip.cli.geo.Track;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;

class DemoPlanTest {
  private static final Position HOME = new Position(46, 14);

  @Property(seed = "6447", tries = 100)
  void aStraightTrackOfAnyLengthAnywherePassesThroughItsFence(
      @ForAll @DoubleRange(min = -90, max = 90) double latitude,
      @ForAll @DoubleRange(min = -180, max = 180) double longitude,
      @ForAll @DoubleRange(min = 1, max = 300_000) double stride) {
    Position start = new Position(latitude, longitude);
    assertGivesAStory(track(50, i -> Geodesy.destination(start, 80, i * stride)));
  }

  @Test
  void soDoLapsAndTheMadeUpTrack() {
    assertGivesAStory(track(901, i -> Geodesy.destination(HOME, i * 12, 60)));
    assertGivesAStory(Track.madeUp());
  }

  @Test
  void afterTheScenarioTheTargetStaysNearTheFenceAndCrossesIt() {
    DemoPlan plan = DemoPlan.around(Track.madeUp());
    TrackLoop alice = new TrackLoop(plan.throughFence());
    List<Boolean> inside =
        Stream.generate(() -> Geodesy.centroid(alice.next(Instant.EPOCH).shape()))
            .limit(120)
            .map(place -> Geodesy.distance(plan.fence().centre(), place) < plan.fence().radius())
            .toList();
    assertThat(inside.indexOf(true)).isBetween(10, 20);
    assertThat(inside).containsSubsequence(false, true, false, true);
  }

  @Test
  void neitherAStrayPointNorALongStopSetsTheScale() {
    DemoPlan stray =
        DemoPlan.around(track(100, i -> Geodesy.destination(HOME, 0, i == 70 ? 4e3 : i * 10)));
    assertThat(stray.fence().radius()).isEqualTo(100);
    assertThat(stray.step()).isEqualTo(200);

    Track parked = track(100, i -> Geodesy.destination(HOME, 0, Math.max(i % 3, (i - 80) * 300)));
    assertGivesAStory(parked);
    assertThat(DemoPlan.around(parked).step()).isEqualTo(200);
  }

  @Test
  void twoPointsEnterTheFence() {
    DemoPlan plan = DemoPlan.around(track(2, i -> Geodesy.destination(HOME, 0, i * 900)));
    assertThat(plan.track().points())
        .map(point -> inside(plan, point))
        .containsExactly(false, true);
  }

  @Test
  void onePointStillGivesDistancesThatAFilterTakes() {
    DemoPlan plan = DemoPlan.around(new Track(List.of(HOME)));
    assertThat(plan.step()).isEqualTo(1);
    assertThat(plan.fence().radius()).isEqualTo(1);
  }

  @Test
  void aLongRecordingIsThinnedAndKeepsItsEnds() {
    Track recorded = track(100_000, i -> new Position(46, 14 + i * 1e-5));
    assertThat(DemoPlan.around(recorded).track().points())
        .hasSize(1_000)
        .doesNotHaveDuplicates()
        .startsWith(recorded.first())
        .endsWith(recorded.last());
  }

  private static void assertGivesAStory(Track track) {
    DemoPlan plan = DemoPlan.around(track);
    assertThat(inside(plan, track.first())).isFalse();
    assertThat(inside(plan, track.last())).isFalse();
    assertThat(track.points())
        .anyMatch(point -> inside(plan, point))
        .anyMatch(point -> Geodesy.distance(track.first(), point) >= plan.step());
  }

  private static boolean inside(DemoPlan plan, Position point) {
    return Geodesy.distance(plan.fence().centre(), point) <= plan.fence().radius();
  }

  private static Track track(int size, IntFunction<Position> point) {
    return new Track(IntStream.range(0, size).mapToObj(point).toList());
  }
}
