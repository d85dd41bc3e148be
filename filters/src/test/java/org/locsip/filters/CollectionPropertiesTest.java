package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.locsip.filters.FenceCollection.Fence;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** A collection against a filter that has each of its fences as a condition of its own. */
class CollectionPropertiesTest {

  private static final CollectionId SITES =
      new CollectionId(new UserId("sip:bob@example.com"), "sites");

  private static final List<Position> PLACES =
      List.of(
          new Position(48, 16),
          new Position(90, 0),
          new Position(-89.999, 77),
          new Position(0, 180),
          new Position(-17, -179.9995),
          new Position(89.9, 179));

  /** Drives a filter as the notifier does, and notes each crossing. */
  private static final class Run {
    final Filter filter;
    final List<FenceCrossing> crossings = new ArrayList<>();
    FilterState state = FilterState.INITIAL;
    Fix previous;
    Fix first;
    Instant wakeAt;

    Run(Stream<? extends Condition> conditions) {
      filter = new Filter(conditions.map(List::<Condition>of).toList(), TypeSelection.ANY);
    }

    void sees(Fix fix, FenceCollection fences, Instant now) {
      while (fix != null && filter.endDwell(state, fences, fix) != null) {
        state = filter.endDwell(state, fences, fix).state();
        evaluate(previous, fences, now);
      }
      if (fix != null && previous != null) {
        Visits.passed(filter, state, fences, previous, fix)
            .forEach(it -> crossings.add(it.crossing()));
      }
      evaluate(fix, fences, now);
    }

    void evaluate(Fix fix, FenceCollection fences, Instant now) {
      Evaluation result =
          filter.evaluate(
              state, new Observation(fix, previous, first, Map.of(), null, now, fences));
      crossings.addAll(result.crossings());
      assertThat(result.reasons())
          .hasSameElementsAs(
              result.crossings().stream().map(it -> it.entered() ? "enter" : "exit").toList());
      state = result.state();
      wakeAt = result.wakeAt();
      previous = fix;
      first = first == null ? fix : first;
    }

    List<String> inside() {
      return filter.sides(state).stream()
          .filter(it -> it.side() == Side.INSIDE)
          .map(RegionSide::name)
          .toList();
    }
  }

  /** Fences and fixes of all shapes and sizes, around one place. */
  private record Scene(Random random, Position place, double metres, boolean passing) {
    static Scene of(long seed) {
      Random random = new Random(seed);
      double metres = new double[] {500, 500, 20_000, 3_000_000}[random.nextInt(4)];
      return new Scene(
          random, PLACES.get(random.nextInt(PLACES.size())), metres, random.nextInt(5) == 0);
    }

    Position somewhere() {
      return Geodesy.destination(
          place, random.nextDouble(360), random.nextInt(8) == 0 ? 0 : random.nextDouble(metres));
    }

    Shape area(double size) {
      Position centre = somewhere();
      double turn = random.nextDouble(360);
      return switch (random.nextInt(5)) {
        case 0 -> new Shape.Ellipse(centre, size, size / 3, turn);
        case 1 -> new Shape.ArcBand(centre, size * 0.7, size, turn, 30 + random.nextInt(300));
        case 2 ->
            new Shape.Polygon(
                DoubleStream.of(0, 100, 170, 260)
                    .mapToObj(
                        angle ->
                            Geodesy.destination(
                                centre, turn + angle, size * random.nextDouble(0.3, 1)))
                    .toList());
        default -> new Shape.Circle(centre, size);
      };
    }

    Fence fence(String name, long revision) throws InvalidDocumentException {
      return new Fence(name, Region.of(area(metres * random.nextDouble(0.05, 0.8))), revision);
    }

    List<Fence> fences(String prefix, int count, long revision) throws InvalidDocumentException {
      List<Fence> fences = new ArrayList<>();
      while (fences.size() < count) {
        fences.add(fence(prefix + fences.size(), revision));
      }
      return fences;
    }

    Fix fix(Instant time) {
      return switch (random.nextInt(12)) {
        case 0 -> null;
        case 1 -> Fixes.address("A3", "Graz").at(time);
        case 2, 3, 4 -> Fix.of(time, new Shape.Point(somewhere()));
        // A line between coarse fixes would take the scan too long.
        case 5, 6 -> passing ? null : Fix.of(time, area(metres * random.nextDouble(0.1, 0.7)));
        default -> Fix.of(time, passing ? new Shape.Point(somewhere()) : area(metres / 50));
      };
    }

    CollectionCrossing condition() {
      return new CollectionCrossing(
          SITES, Duration.ofSeconds(25L * random.nextInt(2)), true, passing);
    }
  }

  @Property(tries = 60, seed = "6447")
  void theIndexDecidesAsAScanOfAllFencesDoes(@ForAll long seed) throws Exception {
    Scene scene = Scene.of(seed);
    List<Fence> fences = scene.fences("f", 12, 1);
    FenceCollection all = new FenceCollection(1, fences);
    CollectionCrossing condition = scene.condition();
    Run indexed = new Run(Stream.of(condition));
    Run scanned = new Run(fences.stream().map(condition::on));
    List<Fix> track = new ArrayList<>();
    Instant now = Fixes.START;

    for (int step = 0; step < 20; step++) {
      now = now.plusSeconds(1 + scene.random.nextInt(40));
      Fix fix = scene.fix(now);
      track.add(fix);
      for (Run run : List.of(indexed, scanned)) {
        if (run.wakeAt != null && run.wakeAt.isBefore(now) && step % 2 == 0) {
          run.evaluate(run.previous, all, run.wakeAt);
        }
        run.sees(fix, all, now);
      }
      assertThat(indexed.crossings).containsExactlyInAnyOrderElementsOf(scanned.crossings);
      assertThat(indexed.inside()).hasSameElementsAs(scanned.inside());
      assertThat(indexed.wakeAt).isEqualTo(scanned.wakeAt);
    }

    IntPredicate late = i -> i % 7 != 0;
    assertThat(Visits.amongLateFixes(indexed.filter, all, track, late))
        .containsExactlyInAnyOrderElementsOf(
            Visits.amongLateFixes(scanned.filter, all, track, late));
  }

  @Property(tries = 60, seed = "6447")
  void editsLoseNoCrossingOfOtherFencesAndInventNoneWhileTheTargetStays(@ForAll long seed)
      throws Exception {
    Scene scene = Scene.of(seed);
    List<Fence> fixed = scene.fences("fixed", 6, 1);
    CollectionCrossing condition =
        new CollectionCrossing(SITES, scene.condition().dwell(), false, false);
    Run edited = new Run(Stream.of(condition));
    Run untouched = new Run(fixed.stream().map(condition::on));
    Instant now = Fixes.START;
    Fix fix = null;

    for (int revision = 1; revision < 30; revision++) {
      List<Fence> fences = scene.fences("edited", scene.random.nextInt(6), revision);
      fences.addAll(fixed);
      now = now.plusSeconds(1 + scene.random.nextInt(40));
      boolean stays = fix != null && condition.dwell().isZero() && scene.random.nextBoolean();
      fix = stays ? fix.at(now) : scene.fix(now);
      int before = edited.crossings.size();

      edited.sees(fix, new FenceCollection(revision, fences), now);
      untouched.sees(fix, FenceCollection.EMPTY, now);

      if (stays) {
        assertThat(edited.crossings).hasSize(before);
      }
    }
    assertThat(edited.crossings.stream().filter(it -> it.fence().startsWith("fixed")))
        .containsExactlyInAnyOrderElementsOf(untouched.crossings);
  }
}
