package org.locsip.qos;

import jakarta.xml.bind.annotation.XmlAnyAttribute;
import jakarta.xml.bind.annotation.XmlAttribute;
import jakarta.xml.bind.annotation.XmlElement;
import jakarta.xml.bind.annotation.XmlValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.OpenElement;

/**
 * The {@code location-qos} document of LOCSIP 11 as it is written, without its namespace. What it
 * does not define is collected too, so that it can be refused by name.
 */
final class QosXml {
  static final String NAMESPACE = "urn:oma:xml:locsip:qos:1.0";

  private static final Set<String> PARAMETERS =
      Set.of("locationType", "maxUncertainty", "maxResponseTime", "maxAge", "requiredCivic");
  private static final Set<String> LENGTHS = Set.of("horizontal", "vertical");

  @XmlAttribute(name = "class")
  String qosClass = "bestEffort";

  @XmlElement final List<Value> locationType = new ArrayList<>();
  @XmlElement final List<Uncertainty> maxUncertainty = new ArrayList<>();
  @XmlElement final List<Value> maxResponseTime = new ArrayList<>();
  @XmlElement final List<Value> maxAge = new ArrayList<>();
  @XmlElement final List<Names> requiredCivic = new ArrayList<>();

  @XmlElement(name = OpenElement.NAME, namespace = OpenElement.NAMESPACE)
  final List<OpenElement> otherElements = new ArrayList<>();

  @XmlAnyAttribute final Map<QName, String> otherAttributes = new HashMap<>();

  static boolean isOpen(String parent, QName child) {
    Set<String> known = parent.equals("maxUncertainty") ? LENGTHS : PARAMETERS;
    String namespace = child.getNamespaceURI();
    return !known.contains(child.getLocalPart())
        || !(namespace.isEmpty() || namespace.equals(NAMESPACE));
  }

  static final class Uncertainty {
    @XmlAttribute @Nullable String confidence;
    @XmlElement final List<Value> horizontal = new ArrayList<>();
    @XmlElement final List<Value> vertical = new ArrayList<>();

    @XmlElement(name = OpenElement.NAME, namespace = OpenElement.NAMESPACE)
    final List<OpenElement> otherElements = new ArrayList<>();

    @XmlAnyAttribute final Map<QName, String> otherAttributes = new HashMap<>();
  }

  static final class Value {
    @XmlValue String text = "";
    @XmlAnyAttribute final Map<QName, String> otherAttributes = new HashMap<>();
  }

  static final class Names {
    @XmlValue final List<QName> names = new ArrayList<>();
  }
}
