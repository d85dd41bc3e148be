package org.locsip.notifier.presence;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.locsip.location.shape.Position;

/**
 * Where the members of one feed in one shard are shown to be. Their centres lie side by side in one
 * array, as points on the unit sphere, so a move costs three stores, a search reads no object that
 * is out of its range, and the poles and the antimeridian are ordinary places.
 */
final class PositionIndex {
  static final int NONE = -1;

  /** The Earth's least radius of curvature, so that no angle is underestimated. */
  private static final double RADIUS_METRES = 6_335_000;

  private static final double ROUNDING_METRES = 5;

  private final List<FeedSink> members = new ArrayList<>(1);
  private float[] points = new float[3];

  void put(FeedSink member, Position centre) {
    if (member.slot == NONE) {
      member.slot = members.size();
      members.add(member);
      points =
          3 * members.size() > points.length ? Arrays.copyOf(points, 2 * points.length) : points;
    }
    System.arraycopy(pointOf(centre), 0, points, 3 * member.slot, 3);
  }

  void remove(FeedSink member) {
    if (member.slot != NONE) {
      FeedSink last = members.remove(members.size() - 1);
      if (!last.equals(member)) {
        System.arraycopy(points, 3 * last.slot, points, 3 * member.slot, 3);
        last.slot = member.slot;
        members.set(member.slot, last);
      }
      member.slot = NONE;
    }
  }

  boolean isEmpty() {
    return members.isEmpty();
  }

  /** All that are within that distance, and some that are up to a percent further. */
  List<FeedSink> near(Position centre, double metres) {
    float[] from = pointOf(centre);
    double angle = (metres + ROUNDING_METRES) / RADIUS_METRES;
    List<FeedSink> found = new ArrayList<>();
    for (int slot = 0; slot < members.size(); slot++) {
      double x = points[3 * slot] - from[0];
      double y = points[3 * slot + 1] - from[1];
      double z = points[3 * slot + 2] - from[2];
      // A chord is shorter than its arc.
      if (x * x + y * y + z * z <= angle * angle) {
        found.add(members.get(slot));
      }
    }
    return found;
  }

  private static float[] pointOf(Position position) {
    double latitude = Math.toRadians(position.latitude());
    double longitude = Math.toRadians(position.longitude());
    return new float[] {
      (float) (Math.cos(latitude) * Math.cos(longitude)),
      (float) (Math.cos(latitude) * Math.sin(longitude)),
      (float) Math.sin(latitude)
    };
  }
}
