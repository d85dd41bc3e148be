package org.locsip.store.format;

import static net.jqwik.api.Combinators.combine;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.UsageRules.Retention;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.XmlNode;

/** Random fixes, with every part that a fix can have. */
final class Fixes {

  private Fixes() {}

  static Arbitrary<Fix> any() {
    Arbitrary<Confidence> confidences =
        combine(between(0.1, 99.9), Arbitraries.of(Confidence.Distribution.class))
            .as(Confidence::new);
    Arbitrary<List<Double>> directions = between(-360, 360).list().ofMaxSize(2);
    Arbitrary<Motion> motions =
        combine(between(0, 1e4).injectNull(0.3), directions, directions).as(Motion::new);
    return combine(
            instants(),
            shapes().injectNull(0.2),
            confidences.injectNull(0.3),
            addresses().injectNull(0.5),
            motions.injectNull(0.5),
            usageRules(),
            provenances())
        .filter((time, shape, sure, civic, motion, rules, source) -> shape != null || civic != null)
        .as(Fix::new);
  }

  private static Arbitrary<Shape> shapes() {
    Arbitrary<Position> flat = combine(between(-90, 90), between(-180, 180)).as(Position::new);
    Arbitrary<Position> raised =
        combine(between(-90, 90), between(-180, 180), between(0, 1e5)).as(Position::new);
    Arbitrary<Double> size = between(0, 360);
    return Arbitraries.oneOf(
        Arbitraries.oneOf(flat, raised).map(Shape.Point::new),
        combine(flat, size).as(Shape.Circle::new),
        combine(raised, size).as(Shape.Sphere::new),
        combine(flat, size, size, size).as(Shape.Ellipse::new),
        combine(raised, size, size, size, size).as(Shape.Ellipsoid::new),
        combine(flat, size, between(360, 1e6), size, size).as(Shape.ArcBand::new),
        polygons(flat),
        combine(polygons(raised), size).as(Shape.Prism::new));
  }

  private static Arbitrary<Shape.Polygon> polygons(Arbitrary<Position> vertices) {
    return vertices.list().ofMinSize(3).ofMaxSize(6).map(Shape.Polygon::new);
  }

  private static Arbitrary<CivicAddress> addresses() {
    return combine(
            textOrNull(),
            Arbitraries.maps(Arbitraries.of(CivicAddress.ELEMENT_NAMES), text()).ofMaxSize(5),
            combine(text(), text(), text()).as(CivicAddress.Extension::new).list().ofMaxSize(2))
        .as(CivicAddress::new);
  }

  private static Arbitrary<UsageRules> usageRules() {
    Arbitrary<Retention> retentions =
        Arbitraries.oneOf(
            instants().map(Retention.Until::new),
            Arbitraries.longs().map(Duration::ofSeconds).map(Retention.For::new));
    return combine(
            Arbitraries.of(true, false).injectNull(0.5),
            retentions.injectNull(0.5),
            textOrNull(),
            combine(text(), textOrNull()).as(UsageRules.Note::new).injectNull(0.5))
        .as(UsageRules::new);
  }

  private static Arbitrary<Provenance> provenances() {
    Arbitrary<Provenance.Extension> extensions =
        combine(Arbitraries.of(Provenance.Place.class), elements(2)).as(Provenance.Extension::new);
    return combine(
            textOrNull(),
            textOrNull(),
            Arbitraries.of(true, false),
            elements(2).list().ofMaxSize(2),
            extensions.list().ofMaxSize(2))
        .as(Provenance::new);
  }

  private static Arbitrary<XmlNode.Element> elements(int depth) {
    Arbitrary<XmlNode> words = text().map(XmlNode.Text::new);
    Arbitrary<XmlNode> nodes = depth == 0 ? words : Arbitraries.oneOf(words, elements(depth - 1));
    return combine(
            text(),
            text(),
            combine(text(), text(), text()).as(XmlNode.Attribute::new).list().ofMaxSize(2),
            nodes.list().ofMaxSize(3))
        .as(XmlNode.Element::new);
  }

  private static Arbitrary<String> text() {
    return Arbitraries.of("", "a", "b c", "\0", "<&", "ß", "東", "\uD83C\uDFE0", "x".repeat(200));
  }

  private static Arbitrary<String> textOrNull() {
    return text().injectNull(0.4);
  }

  private static Arbitrary<Instant> instants() {
    return combine(
            Arbitraries.longs().between(Instant.MIN.getEpochSecond(), Instant.MAX.getEpochSecond()),
            Arbitraries.longs().between(0, 999_999_999))
        .as(Instant::ofEpochSecond);
  }

  private static Arbitrary<Double> between(double min, double max) {
    return Arbitraries.oneOf(
        Arbitraries.of(min, max), Arbitraries.randomValue(random -> random.nextDouble(min, max)));
  }
}
