package org.locsip.client.command;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.locsip.location.Fix;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Keeps the demo's Target moving: back along her track from its end, and out again, for ever. */
final class Wanderer {
  private final Track track;
  private long steps;

  Wanderer(Track track) {
    this.track = track;
    steps = track.size() - 1L;
  }

  /** For a second after the last. */
  Fix next(Instant now) {
    Position from = place(steps);
    Position to = place(++steps);
    long metres = Math.round(18 + 8 * Math.sin(steps / 5.0));
    Shape circle = new Shape.Circle(new Position(to.latitude(), to.longitude()), metres);
    return Track.moving(now.truncatedTo(ChronoUnit.MILLIS), circle, from, to, 1);
  }

  private Position place(long step) {
    long lap = Math.max(1, 2L * (track.size() - 1));
    return track.points().get((int) Math.min(step % lap, lap - step % lap));
  }
}
