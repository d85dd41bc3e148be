package org.locsip.enablers.mlp;

import static org.locsip.enablers.http.MessageXml.child;
import static org.locsip.enablers.http.MessageXml.required;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.http.MessageXml;
import org.locsip.enablers.positioning.Measurements;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.pidf.CivicReader;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlNode.Element;

/** Reads a {@code pos} that holds position data. */
final class PositionReader {

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMddHHmmss").withResolverStyle(ResolverStyle.STRICT);

  /** PIDF-LO does not allow a confidence of 100 (RFC 7459 4.1). */
  private static final double ALMOST_CERTAIN = 99.9;

  private PositionReader() {}

  static Fix read(Element position, Instant arrival) throws InvalidDocumentException {
    Element data = required(position, "pd");
    Element shape = child(data, "shape");
    Element address = child(data, "civicloc");
    if (shape == null && address == null) {
      throw new InvalidDocumentException("pd has neither shape nor civicloc");
    }
    Element time = child(data, "time");
    return new Fix(
        time == null ? arrival : time(time),
        shape == null ? null : shape(shape, data),
        shape == null ? null : confidence(number(data, "lev_conf")),
        address == null ? null : address(address),
        Measurements.motion(number(data, "speed"), number(data, "direction")),
        UsageRules.NONE,
        new Provenance(null, method(position.attribute("pos_method"))));
  }

  /** The number in a child, or null if that is absent or empty. */
  static @Nullable Double number(Element parent, String name) throws InvalidDocumentException {
    Element child = child(parent, name);
    return child == null || child.text().isEmpty() ? null : Measurements.number(name, child.text());
  }

  private static Shape shape(Element shape, Element data) throws InvalidDocumentException {
    if (shape.children().size() != 1) {
      throw new InvalidDocumentException("shape must hold exactly one shape");
    }
    Element only = shape.children().get(0);
    Double altitude = number(data, "alt");
    Element centre = child(only, "coord");
    if (altitude == null && centre != null) {
      altitude = number(centre, "Z");
    }
    // Before MLP 3.2 the uncertainty was called alt_acc.
    Double uncertainty = number(data, child(data, "alt_unc") != null ? "alt_unc" : "alt_acc");
    return Measurements.withAltitude(ShapeReader.read(only), altitude, uncertainty);
  }

  private static Instant time(Element time) throws InvalidDocumentException {
    String offset = Objects.requireNonNullElse(time.attribute("utc_off"), "0000");
    try {
      return LocalDateTime.parse(time.text(), TIME)
          .toInstant(ZoneOffset.of(offset.matches("[-+].*") ? offset : "+" + offset));
    } catch (DateTimeException e) {
      throw new InvalidDocumentException("time must be yyyyMMddHHmmss, and utc_off like +0200", e);
    }
  }

  /** A network that knows no confidence says 0. */
  private static @Nullable Confidence confidence(@Nullable Double percent) {
    return percent == null || percent == 0
        ? null
        : new Confidence(
            percent == 100 ? ALMOST_CERTAIN : percent, Confidence.Distribution.UNKNOWN);
  }

  /** Its element types are RFC 5139's names, so the PIDF-LO reader validates them. */
  private static @Nullable CivicAddress address(Element address) throws InvalidDocumentException {
    List<XmlNode> parts = new ArrayList<>();
    for (Element part : MessageXml.all(address, "civicloc_element")) {
      for (String name : CivicAddress.ELEMENT_NAMES) {
        if (name.equalsIgnoreCase(part.attribute("element_type"))) {
          parts.add(new Element(Namespaces.CIVIC, name, part.attributes(), part.content()));
        }
      }
    }
    Element civic = new Element(Namespaces.CIVIC, "civicAddress", address.attributes(), parts);
    CivicAddress read = CivicReader.read(civic, null);
    return read.isEmpty() ? null : read;
  }

  private static @Nullable String method(@Nullable String method) {
    return switch (Objects.requireNonNullElse(method, "UNKNOWN")) {
      case "UNKNOWN", "OTHER" -> null;
      case "CELL" -> "Cell";
      default -> method;
    };
  }
}
