package org.locsip.stress.jmh;

import static org.locsip.stress.Documents.ALICE;
import static org.locsip.stress.Documents.NOW;
import static org.locsip.stress.Shapes.CENTRE;
import static org.locsip.stress.Shapes.RADIUS;

import java.util.Map;
import org.locsip.filters.Evaluation;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterState;
import org.locsip.filters.Observation;
import org.locsip.location.Fix;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.stress.Documents;
import org.locsip.stress.Shapes;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** One watcher's filter decides on a fix of 12 m. The polygon has 5,000 vertices. */
public class Geofence extends HotPaths {
  @Param({"circle", "polygon"})
  String fence;

  /** Across the edge, no bounding test decides, and areas are compared. */
  @Param({"inside", "across"})
  String fix;

  private Filter filter;
  private FilterState state;
  private Observation seen;

  @Setup
  public void prepare() throws InvalidDocumentException {
    String region =
        fence.equals("circle")
            ? Documents.circle(CENTRE.latitude(), CENTRE.longitude(), RADIUS)
            : Shapes.gml(Shapes.round(CENTRE, 5_000));
    filter =
        Documents.install(Documents.bytes(Documents.filter(Documents.fence(region))))
            .filterFor(ALICE);
    Fix outside = at(2 * RADIUS);
    state = filter.evaluate(FilterState.INITIAL, observation(outside, null)).state();
    seen = observation(at(fix.equals("inside") ? RADIUS / 2 : RADIUS - 5), outside);
  }

  @Benchmark
  public Evaluation decide() {
    return filter.evaluate(state, seen);
  }

  private static Fix at(int metresEast) {
    return Fix.of(NOW, new Shape.Circle(Shapes.east(metresEast), 12));
  }

  private static Observation observation(Fix current, Fix previous) {
    return new Observation(current, previous, previous, Map.of(), null, NOW);
  }
}
