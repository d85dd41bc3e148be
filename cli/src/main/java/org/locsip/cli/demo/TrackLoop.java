package org.locsip.cli.demo;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import net.sf.geographiclib.Geodesic;
import net.sf.geographiclib.GeodesicData;
import net.sf.geographiclib.GeodesicLine;
import org.locsip.cli.geo.Track;
import org.locsip.location.Fix;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Keeps the demo's Target moving: back along her track from its end, and out again, for ever. */
final class TrackLoop {
  /** On the made-up track, this is the pace of a car. */
  private static final int SECONDS_PER_POINT = 3;

  private final Track track;
  private long seconds;

  TrackLoop(Track track) {
    this.track = track;
    seconds = (track.size() - 1L) * SECONDS_PER_POINT;
  }

  /** For a second after the last. */
  Fix next(Instant now) {
    Position from = place(seconds);
    Position to = place(++seconds);
    Shape circle = new Shape.Circle(to, Math.rint(18 + 8 * Math.sin(seconds / 5.0)));
    return Track.moving(now.truncatedTo(ChronoUnit.MILLIS), circle, from, to, 1);
  }

  private Position place(long second) {
    Position a = point(second / SECONDS_PER_POINT);
    Position b = point(second / SECONDS_PER_POINT + 1);
    GeodesicLine leg =
        Geodesic.WGS84.InverseLine(a.latitude(), a.longitude(), b.latitude(), b.longitude());
    GeodesicData on =
        leg.Position(leg.Distance() * (second % SECONDS_PER_POINT) / SECONDS_PER_POINT);
    return new Position(on.lat2, on.lon2);
  }

  private Position point(long step) {
    long lap = Math.max(1, 2L * (track.size() - 1));
    return track.points().get((int) Math.min(step % lap, lap - step % lap));
  }
}
