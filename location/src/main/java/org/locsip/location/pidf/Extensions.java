package org.locsip.location.pidf;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;
import org.locsip.location.CivicAddress;
import org.locsip.location.Provenance;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlNode.Attribute;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Decides which unknown XML of a publisher's can be passed on to watchers. The schemas admit
 * extensions laxly: a validator skips what it does not know, but checks every element and attribute
 * that it does, at any depth. So one of those stays only if it is valid.
 */
final class Extensions {

  /** The extensions that RFC 6848 itself defines. */
  static final Set<String> REGISTERED_CIVIC = Set.of("PN", "MP", "STP", "HNP");

  /** Keeps our output well within other parsers' depth limits. */
  private static final int MAX_DEPTH = 32;

  /** The root declares them all, and parsers limit the attributes of an element. */
  private static final int MAX_NAMESPACES = 100;

  private Extensions() {}

  /** What can go out of an element in one of the schemas' extension points; null for nothing. */
  static @Nullable Element validPart(Element extension) {
    String namespace = Lexical.namespace(extension.namespace());
    // Anything else in the standard's own namespaces is a misspelling, not an extension.
    boolean foreign =
        !namespace.isEmpty()
            && (!Namespaces.hasSchema(namespace) || namespace.equals(Namespaces.RELATIVE));
    return foreign ? clean(extension, true, MAX_DEPTH) : null;
  }

  /** The content of {@code provided-by}, which must be of other namespaces and is not validated. */
  static List<Element> providers(Element providedBy) {
    List<Element> providers = new ArrayList<>();
    for (Element child : providedBy.children()) {
      Element provider = clean(child, false, MAX_DEPTH);
      if (provider != null
          && !provider.namespace().isEmpty()
          && !provider.namespace().equals(Namespaces.GEOPRIV)) {
        providers.add(provider);
      }
    }
    return providers;
  }

  static boolean canWrite(CivicAddress.Extension extension) {
    String namespace = extension.namespace();
    return !extension.value().isEmpty()
        && !namespace.isEmpty()
        && isWritable(namespace, extension.name())
        && (!Namespaces.hasSchema(namespace) || namespace.equals(Namespaces.CIVIC_EXTENSIONS));
  }

  static void limitNamespaces(Provenance provenance, @Nullable CivicAddress civic)
      throws InvalidDocumentException {
    Set<String> namespaces = new HashSet<>();
    provenance.providedBy().forEach(provider -> addNamespaces(provider, namespaces));
    provenance.extensions().forEach(extension -> addNamespaces(extension.element(), namespaces));
    if (civic != null) {
      civic.extensions().forEach(extension -> namespaces.add(extension.namespace()));
    }
    if (namespaces.size() > MAX_NAMESPACES) {
      throw new InvalidDocumentException(
          "the extensions are over the limit of " + MAX_NAMESPACES + " namespaces");
    }
  }

  private static void addNamespaces(Element element, Set<String> namespaces) {
    namespaces.add(element.namespace());
    element.attributes().forEach(attribute -> namespaces.add(attribute.namespace()));
    element.children().forEach(child -> addNamespaces(child, namespaces));
  }

  private static @Nullable Element clean(Element element, boolean validated, int depthLeft) {
    String namespace = Lexical.namespace(element.namespace());
    if (depthLeft == 0 || !isWritable(namespace, element.name())) {
      return null;
    }
    if (validated && StandardElements.declares(namespace, element.name())) {
      return StandardElements.conform(element, depthLeft);
    }
    List<XmlNode> content = new ArrayList<>();
    for (XmlNode node : element.content()) {
      XmlNode kept = node instanceof Element child ? clean(child, validated, depthLeft - 1) : node;
      if (kept != null) {
        content.add(kept);
      }
    }
    List<Attribute> attributes =
        element.attributes().stream().filter(Extensions::isHarmless).toList();
    return Element.tidied(namespace, element.name(), attributes, content);
  }

  private static boolean isHarmless(Attribute attribute) {
    String namespace = attribute.namespace();
    if (namespace.equals(XMLConstants.XML_NS_URI)) {
      return attribute.name().equals("lang")
          && attribute.value().equals(Lexical.language(attribute.value()));
    }
    return isWritable(namespace, attribute.name()) && !Namespaces.hasSchema(namespace);
  }

  private static boolean isWritable(String namespace, String name) {
    return Lexical.isName(name)
        && namespace.length() <= Namespaces.MAX_LENGTH
        && (namespace.isEmpty() || Lexical.isAbsoluteUri(namespace))
        // libxml2 garbles an ampersand in a namespace.
        && namespace.indexOf('&') < 0
        && !namespace.equals(XMLConstants.XML_NS_URI)
        && !namespace.equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI)
        && !namespace.equals(XMLConstants.W3C_XML_SCHEMA_NS_URI)
        && !namespace.equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI);
  }
}
