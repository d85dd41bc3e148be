package org.locsip.location.pidf;

import static net.jqwik.api.Combinators.combine;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class RoundTripTest {

  @Property(seed = "5491", tries = 500, edgeCases = EdgeCasesMode.NONE)
  void readingWhatWeWriteGivesTheSameFix(@ForAll("fixes") Fix fix) throws Exception {
    assertThat(Documents.reread(fix)).isEqualTo(fix);
    assertThat(Documents.write(fix)).doesNotContainPattern("[> ]-?\\d\\.\\d+E-?\\d+[< ]");
  }

  @Property(seed = "4119", tries = 1)
  void whatWeWriteIsValid(@ForAll("batches") List<Fix> fixes) throws Exception {
    Xmllint.assertValid(fixes.stream().map(Documents::write).toList());
  }

  @Provide
  Arbitrary<List<Fix>> batches() {
    return fixes().list().ofSize(200).withoutEdgeCases();
  }

  @Provide
  Arbitrary<Fix> fixes() {
    Arbitrary<Confidence> confidences =
        combine(between(0.1, 99.999), Arbitraries.of(Confidence.Distribution.class))
            .as(Confidence::new);
    Arbitrary<List<Double>> directions = between(-360, 360).list().ofMaxSize(2);
    Arbitrary<Motion> motions = combine(between(0, 1e4), directions, directions).as(Motion::new);
    Arbitrary<Provenance> provenances =
        combine(Arbitraries.of("mac:0a", "urn:uuid:1").injectNull(0.5), text().injectNull(0.5))
            .as(Provenance::new);
    return combine(
            instants(),
            shapes(),
            confidences.injectNull(0.3),
            addresses().injectNull(0.5),
            motions.injectNull(0.5),
            usageRules(),
            provenances,
            Arbitraries.integers().between(0, 9))
        .as(
            (time, shape, confidence, civic, motion, rules, provenance, die) ->
                new Fix(
                    time,
                    civic != null && die < 3 ? null : shape,
                    shape instanceof Shape.Point ? null : confidence,
                    civic,
                    motion,
                    rules,
                    provenance));
  }

  private static Arbitrary<Shape> shapes() {
    Arbitrary<Position> flat = combine(between(-90, 90), between(-180, 180)).as(Position::new);
    Arbitrary<Position> raised =
        combine(between(-90, 90), between(-180, 180), between(-500, 1e5)).as(Position::new);
    Arbitrary<Double> length = between(0, 1e7);
    Arbitrary<Double> angle = between(0, 360);
    return Arbitraries.oneOf(
        Arbitraries.oneOf(flat, raised).map(Shape.Point::new),
        combine(flat, length).as(Shape.Circle::new),
        combine(raised, length).as(Shape.Sphere::new),
        combine(flat, length, length, angle)
            .as((centre, a, b, turn) -> new Shape.Ellipse(centre, a + b, b, turn)),
        combine(raised, length, length, length, angle)
            .as((centre, a, b, c, turn) -> new Shape.Ellipsoid(centre, a + b, b, c, turn)),
        combine(flat, length, length, angle, angle)
            .as((centre, a, b, start, open) -> new Shape.ArcBand(centre, a, a + b, start, open)),
        polygons(Arbitraries.oneOf(flat, raised)),
        combine(polygons(raised), length).as(Shape.Prism::new));
  }

  /** Counter-clockwise, which is how they go out. */
  private static Arbitrary<Shape.Polygon> polygons(Arbitrary<Position> centres) {
    return combine(centres, between(1e-5, 1), Arbitraries.integers().between(3, 15))
        .as(
            (centre, size, count) -> {
              List<Position> ring = new ArrayList<>();
              for (int i = 0; i < count; i++) {
                double turn = 2 * Math.PI * i / count;
                ring.add(
                    new Position(
                        centre.latitude() * 0.9 + size * Math.sin(turn),
                        Math.IEEEremainder(centre.longitude() + size * Math.cos(turn), 360),
                        centre.altitude()));
              }
              return new Shape.Polygon(ring);
            });
  }

  private static Arbitrary<CivicAddress> addresses() {
    Arbitrary<String> names =
        Arbitraries.of(CivicAddress.ELEMENT_NAMES).filter(name -> !name.equals("country"));
    Arbitrary<CivicAddress.Extension> extensions =
        combine(
                Arbitraries.of(Namespaces.CIVIC_EXTENSIONS, "urn:example:a"),
                Arbitraries.of("PN", "pylon"),
                text())
            .as(CivicAddress.Extension::new);
    return combine(
            languages(),
            Arbitraries.maps(names, text()).ofMinSize(1).ofMaxSize(8),
            extensions.list().ofMaxSize(2))
        .as(CivicAddress::new);
  }

  private static Arbitrary<UsageRules> usageRules() {
    return combine(
            Arbitraries.of(true, false).injectNull(0.3),
            instants().map(UsageRules.Retention.Until::new).injectNull(0.5),
            Arbitraries.of("https://example.com/r?a=1&b=%20").injectNull(0.5),
            combine(text(), languages()).as(UsageRules.Note::new).injectNull(0.5))
        .as(UsageRules::new);
  }

  private static Arbitrary<String> languages() {
    return Arbitraries.of("en", "zh-Hant-TW").injectNull(0.3);
  }

  private static Arbitrary<String> text() {
    return Arbitraries.of("a", "<", "&", "\"", "'", "]]>", "x y", "ß", "東", "א", "\uD83C\uDFE0")
        .list()
        .ofMinSize(1)
        .ofMaxSize(5)
        .map(parts -> String.join("", parts));
  }

  private static Arbitrary<Instant> instants() {
    return combine(
            Arbitraries.longs().between(Dates.FIRST.getEpochSecond(), 1_800_000_000),
            Arbitraries.longs().between(0, 999_999_999))
        .as(Instant::ofEpochSecond);
  }

  /** Doubles of full precision and every magnitude, and the bounds themselves. */
  private static Arbitrary<Double> between(double min, double max) {
    return Arbitraries.oneOf(
        Arbitraries.of(min, max),
        Arbitraries.randomValue(random -> random.nextDouble(min, max)),
        Arbitraries.randomValue(
            random -> Math.max(min, max * Math.pow(10, -random.nextDouble(12)))));
  }
}
