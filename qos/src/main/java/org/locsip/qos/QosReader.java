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
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.util.StreamReaderDelegate;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.OpenElement;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlBinding;
import org.locsip.qos.Qos.QosClass;

/**
 * Reads {@code application/location-qos+xml} (LOCSIP 11). All its parameters must hold, so of a
 * repeated one the strictest counts. Thread-safe.
 */
public final class QosReader {

  private static final XmlBinding<QosXml> BINDING = new XmlBinding<>(QosXml.class, QosXml::isOpen);
  private static final Map<String, String> USUAL_PREFIXES =
      Map.of("ca", Namespaces.CIVIC, "cl", Namespaces.CIVIC, "cae", Namespaces.CIVIC_EXTENSIONS);
  private static final Set<String> CIVIC_NAMESPACES =
      Set.of("", QosXml.NAMESPACE, Namespaces.CIVIC, Namespaces.OLD_CIVIC);
  private static final Pattern DECIMAL = Pattern.compile("\\+?(\\d++(\\.\\d*+)?|\\.\\d++)");
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.-]*+");

  /** Each fix is checked against every one of these, so their number is bounded. */
  private static final int MAX_CONDITIONS = 64;

  private final SafeXml xml;

  public QosReader(SafeXml xml) {
    this.xml = xml;
  }

  /** Reads a document, or names the first thing in it that we cannot honour. */
  public Qos read(byte[] document) throws InvalidDocumentException {
    XMLStreamReader reader = withoutQosNamespace(xml.open(document, USUAL_PREFIXES));
    if (!reader.getLocalName().equals("location-qos") || !reader.getNamespaceURI().isEmpty()) {
      throw new InvalidDocumentException(
          "the root must be location-qos, not " + excerpt(reader.getName().toString()));
    }
    QosXml root = BINDING.read(reader);
    QosClass qosClass = qosClass(root.qosClass);
    if (qosClass == QosClass.EMERGENCY) {
      // The other parameters have no influence (LOCSIP 5.1.5.6), not even by being wrong.
      return Qos.withoutParameters(qosClass);
    }
    refuseOthers("location-qos", root.otherElements, root.otherAttributes);
    return new Qos(
        qosClass,
        types(root.locationType),
        maxUncertainty(root.maxUncertainty),
        seconds("maxAge", root.maxAge),
        seconds("maxResponseTime", root.maxResponseTime),
        requiredCivic(root.requiredCivic));
  }

  /** LOCSIP prints its examples in no namespace, so one binding serves both spellings. */
  private static XMLStreamReader withoutQosNamespace(XMLStreamReader reader) {
    return new StreamReaderDelegate(reader) {
      @Override
      public String getNamespaceURI() {
        String namespace = super.getNamespaceURI();
        return namespace == null || namespace.equals(QosXml.NAMESPACE) ? "" : namespace;
      }
    };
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

  private static Set<LocationType> types(List<QosXml.Value> values)
      throws InvalidDocumentException {
    Set<LocationType> types = EnumSet.noneOf(LocationType.class);
    for (QosXml.Value value : values) {
      switch (text("locationType", value).toLowerCase(Locale.ROOT)) {
        case "geodetic" -> types.add(LocationType.GEODETIC);
        case "civic" -> types.add(LocationType.CIVIC);
        case "all" -> types.addAll(EnumSet.allOf(LocationType.class));
        default ->
            throw new InvalidDocumentException("locationType must be geodetic, civic or all");
      }
    }
    return types;
  }

  private static List<MaxUncertainty> maxUncertainty(List<QosXml.Uncertainty> elements)
      throws InvalidDocumentException {
    limit("maxUncertainty", elements.size());
    List<MaxUncertainty> limits = new ArrayList<>();
    for (QosXml.Uncertainty element : elements) {
      refuseOthers("maxUncertainty", element.otherElements, element.otherAttributes);
      if (element.horizontal.isEmpty() && element.vertical.isEmpty()) {
        throw new InvalidDocumentException("maxUncertainty needs horizontal or vertical");
      }
      double percent =
          element.confidence == null ? Confidence.DEFAULT.percent() : decimal(element.confidence);
      if (!(percent > 0 && percent < 100)) {
        throw new InvalidDocumentException(
            "the confidence of maxUncertainty must be above 0 and below 100");
      }
      limits.add(
          new MaxUncertainty(
              percent,
              metres("horizontal", element.horizontal),
              metres("vertical", element.vertical)));
    }
    return limits;
  }

  private static @Nullable Double metres(String name, List<QosXml.Value> values)
      throws InvalidDocumentException {
    double least = Double.POSITIVE_INFINITY;
    for (QosXml.Value value : values) {
      least = Math.min(least, decimal(text(name, value)));
    }
    if (!(least > 0)) {
      throw new InvalidDocumentException(name + " must be a number of metres above 0");
    }
    return values.isEmpty() ? null : least;
  }

  private static @Nullable Duration seconds(String name, List<QosXml.Value> values)
      throws InvalidDocumentException {
    // 68 years is as good as for ever, and safe to add to any time.
    double least = Integer.MAX_VALUE;
    for (QosXml.Value value : values) {
      double seconds = decimal(text(name, value));
      if (seconds != Math.rint(seconds)) {
        throw new InvalidDocumentException(name + " must be a whole number of seconds, 0 or more");
      }
      least = Math.min(least, seconds);
    }
    return values.isEmpty() ? null : Duration.ofSeconds((long) least);
  }

  private static Set<CivicElement> requiredCivic(List<QosXml.Names> elements)
      throws InvalidDocumentException {
    Set<CivicElement> required = new HashSet<>();
    for (QosXml.Names element : elements) {
      if (element.names.isEmpty()) {
        throw new InvalidDocumentException("requiredCivic must list the names of elements");
      }
      for (QName name : element.names) {
        required.add(civicElement(name));
        limit("requiredCivic", required.size());
      }
    }
    return required;
  }

  /** An address is flat, so a path of several steps could never be met. */
  private static CivicElement civicElement(QName qualified) throws InvalidDocumentException {
    String namespace = qualified.getNamespaceURI().strip();
    String name = qualified.getLocalPart();
    boolean standard = CIVIC_NAMESPACES.contains(namespace);
    if (standard ? !CivicAddress.ELEMENT_NAMES.contains(name) : !NAME.matcher(name).matches()) {
      throw new InvalidDocumentException(
          "requiredCivic names " + excerpt(name) + ", which is not an element of an address");
    }
    return new CivicElement(standard ? Namespaces.CIVIC : namespace, name);
  }

  private static String text(String name, QosXml.Value value) throws InvalidDocumentException {
    refuseOthers(name, List.of(), value.otherAttributes);
    return value.text.strip();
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

  /** Attributes in a namespace, such as a schema location, are ignored. */
  private static void refuseOthers(
      String parent, List<OpenElement> elements, Map<QName, String> attributes)
      throws InvalidDocumentException {
    if (!elements.isEmpty()) {
      throw new InvalidDocumentException(
          excerpt(elements.get(0).element().getNodeName()) + " is not supported in " + parent);
    }
    for (QName attribute : attributes.keySet()) {
      if (attribute.getNamespaceURI().isEmpty()) {
        throw new InvalidDocumentException(
            "the attribute "
                + excerpt(attribute.getLocalPart())
                + " is not supported on "
                + parent);
      }
    }
  }
}
