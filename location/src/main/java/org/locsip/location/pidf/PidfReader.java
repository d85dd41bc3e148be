package org.locsip.location.pidf;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.Provenance;
import org.locsip.location.Provenance.Extension;
import org.locsip.location.Provenance.Place;
import org.locsip.location.pidf.DetailScope.Detail;
import org.locsip.location.pidf.LocationScanner.Found;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Reads a PIDF-LO document into a fix.
 *
 * <p>{@link LocationScanner} makes one pass, and finds the first geodetic and the first civic
 * location with the details around them. Whatever is unambiguous is read, however far it is from
 * the schemas. What is malformed or impossible is refused, and so is a location that is not
 * understood: it never reads as "no location". Only extensions that can be written back as valid
 * XML are kept. Thread-safe.
 */
public record PidfReader(SafeXml xml, int maxVertices) {

  public static final int DEFAULT_MAX_VERTICES = 5_000;

  public PidfReader(SafeXml xml) {
    this(xml, DEFAULT_MAX_VERTICES);
  }

  /**
   * The document's fix, or empty if it has neither a location nor motion.
   *
   * @param arrival stands in for a timestamp that is missing or later than it
   */
  public Optional<Fix> read(byte[] document, Instant arrival) throws InvalidDocumentException {
    LocationScanner locations = scan(document);
    Found<Shape> geodetic = locations.geodetic();
    Found<CivicAddress> civic = locations.civic();
    // If shape and address are in different containers, the shape's gives the time, since it moves.
    Found<?> leading = geodetic != null ? geodetic : civic != null ? civic : locations.dynamic();
    if (leading == null) {
      return Optional.empty();
    }
    DetailScope first = leading.scope();
    DetailScope second = civic != null ? civic.scope() : first;
    Shape shape = geodetic == null ? null : geodetic.value();
    CivicAddress address = civic == null ? null : civic.value();
    boolean hasPlace = shape != null || address != null;

    Element stated = hasPlace ? first.find(Detail.CONFIDENCE) : null;
    Confidence confidence = stated == null ? null : DetailReader.confidence(stated);
    // A point has no confidence (RFC 7459 4.1).
    boolean hasConfidence = stated != null && !(shape instanceof Shape.Point);
    Element dynamic = DetailReader.either(Detail.DYNAMIC, first, second);
    Motion motion = dynamic == null ? null : DetailReader.motion(dynamic);
    if (!hasPlace && motion == null) {
      return Optional.empty();
    }
    Element method = first.find(Detail.METHOD);
    Element providedBy = DetailReader.either(Detail.PROVIDED_BY, first, second);
    Provenance provenance =
        new Provenance(
            DetailReader.uri(DetailReader.either(Detail.DEVICE_ID, first, second)),
            method == null || method.text().isEmpty() ? null : Lexical.token(method.text()),
            hasConfidence && confidence == null,
            providedBy == null ? List.of() : Extensions.providers(providedBy),
            extensions(first, second, motion == null ? null : dynamic));
    Extensions.limitNamespaces(provenance, address);
    return Optional.of(
        new Fix(
            timestamp(first, arrival),
            shape,
            hasConfidence ? confidence : null,
            address,
            motion,
            DetailReader.usageRules(first, second),
            provenance));
  }

  private LocationScanner scan(byte[] document) throws InvalidDocumentException {
    XMLStreamReader reader = xml.open(document);
    QName root = reader.getName();
    if (!PidfElements.key(root.getNamespaceURI(), root.getLocalPart()).equals("presence")) {
      throw new InvalidDocumentException(
          "the root must be the presence element of PIDF, not "
              + excerpt(root.getLocalPart() + " of " + root.getNamespaceURI()));
    }
    try {
      LocationScanner locations = LocationScanner.in(reader, maxVertices);
      SafeXml.finish(reader);
      return locations;
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    }
  }

  private static Instant timestamp(DetailScope scope, Instant arrival)
      throws InvalidDocumentException {
    Element element = scope.find(Detail.TIMESTAMP);
    Instant stated = element == null ? arrival : Dates.read(element);
    return stated.isAfter(arrival) ? arrival : stated;
  }

  private static List<Extension> extensions(
      DetailScope first, DetailScope second, @Nullable Element dynamic) {
    List<Extension> found = first.extensions();
    // The two often share containers, whose extensions must not go out twice.
    if (second != first) {
      Set<Extension> seen = Collections.newSetFromMap(new IdentityHashMap<>());
      seen.addAll(found);
      second.extensions().stream().filter(seen::add).forEach(found::add);
    }
    if (dynamic != null) {
      dynamic.children().forEach(child -> found.add(new Extension(Place.DYNAMIC, child)));
    }
    List<Extension> kept = new ArrayList<>();
    for (Extension extension : found) {
      Element valid = Extensions.validPart(extension.element());
      if (valid != null) {
        kept.add(new Extension(extension.place(), valid));
      }
    }
    kept.sort(Comparator.comparing(Extension::place));
    return kept;
  }
}
