package org.locsip.cli;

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
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;

class PlotTest {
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
  void afterTheStorySheStaysNearTheFenceAndCrossesIt() {
    Plot plot = Plot.around(Track.madeUp());
    Wanderer alice = new Wanderer(plot.throughFence());
    List<Boolean> inside =
        Stream.generate(() -> Geodesy.centroid(alice.next(Instant.EPOCH).shape()))
            .limit(120)
            .map(place -> Geodesy.distance(plot.fence().centre(), place) < plot.fence().radius())
            .toList();
    assertThat(inside.indexOf(true)).isBetween(10, 20);
    assertThat(inside).containsSubsequence(false, true, false, true);
  }

  @Test
  void neitherAStrayPointNorALongStopSetsTheScale() {
    Plot stray = Plot.around(track(100, i -> Geodesy.destination(HOME, 0, i == 70 ? 4e3 : i * 10)));
    assertThat(stray.fence().radius()).isEqualTo(100);
    assertThat(stray.step()).isEqualTo(200);

    Track parked = track(100, i -> Geodesy.destination(HOME, 0, Math.max(i % 3, (i - 80) * 300)));
    assertGivesAStory(parked);
    assertThat(Plot.around(parked).step()).isEqualTo(200);
  }

  @Test
  void twoPointsEnterTheFence() {
    Plot plot = Plot.around(track(2, i -> Geodesy.destination(HOME, 0, i * 900)));
    assertThat(plot.track().points())
        .map(point -> inside(plot, point))
        .containsExactly(false, true);
  }

  @Test
  void onePointStillGivesDistancesThatAFilterTakes() {
    Plot plot = Plot.around(new Track(List.of(HOME)));
    assertThat(plot.step()).isEqualTo(1);
    assertThat(plot.fence().radius()).isEqualTo(1);
  }

  @Test
  void aLongRecordingIsThinnedAndKeepsItsEnds() {
    Track recorded = track(100_000, i -> new Position(46, 14 + i * 1e-5));
    assertThat(Plot.around(recorded).track().points())
        .hasSize(1_000)
        .doesNotHaveDuplicates()
        .startsWith(recorded.first())
        .endsWith(recorded.last());
  }

  private static void assertGivesAStory(Track track) {
    Plot plot = Plot.around(track);
    assertThat(inside(plot, track.first())).isFalse();
    assertThat(inside(plot, track.last())).isFalse();
    assertThat(track.points())
        .anyMatch(point -> inside(plot, point))
        .anyMatch(point -> Geodesy.distance(track.first(), point) >= plot.step());
  }

  private static boolean inside(Plot plot, Position point) {
    return Geodesy.distance(plot.fence().centre(), point) <= plot.fence().radius();
  }

  private static Track track(int size, IntFunction<Position> point) {
    return new Track(IntStream.range(0, size).mapToObj(point).toList());
  }
}
