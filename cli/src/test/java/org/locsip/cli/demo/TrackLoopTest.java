package org.locsip.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locsip.cli.geo.Track;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;

class TrackLoopTest {

  @Test
  void sheGoesBackAndOutAgainEvenAcrossTheAntimeridian() {
    Position start = new Position(0, 179.9999);
    TrackLoop alice = new TrackLoop(new Track(List.of(start, Geodesy.destination(start, 90, 30))));
    assertThat(Stream.generate(() -> alice.next(Instant.EPOCH)).limit(7))
        .allMatch(fix -> fix.motion().speedMetresPerSecond() == 10)
        .map(fix -> Math.round(Geodesy.distance(start, Geodesy.centroid(fix.shape()))))
        .containsExactly(20L, 10L, 0L, 10L, 20L, 30L, 20L);
  }
}
