package org.locsip.policy;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;
import static org.locsip.policy.RuleNamespaces.COMMON;
import static org.locsip.policy.RuleNamespaces.GEO;
import static org.locsip.policy.RuleNamespaces.LOCSIP;
import static org.locsip.policy.RuleNamespaces.OMA;
import static org.locsip.policy.RuleNamespaces.PRESENCE;
import static org.locsip.policy.RuleNamespaces.PROFILES;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.util.StreamReaderDelegate;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * Checks a document's structure while it is being bound. Binding alone skips what it does not know,
 * and a skipped {@code <condition>} or {@code domian="example.com"} would leave a rule that admits
 * everybody. Extensions are passed on as empty elements of one name, so that they can be counted.
 */
final class RulesGrammar extends StreamReaderDelegate {

  /** Each is copied into a DOM when read, and may be tested for every watcher on every fix. */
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
              type(COMMON, "transformations", "rule", Holds.EXTENSIONS),
              type(GEO, "set-retransmission-allowed", "transformations", Holds.TEXT),
              type(GEO, "set-retention-expiry", "transformations", Holds.TEXT),
              type(GEO, "set-note-well", "transformations", Holds.TEXT, "xml:lang"),
              type(GEO, "keep-rule-reference", "transformations", Holds.TEXT),
              type(GEO, "provide-location", "transformations", Holds.EXTENSIONS, "profile"),
              type(PROFILES, "provide-civic", "provide-location", Holds.TEXT),
              type(PROFILES, "provide-geo", "provide-location", Holds.CHILDREN, "radius"))
          .collect(Collectors.toMap(type -> new QName(type.namespace, type.name), type -> type));

  private final Deque<Type> open = new ArrayDeque<>(List.of(RULESET));
  private int depthInPlace;
  private int locationParts;
  private boolean onExtension;
  private boolean blocksOnly;
  private @Nullable InvalidDocumentException violation;

  /** Takes a reader that stands on the root, which must be a {@code ruleset}. */
  RulesGrammar(XMLStreamReader reader) throws InvalidDocumentException {
    super(reader);
    if (!reader.getName().equals(new QName(COMMON, RULESET.name))) {
      throw new InvalidDocumentException("the root element must be ruleset in " + COMMON);
    }
  }

  /**
   * Throws the first violation. It waits until the end, so that malformed XML is reported first.
   */
  void requireValid() throws InvalidDocumentException {
    if (violation != null) {
      throw violation;
    }
  }

  /** Whether what has been read had the {@link Rules#BLOCKS_ONLY} instruction. */
  boolean isMarkedBlocksOnly() {
    return blocksOnly;
  }

  @Override
  public int next() throws XMLStreamException {
    if (onExtension && isStartElement()) {
      return skipToEnd();
    }
    onExtension = false;
    int event = super.next();
    if (depthInPlace > 0) {
      depthInPlace += event == START_ELEMENT ? 1 : event == END_ELEMENT ? -1 : 0;
    } else if (event == START_ELEMENT) {
      onExtension = !enter(open.element());
    } else if (event == END_ELEMENT) {
      open.pop();
    } else if (event == PROCESSING_INSTRUCTION) {
      blocksOnly |= Rules.BLOCKS_ONLY.equals(getPITarget());
    } else if ((event == CHARACTERS || event == CDATA) && !getText().isBlank()) {
      if (open.element().holds != Holds.TEXT) {
        violate(open.element().name + " must not hold text");
      }
    }
    return event;
  }

  /** Returns whether the element is one to bind. */
  private boolean enter(Type parent) {
    QName name = getName();
    if (parent.holds == Holds.PLACE) {
      if (++locationParts > MAX_LOCATION_PARTS) {
        violate(
            new ConstraintException(
                "location conditions have over "
                    + MAX_LOCATION_PARTS
                    + " shapes and address parts"));
        return false;
      }
      depthInPlace = 1;
      return true;
    }
    Type type = TYPES.get(name);
    if (type != null && type.parent.equals(parent.name)) {
      open.push(type);
      checkAttributes(type);
      return true;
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
    return false;
  }

  private void checkAttributes(Type type) {
    for (int i = 0; i < getAttributeCount(); i++) {
      QName attribute = getAttributeName(i);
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
      if (attribute.endsWith("!") && getAttributeValue("", name) == null) {
        violate(type.name + " needs the attribute " + name);
      }
    }
  }

  private int skipToEnd() throws XMLStreamException {
    for (int depth = 1; depth > 0; ) {
      int event = super.next();
      depth += event == START_ELEMENT ? 1 : event == END_ELEMENT ? -1 : 0;
    }
    return END_ELEMENT;
  }

  private void violate(String cause) {
    if (violation == null) {
      violate(
          new InvalidDocumentException(cause + " (line " + getLocation().getLineNumber() + ")"));
    }
  }

  private void violate(InvalidDocumentException found) {
    violation = violation == null ? found : violation;
  }

  @Override
  public String getNamespaceURI() {
    return onExtension ? COMMON : super.getNamespaceURI();
  }

  @Override
  public String getLocalName() {
    return onExtension ? RulesetXml.EXTENSION : super.getLocalName();
  }

  /** An {@code xsi:type} or {@code xsi:nil} on an extension or the root must not steer binding. */
  @Override
  public int getAttributeCount() {
    return onExtension || open.size() == 1 ? 0 : super.getAttributeCount();
  }

  /** Names are resolved already, and binding would copy every declaration into every DOM. */
  @Override
  public int getNamespaceCount() {
    return 0;
  }

  private static Type type(
      String namespace, String name, String parent, Holds holds, String... attributes) {
    return new Type(namespace, name, parent, holds, List.of(attributes));
  }

  static boolean defines(QName element) {
    return TYPES.containsKey(element);
  }
}
