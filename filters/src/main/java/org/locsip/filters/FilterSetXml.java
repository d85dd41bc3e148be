package org.locsip.filters;

import jakarta.xml.bind.annotation.XmlAttribute;
import jakarta.xml.bind.annotation.XmlElement;
import jakarta.xml.bind.annotation.XmlElements;
import java.util.ArrayList;
import java.util.List;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.OpenElement;

/**
 * The root of a filter document, as JAXB fills it. RFC 4661 has filters in it, and LOCSIP has its
 * events there directly. Conditions stay DOM elements, since each dialect has its own namespace for
 * them.
 */
final class FilterSetXml {

  static final String NAMESPACE = "urn:ietf:params:xml:ns:simple-filter";

  @XmlAttribute(name = "package")
  @Nullable String eventPackage;

  @XmlElement(name = "ns-bindings", namespace = NAMESPACE)
  final List<Bindings> bindings = new ArrayList<>();

  @XmlElement(name = "filter", namespace = NAMESPACE)
  final List<FilterXml> filters = new ArrayList<>();

  @XmlElement(name = OpenElement.NAME, namespace = OpenElement.NAMESPACE)
  final List<OpenElement> others = new ArrayList<>();

  static boolean isOpen(String parent, QName child) {
    String name = child.getNamespaceURI().equals(NAMESPACE) ? child.getLocalPart() : "";
    return switch (parent) {
      case "ns-bindings" -> !name.equals("ns-binding");
      case "filter" -> !name.equals("what") && !name.equals("trigger");
      case "what", "trigger" -> true;
      default -> !name.equals("filter") && !name.equals("ns-bindings");
    };
  }

  static final class Bindings {
    @XmlElement(name = "ns-binding", namespace = NAMESPACE)
    final List<Binding> all = new ArrayList<>();
  }

  static final class Binding {
    @XmlAttribute String prefix = "";
    @XmlAttribute String urn = "";
  }

  static final class FilterXml {
    @XmlAttribute String id = "";
    @XmlAttribute @Nullable String uri;
    @XmlAttribute @Nullable String domain;
    @XmlAttribute @Nullable String remove;
    @XmlAttribute @Nullable String enabled;

    /** In document order: a {@link What}, a {@link Trigger}, or an element of draft 06. */
    @XmlElements({
      @XmlElement(name = "what", namespace = NAMESPACE, type = What.class),
      @XmlElement(name = "trigger", namespace = NAMESPACE, type = Trigger.class),
      @XmlElement(
          name = OpenElement.NAME,
          namespace = OpenElement.NAMESPACE,
          type = OpenElement.class)
    })
    final List<Object> parts = new ArrayList<>();
  }

  static final class What {
    @XmlElement(name = OpenElement.NAME, namespace = OpenElement.NAMESPACE)
    final List<OpenElement> items = new ArrayList<>();
  }

  static final class Trigger {
    @XmlElement(name = OpenElement.NAME, namespace = OpenElement.NAMESPACE)
    final List<OpenElement> conditions = new ArrayList<>();
  }
}
