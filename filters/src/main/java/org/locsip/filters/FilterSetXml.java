package org.locsip.filters;

import jakarta.xml.bind.annotation.XmlAnyElement;
import jakarta.xml.bind.annotation.XmlAttribute;
import jakarta.xml.bind.annotation.XmlElement;
import jakarta.xml.bind.annotation.XmlElementRef;
import jakarta.xml.bind.annotation.XmlElementRefs;
import jakarta.xml.bind.annotation.XmlRootElement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * The root of a filter document, as JAXB fills it. RFC 4661 has filters in it, and LOCSIP has its
 * events there directly. Conditions stay open, since each dialect has its own namespace for them.
 */
final class FilterSetXml {

  static final String NAMESPACE = "urn:ietf:params:xml:ns:simple-filter";

  @XmlAttribute(name = "package")
  @Nullable String eventPackage;

  @XmlElement(name = "ns-bindings", namespace = NAMESPACE)
  final List<Bindings> bindings = new ArrayList<>();

  @XmlElement(name = "filter", namespace = NAMESPACE)
  final List<FilterXml> filters = new ArrayList<>();

  @XmlAnyElement final List<Element> others = new ArrayList<>();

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
    @XmlElementRefs({@XmlElementRef(type = What.class), @XmlElementRef(type = Trigger.class)})
    @XmlAnyElement
    final List<Object> parts = new ArrayList<>();
  }

  @XmlRootElement(name = "what", namespace = NAMESPACE)
  static final class What {
    @XmlAnyElement final List<Element> items = new ArrayList<>();
  }

  @XmlRootElement(name = "trigger", namespace = NAMESPACE)
  static final class Trigger {
    @XmlAnyElement final List<Element> conditions = new ArrayList<>();
  }
}
