package org.locsip.policy;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * Hides one Target in circles around the landmarks of a grid (RFC 6772 6.5.2). Nothing is left to
 * chance, so every watcher of one radius sees the same circle, and asking again reveals nothing
 * new. Not thread-safe. It follows the Target, so give it fixes in their order.
 */
public final class Obscurer {

  /** A landmark is at most 0.78 radii away, which leaves a fifth for the fix's own extent. */
  private static final int MIN_RADIUS_PER_UNCERTAINTY = 5;

  /** A larger circle does not fit a grid on the Earth, and nothing is shown. */
  static final int MAX_RADIUS_METRES = 5_000_000;

  static final int MAX_REMEMBERED = 64;

  private static final String HASH = "HmacSHA256";

  private final SecretKeySpec key;
  private final UserId target;
  private Map<Integer, Position> landmarks;

  /**
   * Goes on from what {@link #landmarks} gave.
   *
   * @param key the server's secret, the same on every node and after a restart
   */
  public Obscurer(byte[] key, UserId target, Map<Integer, Position> landmarks) {
    this.key = new SecretKeySpec(key, HASH);
    this.target = target;
    this.landmarks = Map.copyOf(landmarks);
  }

  /** The landmark last shown for each radius. It is the same immutable map until one changes. */
  public Map<Integer, Position> landmarks() {
    return landmarks;
  }

  /** The circle that stands for a fix, or null if there is none. */
  Shape.@Nullable Circle obscure(Fix fix, int grantedRadius) {
    Shape shape = fix.shape();
    if (shape == null) {
      return null;
    }
    double needed = MIN_RADIUS_PER_UNCERTAINTY * uncertainty(shape, fix.confidence());
    int radius = grantedRadius;
    while (radius < needed && radius <= MAX_RADIUS_METRES) {
      radius *= 2;
    }
    return radius > MAX_RADIUS_METRES
        ? null
        : new Shape.Circle(landmark(Geodesy.centroid(shape), radius), radius);
  }

  /** The circle states no confidence, which means 95 %, so a less confident fix counts for more. */
  private static double uncertainty(Shape shape, @Nullable Confidence stated) {
    double own = Uncertainty.horizontal(shape).orElse(0);
    double percent = Confidence.DEFAULT.percent();
    return stated == null || stated.percent() >= percent
        ? own
        : Uncertainty.horizontal(shape, stated, percent).orElse(own);
  }

  private Position landmark(Position position, int radius) {
    LandmarkGrid.Cell cell = LandmarkGrid.locate(position, radius);
    List<Position> offered = cell.landmarks();
    Position previous = landmarks.get(radius);
    if (previous != null && offered.contains(previous)) {
      return previous;
    }
    Position chosen = offered.get(offered.size() == 1 ? 0 : keyedBit(cell.southWest(), radius));
    Map<Integer, Position> remembered = new HashMap<>(landmarks);
    if (previous == null && remembered.size() >= MAX_REMEMBERED) {
      remembered.keySet().stream().max(Integer::compare).ifPresent(remembered::remove);
    }
    remembered.put(radius, chosen);
    landmarks = Map.copyOf(remembered);
    return chosen;
  }

  /** 0 or 1: always the same for this Target and cell, and unknown to whoever lacks the key. */
  private int keyedBit(Position cell, int radius) {
    try {
      Mac mac = Mac.getInstance(HASH);
      mac.init(key);
      mac.update(("landmark " + target.uri()).getBytes(StandardCharsets.UTF_8));
      ByteBuffer place =
          ByteBuffer.allocate(Integer.BYTES + 2 * Double.BYTES)
              .putInt(radius)
              .putDouble(cell.latitude())
              .putDouble(cell.longitude());
      return mac.doFinal(place.array())[0] & 1;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JVM has " + HASH, e);
    }
  }
}
