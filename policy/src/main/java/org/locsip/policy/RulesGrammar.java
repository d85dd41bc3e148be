package org.locsip.policy;

import static javax.xml.stream.XMLStreamConstants.CDATA;
import static javax.xml.stream.XMLStreamConstants.CHARACTERS;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.PROCESSING_INSTRUCTION;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;
import static org.locsip.location.xml.InvalidDocumentException.excerpt;
import static org.locsip.policy.RuleNamespaces.COMMON;
import static org.locsip.policy.RuleNamespaces.GEO;
import static org.locsip.policy.RuleNamespaces.LOCSIP;
import static org.locsip.policy.RuleNamespaces.OMA;
import static org.locsip.policy.RuleNamespaces.PRESENCE;
import static org.locsip.policy.RuleNamespaces.PROFILES;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Reads a document's elements, and checks their structure. Nothing unknown may be skipped: without
 * its {@code <condition>} or {@code domian="example.com"}, a rule would admit everybody.
 */
final class RulesGrammar {
  /** Stands for any extension, whose content plays no part. */
  private static final Element EXTENSION = new Element("", "extension", List.of(), List.of());

  /** Each may be tested for every watcher on every fix. */
  static final int MAX_LOCATION_PARTS = 2_000;

  private enum Holds {
    /** Only the elements that name it as their parent. */
    CHILDREN,
    /** Those, and the elements of other namespaces. */
    EXTENSIONS,
    TEXT,
    /** A shape or an address, which has a reader of its own. */
    PLACE
  }

  /** An element and its attributes, of which those that end in "!" are required. */
  private record Type(
      String namespace, String name, String parent, Holds holds, List<String> attributes) {}

  private static final Type RULESET = type(COMMON, "ruleset", "", Holds.CHILDREN);
  private static final Map<QName, Type> TYPES =
      Stream.of(
              type(COMMON, "rule", "ruleset", Holds.CHILDREN, "id!"),
              type(COMMON, "conditions", "rule", Holds.EXTENSIONS),
              type(COMMON, "identity", "conditions", Holds.EXTENSIONS),
              type(COMMON, "one", "identity", Holds.EXTENSIONS, "id!"),
              type(COMMON, "many", "identity", Holds.EXTENSIONS, "domain"),
              type(COMMON, "except", "many", Holds.CHILDREN, "id", "domain"),
              type(COMMON, "sphere", "conditions", Holds.CHILDREN, "value!"),
              type(COMMON, "validity", "conditions", Holds.CHILDREN),
              type(COMMON, "from", "validity", Holds.TEXT),
              type(COMMON, "until", "validity", Holds.TEXT),
              type(LOCSIP, "schedule", "conditions", Holds.CHILDREN, "zone!"),
              type(LOCSIP, "period", "schedule", Holds.CHILDREN, "days!", "from!", "until!"),
              type(OMA, "external-list", "conditions", Holds.CHILDREN),
              type(OMA, "entry", "external-list", Holds.CHILDREN, "anc!"),
              type(OMA, "other-identity", "conditions", Holds.CHILDREN),
              type(OMA, "anonymous-request", "conditions", Holds.CHILDREN),
              type(GEO, "location-condition", "conditions", Holds.EXTENSIONS),
              type(
                  GEO,
                  "location",
                  "location-condition",
                  Holds.PLACE,
                  "profile",
                  "label",
                  "xml:lang"),
              type(COMMON, "actions", "rule", Holds.EXTENSIONS),
              type(PRESENCE, "sub-handling", "actions", Holds.TEXT),
              type(LOCSIP, "override", "actions", Holds.CHILDREN),
              type(LOCSIP, "pause", "actions", Holds.CHILDREN),
              type(COMMON, "transformations", "rule", Holds.EXTENSIONS),
              type(GEO, "set-retransmission-allowed", "transformations", Holds.TEXT),
              type(GEO, "set-retention-expiry", "transformations", Holds.TEXT),
              type(GEO, "set-note-well", "transformations", Holds.TEXT, "xml:lang"),
              type(GEO, "keep-rule-reference", "transformations", Holds.TEXT),
              type(GEO, "provide-location", "transformations", Holds.EXTENSIONS, "profile"),
              type(PROFILES, "provide-civic", "provide-location", Holds.TEXT),
              type(PROFILES, "provide-geo", "provide-location", Holds.CHILDREN, "radius"))
          .collect(Collectors.toMap(type -> new QName(type.namespace, type.name), type -> type));

