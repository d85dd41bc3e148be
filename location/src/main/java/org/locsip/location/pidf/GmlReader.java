package org.locsip.location.pidf;

import static org.locsip.location.pidf.PidfElements.child;
import static org.locsip.location.pidf.PidfElements.filledChild;
import static org.locsip.location.pidf.PidfElements.invalid;
import static org.locsip.location.pidf.PidfElements.key;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Reads the shapes of RFC 5491 5.2, alone or as the only content of wrappers such as {@code
 * gml:extentOf}. The number of vertices is the caller's to limit.
 */
public final class GmlReader {

  static final Set<String> SHAPES =
      Set.of("point", "circle", "ellipse", "arcband", "polygon", "sphere", "ellipsoid", "prism");
  static final Set<String> WRAPPERS =
      Set.of("location", "position", "extentof", "centerof", "pointproperty", "surfaceproperty");

  private GmlReader() {}

  /** Reads the element that the reader stands on, and leaves the reader on its end tag. */
  public static Shape read(XMLStreamReader atShapeElement) throws InvalidDocumentException {
    try {
      return read(Element.read(atShapeElement));
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    }
  }

  public static Shape read(org.w3c.dom.Element element) throws InvalidDocumentException {
    return read(Element.of(element));
  }

  /** The shape's own element, inside any wrappers. */
  public static org.w3c.dom.Element unwrapped(org.w3c.dom.Element element) {
    List<org.w3c.dom.Element> children = Dom.children(element);
    return SHAPES.contains(key("", element.getLocalName())) || children.isEmpty()
        ? element
        : unwrapped(children.get(0));
  }

  public static Shape read(Element element) throws InvalidDocumentException {
    int dimensions = dimensions(element, 2);
    try {
      return switch (key(element)) {
        case "point", "circle", "sphere" -> round(element);
        case "ellipse", "ellipsoid" -> oval(element);
        case "arcband" -> arcBand(element);
        case "polygon" -> polygon(element, dimensions);
        case "prism" -> prism(element);
        default -> read(unwrap(element));
      };
    } catch (IllegalArgumentException e) {
      throw invalid(element, "is impossible: " + e.getMessage());
    }
  }

  private static Element unwrap(Element wrapper) throws InvalidDocumentException {
    List<Element> children = wrapper.children();
    if (children.isEmpty()
        || SHAPES.contains(key("", wrapper.name()))
        || (Namespaces.isGeometry(wrapper.namespace()) && !WRAPPERS.contains(key(wrapper)))) {
      throw invalid(wrapper, "is not one of the shapes of RFC 5491");
    }
    if (children.size() > 1) {
      throw invalid(wrapper, "must hold exactly one shape");
    }
    return children.get(0);
  }

  /** Senders misname these, so the content decides between point, circle and sphere. */
  private static Shape round(Element shape) throws InvalidDocumentException {
    Position centre = centre(shape);
    Element radius = filledChild(shape, "radius");
    if (radius == null) {
      return new Shape.Point(centre);
    }
    return centre.hasAltitude() && key(shape).equals("sphere")
        ? new Shape.Sphere(centre, Measures.metres(radius))
        : new Shape.Circle(flat(centre), Measures.metres(radius));
  }

  private static Shape oval(Element shape) throws InvalidDocumentException {
    Position centre = centre(shape);
    Element vertical = filledChild(shape, "verticalAxis");
    double major = length(shape, "semiMajorAxis");
    double minor = length(shape, "semiMinorAxis");
    boolean needless = major == minor && filledChild(shape, "orientation") == null;
    double orientation = needless ? 0 : angle(shape, "orientation");
    if (minor > major) {
      double longer = minor;
      minor = major;
      major = longer;
      orientation = (orientation + 90) % 180;
    }
    return centre.hasAltitude() && vertical != null
        ? new Shape.Ellipsoid(centre, major, minor, Measures.metres(vertical), orientation)
        : new Shape.Ellipse(flat(centre), major, minor, orientation);
  }

  private static Shape arcBand(Element shape) throws InvalidDocumentException {
    double opening = angle(shape, "openingAngle");
    return new Shape.ArcBand(
        flat(centre(shape)),
        length(shape, "innerRadius"),
        length(shape, "outerRadius"),
        angle(shape, "startAngle"),
        // A full turn in rounded radians comes out a little over.
        opening > 360 && opening < 360.5 ? 360 : opening);
  }

  /** Altitudes are kept only where the ring is level, as RFC 5491 5.1 demands. */
  private static Shape.Polygon polygon(Element shape, int dimensions)
      throws InvalidDocumentException {
    List<Element> interiors = new ArrayList<>();
    List<Position> vertices = vertices(shape, dimensions, interiors);
    DoubleSummaryStatistics altitudes = altitudes(vertices);
    double altitude = altitudes.getMin() == altitudes.getMax() ? altitudes.getMin() : Double.NaN;
    List<List<Position>> holes = new ArrayList<>();
    for (Element interior : interiors) {
      holes.add(ring(withoutHoles(interior, dimensions(interior, dimensions)), altitude));
    }
    return new Shape.Polygon(ring(vertices, altitude), holes);
  }

