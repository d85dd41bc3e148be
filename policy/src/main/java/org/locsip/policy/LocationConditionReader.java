package org.locsip.policy;

import static org.locsip.policy.RuleNamespaces.GEO;

import java.util.ArrayList;
import java.util.List;
import org.locsip.location.CivicAddress;
import org.locsip.location.geodesy.Region;
import org.locsip.location.pidf.CivicReader;
import org.locsip.location.pidf.GmlReader;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.policy.LocationCondition.Place;

/**
 * Reads a {@code location-condition} (RFC 6772 4). It plays no part in admission and can only add
 * to a grant, so leaving out a place that is not understood is always safe.
 */
final class LocationConditionReader {
  /** 6 MB, and more than the polygons of 4 MiB have. A vast ellipse has 4,096 in 200 bytes. */
  private static final int MAX_OUTLINE_POINTS = 400_000;

  /** What a region counts for that was traced and then refused, and so left out. */
  private static final int REFUSED_POINTS = 4_096;

  /** Each is looked for among all the parts of a fix's address. */
  private static final int MAX_ADDRESS_PARTS = 64;

  private final int maxVertices;
  private final Strictness strictness;
  private long outlinePoints;

  /** For all the conditions of one document. */
  LocationConditionReader(int maxVertices, Strictness strictness) {
    this.maxVertices = maxVertices;
    this.strictness = strictness;
  }

  LocationCondition read(Element condition) throws InvalidDocumentException {
    if (condition.content().isEmpty()) {
      strictness.violatesConstraint("location-condition needs a location");
    }
    List<Place> places = new ArrayList<>();
    for (Element location : condition.children(GEO, "location")) {
      try {
        switch (location.exactAttribute("profile", "").strip()) {
          case "geodetic-condition" -> places.add(geodetic(location.children()));
          case "civic-condition" -> places.add(civic(location.children()));
          case "" -> throw new InvalidDocumentException("location needs a profile");
          default -> {}
        }
      } catch (InvalidDocumentException e) {
        strictness.violatesConstraint(String.valueOf(e.getMessage()));
      }
    }
    return new LocationCondition(RulesGrammar.hasExtensions(condition) ? List.of() : places);
  }

  private Place geodetic(List<Element> content) throws InvalidDocumentException {
    if (content.size() != 1) {
      throw new InvalidDocumentException("a geodetic-condition needs exactly one shape");
    }
    Shape shape = GmlReader.read(content.get(0));
    if (shape instanceof Shape.Polygon polygon && polygon.vertexCount() > maxVertices) {
      throw new InvalidDocumentException(
          "a Polygon is over the limit of " + maxVertices + " vertices");
    }
    checkOutlinePoints();
    outlinePoints += REFUSED_POINTS;
    Region region = Region.of(shape);
    outlinePoints += region.outlinePoints() - REFUSED_POINTS;
    checkOutlinePoints();
    return new LocationCondition.Geodetic(region);
  }

  private void checkOutlinePoints() throws InvalidDocumentException {
    long limit = Math.max(MAX_OUTLINE_POINTS, 2L * maxVertices);
    if (outlinePoints > limit) {
      throw new InvalidDocumentException(
          "the regions are over the limit of " + limit + " outline points");
    }
  }

  private static Place civic(List<Element> content) throws InvalidDocumentException {
    if (!content.isEmpty()) {
      boolean wrapped = content.size() == 1 && content.get(0).name().equals("civicAddress");
      Element parent =
          wrapped ? content.get(0) : new Element(GEO, "location", List.of(), List.copyOf(content));
      CivicAddress address = CivicReader.read(parent);
      // An empty or repeated element is not read, and the rest alone would match more places.
      int parts = address.elements().size() + address.extensions().size();
      if (parts > MAX_ADDRESS_PARTS) {
        throw new InvalidDocumentException(
            "a civic-condition is over the limit of " + MAX_ADDRESS_PARTS + " elements");
      }
      if (parts > 0 && parts == parent.children().size()) {
        return new LocationCondition.Civic(address);
      }
    }
    throw new InvalidDocumentException(
        "a civic-condition needs address elements, each once and with a value");
  }
}
