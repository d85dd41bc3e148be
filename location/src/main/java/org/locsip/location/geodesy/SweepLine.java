package org.locsip.location.geodesy;

import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.algorithm.LineIntersector;
import org.locationtech.jts.algorithm.Orientation;
import org.locationtech.jts.algorithm.RobustLineIntersector;
import org.locationtech.jts.geom.Coordinate;

/**
 * Shamos and Hoey's test for a ring that meets itself. A line sweeps from left to right, and only
 * edges that are neighbours on it are compared. JTS compares all edges whose boxes overlap, which
 * for a star is quadratic.
 */
final class SweepLine {

  /** Its ends are in the order of the sweep: by x, and then by y. */
  private record Edge(Coordinate left, Coordinate right) {
    static Edge between(Coordinate one, Coordinate other) {
      return one.compareTo(other) < 0 ? new Edge(one, other) : new Edge(other, one);
    }

    /** Positive if this is above the other on the sweep line; 0 if one runs along the other. */
    int above(Edge other) {
      if (equals(other)) {
        return 0;
      } else if (left.compareTo(other.left) < 0) {
        return -other.above(this);
      }
      int side = left.equals2D(other.left) ? 0 : Orientation.index(other.left, other.right, left);
      return side != 0 ? side : Orientation.index(other.left, other.right, right);
    }

    boolean endsAt(Coordinate corner) {
      return left.equals2D(corner) || right.equals2D(corner);
    }
  }

  private record Corner(Coordinate at, List<Edge> edges) {}

  private final TreeSet<Edge> onLine = new TreeSet<>(Edge::above);
  private final LineIntersector intersector = new RobustLineIntersector();

  private SweepLine() {}

  /** The points are a closed ring, in which none is the same as the one before. */
  static boolean isSimple(Coordinate[] ring) {
    if (ring.length < 4) {
      return false;
    }
    Edge[] edges = new Edge[ring.length - 1];
    Arrays.setAll(edges, i -> Edge.between(ring[i], ring[i + 1]));
    Corner[] corners = new Corner[edges.length];
    Arrays.setAll(
        corners, i -> new Corner(ring[i + 1], List.of(edges[i], edges[(i + 1) % edges.length])));
    Arrays.sort(corners, (one, other) -> one.at().compareTo(other.at()));
    SweepLine sweep = new SweepLine();
    for (int i = 0; i < corners.length; i++) {
      if ((i > 0 && corners[i].at().equals2D(corners[i - 1].at())) || !sweep.pass(corners[i])) {
        return false;
      }
    }
    return true;
  }

  /** False as soon as two edges are seen to meet. */
  private boolean pass(Corner corner) {
    for (Edge edge : corner.edges()) {
      if (edge.right().equals2D(corner.at())) {
        onLine.remove(edge);
        if (meet(onLine.lower(edge), onLine.higher(edge))) {
          return false;
        }
      }
    }
    for (Edge edge : corner.edges()) {
      if (edge.left().equals2D(corner.at())
          && (!onLine.add(edge)
              || meet(edge, onLine.lower(edge))
              || meet(edge, onLine.higher(edge)))) {
        return false;
      }
    }
    return true;
  }

  /** Two edges may share a corner. If more do, the sweep finds that corner twice. */
  private boolean meet(@Nullable Edge one, @Nullable Edge other) {
    if (one == null || other == null || one.endsAt(other.left()) || one.endsAt(other.right())) {
      return false;
    }
    intersector.computeIntersection(one.left(), one.right(), other.left(), other.right());
    return intersector.hasIntersection();
  }
}