  private final XMLStreamReader reader;
  private int locationParts;
  private boolean blocksOnly;
  private @Nullable InvalidDocumentException violation;

  /** Takes a reader that stands on the root, which must be a {@code ruleset}. */
  RulesGrammar(XMLStreamReader reader) throws InvalidDocumentException {
    this.reader = reader;
    if (!reader.getName().equals(new QName(COMMON, RULESET.name))) {
      throw new InvalidDocumentException("the root element must be ruleset in " + COMMON);
    }
  }

  /** Reads to the end before it throws a violation, so that malformed XML is reported first. */
  Element read() throws InvalidDocumentException {
    try {
      Element ruleset = element(RULESET);
      SafeXml.finish(reader);
      if (violation != null) {
        throw violation;
      }
      return ruleset;
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    }
  }

  static boolean hasExtensions(Element element) {
    return element.content().contains(EXTENSION);
  }

  /** Whether what has been read had the {@link Rules#BLOCKS_ONLY} instruction. */
  boolean isMarkedBlocksOnly() {
    return blocksOnly;
  }

  /** Reads to the end tag of the element that the reader stands on. */
  private Element element(Type type) throws XMLStreamException {
    List<XmlNode.Attribute> attributes = Element.startOf(reader).attributes();
    List<XmlNode> content = new ArrayList<>();
    for (int event = reader.next(); event != END_ELEMENT; event = reader.next()) {
      if (event == START_ELEMENT) {
        content.add(child(type));
      } else if (event == PROCESSING_INSTRUCTION) {
        blocksOnly |= Rules.BLOCKS_ONLY.equals(reader.getPITarget());
      } else if (event == CHARACTERS || event == CDATA) {
        if (type.holds == Holds.TEXT) {
          content.add(new XmlNode.Text(reader.getText()));
        } else if (!reader.getText().isBlank()) {
          violate(type.name + " must not hold text");
        }
      }
    }
    return new Element(type.namespace, type.name, attributes, content);
  }

  private Element child(Type parent) throws XMLStreamException {
    if (parent.holds == Holds.PLACE) {
      if (++locationParts == MAX_LOCATION_PARTS + 1) {
        violate(
            new ConstraintException(
                "location conditions have over "
                    + MAX_LOCATION_PARTS
                    + " shapes and address parts"));
      }
      return Element.read(reader);
    }
    QName name = reader.getName();
    Type type = TYPES.get(name);
    if (type != null && type.parent.equals(parent.name)) {
      checkAttributes(type);
      return element(type);
    }
    String namespace = name.getNamespaceURI();
    boolean foreign = type == null && !namespace.isEmpty() && !namespace.equals(parent.namespace);
    if (!foreign || parent.holds != Holds.EXTENSIONS) {
      violate(
          excerpt(name.getLocalPart())
              + (namespace.isEmpty() ? " without a namespace" : " of " + excerpt(namespace))
              + " is not allowed in "
              + parent.name);
    }
    SafeXml.skip(reader);
    return EXTENSION;
  }

  private void checkAttributes(Type type) {
    for (int i = 0; i < reader.getAttributeCount(); i++) {
      QName attribute = reader.getAttributeName(i);
      String name = Dom.qualifiedName(attribute);
      boolean hint =
          attribute.equals(
              new QName(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI, "schemaLocation"));
      if (!hint && !type.attributes.contains(name) && !type.attributes.contains(name + "!")) {
        violate(type.name + " has no attribute " + excerpt(name));
      }
    }
    for (String attribute : type.attributes) {
      String name = attribute.replace("!", "");
      if (attribute.endsWith("!") && reader.getAttributeValue("", name) == null) {
        violate(type.name + " needs the attribute " + name);
      }
    }
  }

  private void violate(String cause) {
    if (violation == null) {
      violate(
          new InvalidDocumentException(
              cause + " (line " + reader.getLocation().getLineNumber() + ")"));
    }
  }

  private void violate(InvalidDocumentException found) {
    violation = violation == null ? found : violation;
  }

  private static Type type(
      String namespace, String name, String parent, Holds holds, String... attributes) {
    return new Type(namespace, name, parent, holds, List.of(attributes));
  }

  static boolean defines(QName element) {
    return TYPES.containsKey(element);
  }
}