  /** A sloping base is levelled, and the prism grows so as to hold all that it held. */
  private static Shape prism(Element shape) throws InvalidDocumentException {
    List<Position> vertices = withoutHoles(shape, 3);
    DoubleSummaryStatistics altitudes = altitudes(vertices);
    double slope = altitudes.getMax() - altitudes.getMin();
    return new Shape.Prism(
        new Shape.Polygon(ring(vertices, altitudes.getMin())), length(shape, "height") + slope);
  }

  private static DoubleSummaryStatistics altitudes(List<Position> vertices) {
    return vertices.stream().mapToDouble(Position::altitude).summaryStatistics();
  }

  private static List<Position> ring(List<Position> vertices, double altitude) {
    List<Position> ring = new ArrayList<>(vertices.size());
    for (Position vertex : vertices) {
      Position next = new Position(vertex.latitude(), vertex.longitude(), altitude);
      if (ring.isEmpty() || !next.equals(ring.get(ring.size() - 1))) {
        ring.add(next);
      }
    }
    if (ring.size() > 1 && ring.get(0).equals(ring.get(ring.size() - 1))) {
      ring.remove(ring.size() - 1);
    }
    if (ring.stream().distinct().limit(3).count() < 3) {
      throw new IllegalArgumentException("a ring needs three different vertices");
    }
    return ring;
  }

  private static List<Position> withoutHoles(Element parent, int dimensions)
      throws InvalidDocumentException {
    List<Element> interiors = new ArrayList<>();
    List<Position> vertices = vertices(parent, dimensions, interiors);
    if (!interiors.isEmpty()) {
      throw invalid(parent, "cannot have interior rings");
    }
    return vertices;
  }

  /**
   * The positions below an element, however many of the usual levels its writer left out.
   *
   * @param interiors receives the elements of the holes, which are not read here
   */
  private static List<Position> vertices(Element parent, int inherited, List<Element> interiors)
      throws InvalidDocumentException {
    List<Position> vertices = new ArrayList<>();
    boolean hasRing = false;
    for (Element child : parent.children()) {
      int dimensions = dimensions(child, inherited);
      switch (key(child)) {
        case "pos" -> vertices.add(CoordinatesReader.position(child));
        case "pointproperty", "point" -> vertices.add(centre(child));
        case "poslist", "coordinates" -> vertices.addAll(CoordinatesReader.ring(child, dimensions));
        case "base", "polygon", "exterior", "outerboundaryis", "linearring" -> {
          if (hasRing) {
            throw invalid(parent, "must hold exactly one ring");
          }
          hasRing = true;
          vertices.addAll(vertices(child, dimensions, interiors));
        }
        case "interior", "innerboundaryis" -> interiors.add(child);
        default -> {}
      }
    }
    return vertices;
  }

  private static Position centre(Element shape) throws InvalidDocumentException {
    for (Element child : shape.children()) {
      switch (key(child)) {
        case "pos", "coordinates", "poslist" -> {
          requireWgs84(child);
          return CoordinatesReader.position(child);
        }
        case "pointproperty", "point" -> {
          requireWgs84(child);
          return centre(child);
        }
        default -> {}
      }
    }
    throw invalid(shape, "has no pos");
  }

  /** The number of dimensions that an element claims, or else the inherited one. */
  private static int dimensions(Element element, int inherited) throws InvalidDocumentException {
    String system = requireWgs84(element);
    String stated = element.attribute("srsDimension");
    if ("2".equals(stated) || "3".equals(stated)) {
      return Integer.parseInt(stated);
    }
    return system.isEmpty() ? inherited : system.equals("4979") ? 3 : 2;
  }

  /** Returns the code of the element's reference system, or the empty string if it names none. */
  static String requireWgs84(Element element) throws InvalidDocumentException {
    String name = element.attribute("srsName");
    if (name == null) {
      return "";
    }
    String code = Units.epsgCode(name);
    return switch (code) {
      case "4326", "4979", "wgs84", "wgs 84", "wgs-84" -> code;
      default -> throw invalid(element, "has srsName " + excerpt(name) + ", not EPSG 4326 or 4979");
    };
  }

  private static double length(Element shape, String name) throws InvalidDocumentException {
    return Measures.metres(required(shape, name));
  }

  private static double angle(Element shape, String name) throws InvalidDocumentException {
    return Measures.degrees(required(shape, name));
  }

  private static Element required(Element shape, String name) throws InvalidDocumentException {
    Element element = child(shape, name);
    if (element == null) {
      throw invalid(shape, "has no " + name);
    }
    return element;
  }

  private static Position flat(Position position) {
    return new Position(position.latitude(), position.longitude());
  }
}
