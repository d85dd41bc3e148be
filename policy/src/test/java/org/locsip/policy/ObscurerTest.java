package org.locsip.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.locsip.policy.Documents.ALICE;
import static org.locsip.policy.Documents.KEY;
import static org.locsip.policy.Documents.NOW;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Scale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class ObscurerTest {
  /** Between two landmarks of the 100 km grid, as in RFC 6772 7.5. */
  private static final Position DENVER = new Position(40, -105);

  private static Shape.Circle obscure(Obscurer obscurer, Position position, int radius) {
    return obscurer.obscure(Fix.of(NOW, new Shape.Point(position)), radius);
  }

  private static Position landmark(Obscurer obscurer, Position position) {
    return obscure(obscurer, position, 100_000).centre();
  }

  @Test
  void offersTheTwoLandmarksOfTheRfcsExample() {
    List<Position> offered = LandmarkGrid.locate(DENVER, 100_000).landmarks();
    assertThat(offered).hasSize(2);
    assertThat(offered.get(0).latitude()).isCloseTo(39.467, within(0.001));
    assertThat(offered.get(1).latitude()).isCloseTo(40.371, within(0.001));
    offered.forEach(corner -> assertThat(corner.longitude()).isCloseTo(-105.243, within(0.003)));
  }

  @ParameterizedTest
  @CsvSource({
    "0.28, 0.28, SW", "0.30, 0.28, SW SE", "0.72, 0.28, SE", "0.28, 0.30, SW NW",
    "0.72, 0.70, SE NE", "0.28, 0.72, NW", "0.70, 0.72, NW NE", "0.72, 0.72, NE",
    "0.5, 0.49, SW SE", "0.49, 0.5, SW NW", "0.51, 0.5, SE NE", "0.5, 0.51, NW NE"
  })
  void tellsTheEightCasesApart(double x, double y, String corners) {
    Position position = new Position(25 + y * 0.90416, x * 0.99284);
    assertThat(LandmarkGrid.locate(position, 100_000).landmarks())
        .map(
            corner -> (corner.latitude() == 25 ? "S" : "N") + (corner.longitude() == 0 ? "W" : "E"))
        .containsExactly(corners.split(" "));
  }

  @Test
  void keepsThePreviousLandmarkWhileItIsOffered() {
    for (Position start : LandmarkGrid.locate(DENVER, 100_000).landmarks()) {
      Obscurer obscurer = new Obscurer(KEY, ALICE, Map.of());
      assertThat(landmark(obscurer, start)).isEqualTo(start);
      obscure(obscurer, DENVER, 500);
      assertThat(landmark(obscurer, DENVER)).isEqualTo(start);
      assertThat(landmark(new Obscurer(KEY, ALICE, obscurer.landmarks()), DENVER)).isEqualTo(start);
    }
  }

  @Test
  void withoutMemoryTheKeyAndTheTargetDecide() {
    assertThat(
            IntStream.range(0, 30)
                .mapToObj(i -> landmark(new Obscurer(KEY, ALICE, Map.of()), DENVER))
                .distinct())
        .hasSize(1);
    assertThat(
            IntStream.range(0, 30)
                .mapToObj(
                    i -> landmark(new Obscurer(new byte[] {(byte) i}, ALICE, Map.of()), DENVER))
                .distinct())
        .hasSize(2);
    assertThat(
            IntStream.range(0, 30)
                .mapToObj(
                    i -> landmark(new Obscurer(KEY, new UserId("tel:+" + i), Map.of()), DENVER))
                .distinct())
        .hasSize(2);
  }

  @ParameterizedTest
  @CsvSource({"400, 95, 2000", "401, 95, 4000", "801, 99, 8000", "400, 67, 4000", "1e6, 95, "})
  void doublesTheRadiusForAnUncertainFix(double uncertainty, double percent, Double radius) {
    Confidence confidence = new Confidence(percent, Confidence.Distribution.NORMAL);
    Shape shape = new Shape.Circle(DENVER, uncertainty);
    Fix fix = new Fix(NOW, shape, confidence, null, null, UsageRules.NONE, Provenance.NONE);
    assertThat(
            Optional.ofNullable(new Obscurer(KEY, ALICE, Map.of()).obscure(fix, 2000))
                .map(Shape.Circle::radius))
        .isEqualTo(Optional.ofNullable(radius));
  }

  @Property(seed = "6772", tries = 5_000)
  void everyLandmarkLeavesRoomForTheWholeFix(
      @ForAll @DoubleRange(min = -90, max = 90) @Scale(7) double latitude,
      @ForAll @DoubleRange(min = -180, max = 180) @Scale(7) double longitude,
      @ForAll @IntRange(min = 1, max = Obscurer.MAX_RADIUS_METRES) int radius) {
    Position position = new Position(latitude, longitude);
    assertThat(LandmarkGrid.locate(position, radius).landmarks())
        .allSatisfy(
            corner -> assertThat(Geodesy.distance(corner, position)).isLessThan(0.8 * radius));
  }

  /** Where the grid is hardest: the poles, the antimeridian, the origin and the bands' edges. */
  @ParameterizedTest
  @CsvSource({
    "90, 0",
    "-90, 0",
    "0, 180",
    "25, 0",
    "-25, 120",
    "49.66, -180",
    "68.333, 7",
    "-51.667, 7"
  })
  void noLandmarkStandsForASliver(double latitude, double longitude) {
    Position middle = new Position(latitude, longitude);
    int radius = 2_000;
    int samples = 20_000;
    double reach = 4;
    Random random = new Random(1);
    Map<Position, Integer> hits = new HashMap<>();
    for (int i = 0; i < samples; i++) {
      double away = reach * radius * Math.sqrt(random.nextDouble());
      Position position = Geodesy.destination(middle, 360 * random.nextDouble(), away);
      for (Position corner : LandmarkGrid.locate(position, radius).landmarks()) {
        assertThat(Geodesy.distance(corner, position)).isLessThan(0.8 * radius);
        hits.merge(corner, 1, Integer::sum);
      }
    }
    hits.keySet().removeIf(corner -> Geodesy.distance(corner, middle) > (reach - 1) * radius);
    // RFC 6772 13.3 promises 0.13 of the circle's area. Next to a pole, cells are wedges.
    double share = Math.abs(latitude) == 90 ? 0.1 : 0.13;
    assertThat(hits.values())
        .hasSizeGreaterThan(20)
        .allSatisfy(count -> assertThat(count * reach * reach / samples).isGreaterThan(share));
  }

  @Test
  void aLandmarkHasOneSpellingFromEverySide() {
    assertThat(obscure(new Obscurer(KEY, ALICE, Map.of()), new Position(25, -1e-5), 1000).centre())
        .isEqualTo(new Position(25, 0));
    assertThat(
            obscure(new Obscurer(KEY, ALICE, Map.of()), new Position(25, -179.99999), 1000)
                .centre())
        .isEqualTo(new Position(25, 180));
    assertThat(
            obscure(new Obscurer(KEY, ALICE, Map.of()), new Position(-89.9999, 77), 1000).centre())
        .isEqualTo(new Position(-90, 0));
  }

  @Test
  void itsMemoryIsBounded() {
    Obscurer obscurer = new Obscurer(KEY, ALICE, Map.of());
    IntStream.rangeClosed(1, 500).forEach(radius -> obscure(obscurer, DENVER, radius));
    assertThat(obscurer.landmarks()).hasSize(Obscurer.MAX_REMEMBERED);
  }
}
