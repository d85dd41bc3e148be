package org.locsip.location.pidf;

import java.util.ArrayList;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Provenance.Extension;
import org.locsip.location.Provenance.Place;
import org.locsip.location.pidf.DetailScope.Component;
import org.locsip.location.pidf.DetailScope.Detail;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlNode.Element;

/**
 * One pass over a presence document that finds its first geodetic and its first civic location, in
 * the order of RFC 5491 rule 8. Presence that is not about location is skipped.
 */
final class LocationScanner {

  /** A location, and the container that it stood in. */
  record Found<T>(T value, DetailScope scope) {}

  private final XMLStreamReader reader;
  private final int maxVertices;
  private @Nullable Found<Shape> geodetic;
  private @Nullable Found<CivicAddress> civic;
  private @Nullable Found<Element> dynamic;
  private @Nullable String lookalike;

  private LocationScanner(XMLStreamReader reader, int maxVertices) {
    this.reader = reader;
    this.maxVertices = maxVertices;
  }

  static LocationScanner in(XMLStreamReader atPresence, int maxVertices)
      throws XMLStreamException, InvalidDocumentException {
    LocationScanner locations = new LocationScanner(atPresence, maxVertices);
    locations.enter(null, Component.NONE, null);
    // The sender meant a location, so this must not be read as a document that clears the fix.
    if (locations.geodetic == null && locations.civic == null && locations.lookalike != null) {
      throw new InvalidDocumentException(locations.lookalike + " is in an unknown namespace");
    }
    return locations;
  }

  @Nullable Found<Shape> geodetic() {
    return geodetic;
  }

  @Nullable Found<CivicAddress> civic() {
    return civic;
  }

  /** The first dynamic data, wherever it stood. */
  @Nullable Found<Element> dynamic() {
    return dynamic;
  }

  private void enter(@Nullable DetailScope parent, Component component, @Nullable Place place)
      throws XMLStreamException, InvalidDocumentException {
    String language = reader.getAttributeValue(XMLConstants.XML_NS_URI, "lang");
    readContent(new DetailScope(parent, component, language), place);
  }

  /** Reads to the current element's end tag. Outside a geopriv, {@code place} is null. */
  private void readContent(DetailScope scope, @Nullable Place place)
      throws XMLStreamException, InvalidDocumentException {
    List<XmlNode> looseCivic = new ArrayList<>();
    while (reader.next() != XMLStreamConstants.END_ELEMENT) {
      if (!reader.isStartElement()) {
        continue;
      }
      String namespace = reader.getNamespaceURI();
      String key = PidfElements.key(namespace == null ? "" : namespace, reader.getLocalName());
      switch (key) {
        case "device" -> enter(scope, Component.DEVICE, null);
        case "tuple" -> enter(scope, Component.TUPLE, null);
        case "person" -> enter(scope, Component.PERSON, null);
        case "geopriv" -> enter(scope, scope.component(), Place.GEOPRIV);
        case "location-info" -> enter(scope, scope.component(), Place.LOCATION_INFO);
        case "status" -> readContent(scope, place);
        case "usage-rules" -> readContent(scope, Place.USAGE_RULES);
        default -> {
          if (place != null && CivicReader.isAddressElement(key)) {
            looseCivic.add(Element.read(reader));
          } else {
            readPart(key, scope, place);
          }
        }
      }
    }
    if (!looseCivic.isEmpty()) {
      addCivic(new Element(Namespaces.CIVIC, "civicAddress", List.of(), looseCivic), scope);
    }
  }

  private void readPart(String key, DetailScope scope, @Nullable Place place)
      throws XMLStreamException, InvalidDocumentException {
    Detail detail = Detail.named(key);
    if (detail != null) {
      Element element = Element.read(reader);
      scope.add(detail, element);
      if (detail == Detail.DYNAMIC && !element.content().isEmpty() && outranks(scope, dynamic)) {
        dynamic = new Found<>(element, scope);
      }
    } else if (GmlReader.SHAPES.contains(key)) {
      addShape(Element.read(reader), scope);
    } else if (CivicReader.isAddress(key)) {
      addCivic(Element.read(reader), scope);
    } else if (GmlReader.WRAPPERS.contains(key)) {
      GmlReader.requireWgs84(Element.startOf(reader));
      readContent(scope, place);
    } else {
      readUnknown(scope, place);
    }
  }

  private void readUnknown(DetailScope scope, @Nullable Place place)
      throws XMLStreamException, InvalidDocumentException {
    String name = PidfElements.key("", reader.getLocalName());
    if (place == null
        ? name.equals("geopriv")
        : GmlReader.SHAPES.contains(name) || CivicReader.isAddress(name)) {
      lookalike = reader.getLocalName();
    }
    if (place == null) {
      SafeXml.skip(reader);
    } else {
      Element element = Element.read(reader);
      // Taken for an extension, a geometry that we do not know would silently clear the fix.
      if (Namespaces.isGeometry(element.namespace())) {
        throw PidfElements.invalid(element, "is not one of the shapes of RFC 5491");
      }
      scope.add(new Extension(place, element));
    }
  }

  private void addShape(Element element, DetailScope scope) throws InvalidDocumentException {
    Shape shape = GmlReader.read(element);
    Shape outline = shape instanceof Shape.Prism prism ? prism.base() : shape;
    if (outline instanceof Shape.Polygon polygon && polygon.vertices().size() > maxVertices) {
      throw PidfElements.invalid(element, "is over the limit of " + maxVertices + " vertices");
    }
    if (shape instanceof Shape.Polygon polygon && !polygon.holes().isEmpty()) {
      throw PidfElements.invalid(element, "cannot have interior rings in a location");
    }
    if (outranks(scope, geodetic)) {
      geodetic = new Found<>(shape, scope);
      Element confidence = PidfElements.child(element, "confidence");
      if (confidence != null) {
        scope.add(Detail.CONFIDENCE, confidence);
      }
    }
  }

  private void addCivic(Element element, DetailScope scope) throws InvalidDocumentException {
    CivicAddress read = CivicReader.read(element, scope.language());
    CivicAddress address =
        new CivicAddress(
            read.language(),
            read.elements(),
            read.extensions().stream().filter(Extensions::canWrite).toList());
    if (!address.isEmpty() && outranks(scope, civic)) {
      civic = new Found<>(address, scope);
    }
  }

  private static boolean outranks(DetailScope scope, @Nullable Found<?> earlier) {
    return earlier == null || scope.component().compareTo(earlier.scope().component()) < 0;
  }
}
