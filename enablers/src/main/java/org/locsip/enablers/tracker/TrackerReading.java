package org.locsip.enablers.tracker;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.positioning.Measurements;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * What a phone measured, in metres, metres a second and degrees. For a value that it does not know,
 * iOS gives -1 and Android 0.
 *
 * @param altitude above the ellipsoid
 */
record TrackerReading(
    @Nullable Instant time,
    Position position,
    @Nullable Double accuracy,
    @Nullable Double altitude,
    @Nullable Double verticalAccuracy,
    @Nullable Double speed,
    @Nullable Double heading) {

  /** Android defines its accuracy as the radius of 68 % confidence. */
  private static final Confidence ACCURACY = new Confidence(68, Confidence.Distribution.NORMAL);

  /** GPS counts weeks in ten bits, so a receiver with old firmware is this much behind. */
  private static final Duration GPS_WEEK_ROLLOVER = Duration.ofDays(7 * 1024);

  Fix toFix(Instant arrival) {
    Double radius = positive(accuracy);
    Shape flat = radius == null ? new Shape.Point(position) : new Shape.Circle(position, radius);
    Double vertical = positive(verticalAccuracy);
    boolean noAltitude = altitude == null || (altitude == 0 && vertical == null);
    boolean still = speed != null && speed == 0;
    return new Fix(
        time == null ? arrival : corrected(time, arrival),
        noAltitude ? flat : Measurements.withAltitude(flat, altitude, vertical),
        radius == null ? null : ACCURACY,
        null,
        Measurements.motion(known(speed), still ? null : known(heading)),
        UsageRules.NONE,
        Provenance.NONE);
  }

  private static Instant corrected(Instant time, Instant arrival) {
    Duration error = Duration.between(time, arrival).minus(GPS_WEEK_ROLLOVER).abs();
    return error.compareTo(Duration.ofDays(1)) <= 0 ? time.plus(GPS_WEEK_ROLLOVER) : time;
  }

  private static @Nullable Double positive(@Nullable Double value) {
    return value != null && value > 0 ? value : null;
  }

  private static @Nullable Double known(@Nullable Double value) {
    return value != null && value >= 0 ? value : null;
  }
}
