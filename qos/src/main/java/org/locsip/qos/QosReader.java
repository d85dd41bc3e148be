package org.locsip.qos;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode;
import org.locsip.qos.Qos.QosClass;
import org.w3c.dom.Element;

/**
 * Reads {@code application/location-qos+xml} (LOCSIP 11). All its parameters must hold, so of a
 * repeated one the strictest counts. Thread-safe.
 */
public record QosReader(SafeXml xml) {

  /** LOCSIP prints its examples in no namespace, so that is read too. */
  private static final String NAMESPACE = "urn:oma:xml:locsip:qos:1.0";

  private static final Set<String> PARAMETERS =
      Set.of("locationType", "maxUncertainty", "maxResponseTime", "maxAge", "requiredCivic");

  private static final Map<String, String> USUAL_PREFIXES =
      Map.of("ca", Namespaces.CIVIC, "cl", Namespaces.CIVIC, "cae", Namespaces.CIVIC_EXTENSIONS);
  private static final Set<String> CIVIC_NAMESPACES =
      Set.of("", NAMESPACE, Namespaces.CIVIC, Namespaces.OLD_CIVIC);
  private static final Pattern DECIMAL = Pattern.compile("\\+?(\\d++(\\.\\d*+)?|\\.\\d++)");
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.-]*+");

  /** Each fix is checked against every one of these, so their number is bounded. */
  private static final int MAX_CONDITIONS = 64;

  /** Reads a document, or names the first thing in it that we cannot honour. */
  public Qos read(byte[] document) throws InvalidDocumentException {
    XMLStreamReader reader = xml.open(document, USUAL_PREFIXES);
    String rootName = reader.getName().toString();
    Element root = Dom.read(reader);
    if (!name(root).equals("location-qos")) {
      throw new InvalidDocumentException("the root must be location-qos, not " + excerpt(rootName));
    }
    QosClass qosClass =
        root.hasAttribute("class") ? qosClass(root.getAttribute("class")) : QosClass.BEST_EFFORT;
    if (qosClass == QosClass.EMERGENCY) {
      // The other parameters have no influence (LOCSIP 5.1.5.6), not even by being wrong.
      return Qos.withoutParameters(qosClass);
    }
    refuseOthers(root, PARAMETERS, "class");
    return new Qos(
        qosClass,
        types(root),
        maxUncertainty(root),
        seconds(root, "maxAge"),
        seconds(root, "maxResponseTime"),
        requiredCivic(root));
  }

  private static QosClass qosClass(String name) throws InvalidDocumentException {
    return switch (name.strip().toLowerCase(Locale.ROOT)) {
      case "besteffort" -> QosClass.BEST_EFFORT;
      case "assured" -> QosClass.ASSURED;
      case "emergency" -> QosClass.EMERGENCY;
      default ->
          throw new InvalidDocumentException("class must be bestEffort, assured or emergency");
    };
  }

  private static Set<LocationType> types(Element root) throws InvalidDocumentException {
    Set<LocationType> types = EnumSet.noneOf(LocationType.class);
    for (String value : values(root, "locationType")) {
      switch (value.toLowerCase(Locale.ROOT)) {
        case "geodetic" -> types.add(LocationType.GEODETIC);
        case "civic" -> types.add(LocationType.CIVIC);
        case "all" -> types.addAll(EnumSet.allOf(LocationType.class));
        default ->
            throw new InvalidDocumentException("locationType must be geodetic, civic or all");
      }
    }
    return types;
  }

  private static List<MaxUncertainty> maxUncertainty(Element root) throws InvalidDocumentException {
    List<Element> elements = children(root, "maxUncertainty");
    limit("maxUncertainty", elements.size());
    List<MaxUncertainty> limits = new ArrayList<>();
    for (Element element : elements) {
      refuseOthers(element, Set.of("horizontal", "vertical"), "confidence");
      if (Dom.children(element).isEmpty()) {
        throw new InvalidDocumentException("maxUncertainty needs horizontal or vertical");
      }
      double percent =
          element.hasAttribute("confidence")
              ? decimal(element.getAttribute("confidence"))
              : Confidence.DEFAULT.percent();
      if (!(percent > 0 && percent < 100)) {
        throw new InvalidDocumentException(
            "the confidence of maxUncertainty must be above 0 and below 100");
      }
      limits.add(
          new MaxUncertainty(percent, metres(element, "horizontal"), metres(element, "vertical")));
    }
    return limits;
  }

  private static @Nullable Double metres(Element parent, String name)
      throws InvalidDocumentException {
    List<String> values = values(parent, name);
    double least = Double.POSITIVE_INFINITY;
    for (String value : values) {
      least = Math.min(least, decimal(value));
    }
    if (!(least > 0)) {
      throw new InvalidDocumentException(name + " must be a number of metres above 0");
    }
    return values.isEmpty() ? null : least;
  }

  private static @Nullable Duration seconds(Element parent, String name)
      throws InvalidDocumentException {
    List<String> values = values(parent, name);
    // 68 years is as good as for ever, and safe to add to any time.
    double least = Integer.MAX_VALUE;
    for (String value : values) {
      double seconds = decimal(value);
      if (seconds != Math.rint(seconds)) {
        throw new InvalidDocumentException(name + " must be a whole number of seconds, 0 or more");
      }
      least = Math.min(least, seconds);
    }
    return values.isEmpty() ? null : Duration.ofSeconds((long) least);
  }

  private static Set<CivicElement> requiredCivic(Element root) throws InvalidDocumentException {
    Set<CivicElement> required = new HashSet<>();
    for (Element element : children(root, "requiredCivic")) {
      String names = XmlNode.Element.of(element).text();
      if (names.isEmpty()) {
        throw new InvalidDocumentException("requiredCivic must list the names of elements");
      }
      for (String name : names.split("\\s+", -1)) {
        required.add(civicElement(name, element));
        limit("requiredCivic", required.size());
      }
    }
    return required;
  }

  /** An address is flat, so a path of several steps could never be met. */
  private static CivicElement civicElement(String qualified, Element scope)
      throws InvalidDocumentException {
    int colon = qualified.indexOf(':');
    String bound = scope.lookupNamespaceURI(colon < 0 ? null : qualified.substring(0, colon));
    if (bound == null && colon >= 0) {
      throw new InvalidDocumentException(
          "requiredCivic names " + excerpt(qualified) + ", whose prefix is not bound");
    }
    String namespace = bound == null ? "" : bound.strip();
    String name = qualified.substring(colon + 1);
    boolean standard = CIVIC_NAMESPACES.contains(namespace);
    if (standard ? !CivicAddress.ELEMENT_NAMES.contains(name) : !NAME.matcher(name).matches()) {
      throw new InvalidDocumentException(
          "requiredCivic names " + excerpt(name) + ", which is not an element of an address");
    }
    return new CivicElement(standard ? Namespaces.CIVIC : namespace, name);
  }

  private static List<String> values(Element parent, String name) throws InvalidDocumentException {
    List<String> values = new ArrayList<>();
    for (Element element : children(parent, name)) {
      refuseOtherAttributes(element, "");
      values.add(XmlNode.Element.of(element).text());
    }
    return values;
  }

  private static List<Element> children(Element parent, String name) {
    return Dom.children(parent).stream().filter(child -> name(child).equals(name)).toList();
  }

  /** Empty for an element of another namespace. */
  private static String name(Element element) {
    String namespace = element.getNamespaceURI();
    return namespace == null || namespace.equals(NAMESPACE) ? element.getLocalName() : "";
  }

  /** NaN for anything but a decimal that is not negative. */
  private static double decimal(String text) {
    String number = text.strip();
    return DECIMAL.matcher(number).matches() ? Double.parseDouble(number) : Double.NaN;
  }

  private static void limit(String name, int count) throws InvalidDocumentException {
    if (count > MAX_CONDITIONS) {
      throw new InvalidDocumentException(name + " is over the limit of " + MAX_CONDITIONS);
    }
  }

  private static void refuseOthers(Element parent, Set<String> children, String attribute)
      throws InvalidDocumentException {
    for (Element child : Dom.children(parent)) {
      if (!children.contains(name(child))) {
        throw new InvalidDocumentException(
            excerpt(child.getNodeName()) + " is not supported in " + name(parent));
      }
    }
    refuseOtherAttributes(parent, attribute);
  }

  /** Attributes in a namespace, such as a schema location, are ignored. */
  private static void refuseOtherAttributes(Element element, String known)
      throws InvalidDocumentException {
    for (XmlNode.Attribute found : XmlNode.Element.of(element).attributes()) {
      if (found.namespace().isEmpty() && !found.name().equals(known)) {
        throw new InvalidDocumentException(
            "the attribute %s is not supported on %s"
                .formatted(excerpt(found.name()), name(element)));
      }
    }
  }
}
