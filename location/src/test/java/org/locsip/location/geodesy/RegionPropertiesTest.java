package org.locsip.location.geodesy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.DoubleRange;
import net.sf.geographiclib.Geodesic;
import net.sf.geographiclib.GeodesicData;
import org.locsip.location.Confidence;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class RegionPropertiesTest {

  /** A shape that can be put anywhere, turned any way, at any size. */
  record Stencil(int kind, double size, double slimness, double turn) {
    Shape at(Position centre, double bearing, double scale) {
      double metres = size * scale;
      double facing = (bearing + turn + 360) % 360;
      return switch (kind) {
        case 0 -> new Shape.Circle(centre, metres);
        case 1 -> new Shape.Ellipse(centre, metres, metres * slimness, facing);
        case 2 ->
            new Shape.ArcBand(centre, metres * (1 - slimness), metres, facing, 360 * slimness);
        default -> Shapes.star(centre, facing, 8, metres, metres * slimness);
      };
    }
  }

  @Provide
  Arbitrary<Stencil> stencils() {
    return Combinators.combine(
            Arbitraries.integers().between(0, 3),
            Arbitraries.doubles().between(0.3, 1),
            Arbitraries.doubles().between(0.2, 1),
            Arbitraries.doubles().between(0, 359))
        .as(Stencil::new);
  }

  @Provide
  Arbitrary<Position> places() {
    return Combinators.combine(upTo(90), upTo(180)).as(Position::new);
  }

  /** Half the time at an extreme or at zero: the poles, the equator and the antimeridian. */
  private static Arbitrary<Double> upTo(double limit) {
    return Arbitraries.oneOf(
        Arbitraries.doubles().between(-limit, limit), Arbitraries.of(-limit, 0.0, limit));
  }

  @Provide
  Arbitrary<Shape> wildShapes() {
    Arbitrary<Double> lengths = Arbitraries.of(0.0, 1e-9, 0.002, 40.0, 1e7, 2.0004e7, 1e300);
    Arbitrary<Double> angles = Arbitraries.of(0.0, 1e-9, 90.0, 359.0, 360.0);
    return Arbitraries.oneOf(
        Combinators.combine(places(), lengths).as(Shape.Circle::new),
        Combinators.combine(places(), lengths, lengths, angles)
            .as((at, a, b, turn) -> new Shape.Ellipse(at, Math.max(a, b), Math.min(a, b), turn)),
        Combinators.combine(places(), lengths, lengths, angles)
            .as((at, a, b, open) -> new Shape.ArcBand(at, Math.min(a, b), Math.max(a, b), 9, open)),
        places().list().ofMinSize(3).ofMaxSize(7).map(Shape.Polygon::new));
  }

  @Property(seed = "6447", tries = 600, edgeCases = EdgeCasesMode.NONE)
  void theShareStaysWhenRegionAndFixMoveTogether(
      @ForAll("stencils") Stencil region,
      @ForAll("stencils") Stencil fix,
      @ForAll @DoubleRange(max = 1) double apart,
      @ForAll @DoubleRange(min = 0, max = 6) double magnitude,
      @ForAll("places") Position place,
      @ForAll @DoubleRange(max = 360) double bearing)
      throws Exception {
    double scale = Math.pow(10, magnitude);
    assertThat(share(region, fix, apart, scale, place, bearing))
        .isCloseTo(share(region, fix, apart, scale, Shapes.VIENNA, 0), within(0.003));
  }

  @Property(seed = "7459", tries = 120, edgeCases = EdgeCasesMode.NONE)
  void theShareAgreesWithCountingPoints(
      @ForAll("stencils") Stencil regionStencil,
      @ForAll("stencils") Stencil fixStencil,
      @ForAll @DoubleRange(max = 1) double apart,
      @ForAll @DoubleRange(min = 5, max = 6.95) double magnitude,
      @ForAll("places") Position place)
      throws Exception {
    double scale = Math.pow(10, magnitude);
    Region region = Region.of(regionStencil.at(place, 0, scale));
    Footprint fix =
        Footprint.of(fixStencil.at(Geodesy.destination(place, 50, apart * scale), 0, scale));
    assertThat(region.share(fix))
        .isCloseTo(fix.sampledShare(at -> region.share(new Shape.Point(at)) == 1), within(0.01));
  }

  @Property(seed = "5491", tries = 250, edgeCases = EdgeCasesMode.NONE)
  void everyFixHasAShareACentroidAndAScale(
      @ForAll("wildShapes") Shape fix, @ForAll("places") Position place) throws Exception {
    Shape scaled =
        Uncertainty.scale(fix, new Confidence(1, Confidence.Distribution.NORMAL), 95).orElseThrow();
    Position centroid = Geodesy.centroid(fix);
    for (Shape region : List.of(new Shape.Circle(place, 4e6), Shapes.star(centroid, 0, 3, 30))) {
      assertThat(Region.of(region).share(fix)).isBetween(0.0, 1.0);
      assertThat(Region.of(region).share(scaled)).isBetween(0.0, 1.0);
    }
    assertThat(Uncertainty.horizontal(fix).orElseThrow()).isNotNaN().isNotNegative();
  }

  private static double share(
      Stencil region, Stencil fix, double apart, double scale, Position place, double bearing)
      throws Exception {
    GeodesicData line =
        Geodesic.WGS84.Direct(place.latitude(), place.longitude(), bearing, apart * scale);
    return Region.of(region.at(place, bearing, scale))
        .share(fix.at(new Position(line.lat2, line.lon2), line.azi2, scale));
  }
}
