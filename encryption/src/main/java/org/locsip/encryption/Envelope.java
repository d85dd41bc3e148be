package org.locsip.encryption;

import static javax.xml.XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI;
import static org.locsip.location.pidf.Namespaces.BASIC_POLICY;
import static org.locsip.location.pidf.Namespaces.DATA_MODEL;
import static org.locsip.location.pidf.Namespaces.GEOPRIV;
import static org.locsip.location.pidf.Namespaces.PIDF;

import java.io.ByteArrayOutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.Dom;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * Divides a location document into what stays in the clear and what is encrypted.
 *
 * <p>LOCSIP 6.2.6.3 has room for cipher text only in {@code location-info}. Whatever else describes
 * the location therefore moves there, into a last child named {@code details}, which a watcher that
 * does not know it skips like any extension. The clear part is built anew from the entity, the
 * basic usage rules and the timestamp, so that nothing stays outside by oversight.
 *
 * @param root the clear document
 * @param locationInfo the empty element in it that takes the cipher text
 * @param content what to encrypt
 */
@SuppressWarnings("ArrayRecordComponent")
record Envelope(Element root, Element locationInfo, byte[] content) {
  private static final String EXTENSIONS = "urn:locsip:extensions:1";
  private static final String DETAILS = "details";
  private static final String REASON = "reason";
  private static final String EVENT = "event";

  /** Holds a point or a circle with its motion and reason, so that all those look alike. */
  private static final int LEAST_SIZE = 1024;

  /** Whether the document has one location, laid out as {@code PidfWriter} does. */
  static boolean fits(Element presence) {
    List<Element> components = Dom.children(presence);
    if (components.size() != 1 || !DATA_MODEL.equals(components.get(0).getNamespaceURI())) {
      return false;
    }
    List<Element> parts = Dom.children(components.get(0));
    return !parts.isEmpty()
        && Dom.is(parts.get(0), GEOPRIV, "geopriv")
        && hasLocationAndRules(parts.get(0))
        && parts.stream()
            .skip(1)
            .allMatch(
                part ->
                    Dom.is(part, DATA_MODEL, "deviceID") || Dom.is(part, DATA_MODEL, "timestamp"));
  }

  /** Takes apart a document that {@link #fits}. */
  static Envelope around(Element presence, String reason, String event) {
    List<Element> parts = Dom.children(Dom.children(presence).get(0));
    List<Element> geopriv = Dom.children(parts.get(0));
    Element location = geopriv.get(0);
    Element details = CanonicalXml.add(location, EXTENSIONS, "ls", DETAILS);
    if (!reason.isEmpty()) {
      details.setAttributeNS(null, REASON, reason);
    }
    if (!event.isEmpty()) {
      details.setAttributeNS(null, EVENT, event);
    }

    Element root = presence.getOwnerDocument().createElementNS(PIDF, "presence");
    Dom.declare(root, null, PIDF);
    root.setAttributeNS(null, "entity", presence.getAttribute("entity"));
    Element person = CanonicalXml.add(root, DATA_MODEL, "dm", "person");
    person.setAttributeNS(null, "id", "loc");
    Element clear = CanonicalXml.add(person, GEOPRIV, "gp", "geopriv");
    Element locationInfo = CanonicalXml.add(clear, GEOPRIV, "gp", "location-info");
    Element clearRules = CanonicalXml.add(clear, GEOPRIV, "gp", "usage-rules");

    Element rules = geopriv.get(1);
    Dom.children(rules).stream()
        .filter(rule -> BASIC_POLICY.equals(rule.getNamespaceURI()))
        .forEach(clearRules::appendChild);
    if (!Dom.children(rules).isEmpty()) {
      details.appendChild(rules);
    }
    geopriv.stream().skip(2).map(Envelope::typed).forEach(details::appendChild);
    for (Element part : parts.subList(1, parts.size())) {
      (Dom.is(part, DATA_MODEL, "timestamp") ? person : details).appendChild(part);
    }
    return new Envelope(root, locationInfo, padded(Dom.children(location)));
  }

  /** Puts the details in a decrypted {@code location-info} back, and returns their element. */
  static @Nullable Element unpack(Element locationInfo) {
    List<Element> content = Dom.children(locationInfo);
    Element details = content.isEmpty() ? null : content.get(content.size() - 1);
    if (details == null
        || !Dom.is(details, EXTENSIONS, DETAILS)
        || !(locationInfo.getParentNode() instanceof Element geopriv)
        || !hasLocationAndRules(geopriv)
        || !Dom.is(geopriv.getParentNode(), DATA_MODEL, "person")) {
      return null;
    }
    locationInfo.removeChild(details);
    Element rules = Dom.children(geopriv).get(1);
    for (Element detail : Dom.children(details)) {
      detail.removeAttributeNS(W3C_XML_SCHEMA_INSTANCE_NS_URI, "type");
      if (Dom.is(detail, GEOPRIV, "usage-rules")) {
        Dom.children(detail).forEach(rules::appendChild);
      } else if (Dom.is(detail, DATA_MODEL, "deviceID")) {
        Node person = geopriv.getParentNode();
        Document document = person.getOwnerDocument();
        person.insertBefore(detail, geopriv.getNextSibling());
        document.renameNode(person, DATA_MODEL, person.getNodeName().replace("person", "device"));
      } else {
        geopriv.appendChild(detail);
      }
    }
    return details;
  }

  static Decrypted decrypted(byte[] pidf, @Nullable Element details) {
    return new Decrypted(pidf, attribute(details, REASON), attribute(details, EVENT), true);
  }

  private static @Nullable String attribute(@Nullable Element details, String name) {
    return details != null && details.hasAttribute(name) ? details.getAttribute(name) : null;
  }

  private static boolean hasLocationAndRules(Element geopriv) {
    List<Element> children = Dom.children(geopriv);
    return children.size() >= 2
        && Dom.is(children.get(0), GEOPRIV, "location-info")
        && Dom.is(children.get(1), GEOPRIV, "usage-rules");
  }

  /** Only its type tells a validator to skip what is in {@code provided-by}, in its new place. */
  private static Element typed(Element detail) {
    if (Dom.is(detail, GEOPRIV, "provided-by")) {
      Dom.declare(detail, "xsi", W3C_XML_SCHEMA_INSTANCE_NS_URI);
      detail.setAttributeNS(
          W3C_XML_SCHEMA_INSTANCE_NS_URI,
          "xsi:type",
          detail.getNodeName().replace("provided-by", "locProvidedBy"));
    }
    return detail;
  }

  /**
   * Spaces fill it to a power of two, since the exact length would distinguish one place from
   * another.
   */
  private static byte[] padded(List<Element> elements) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(LEAST_SIZE);
    elements.forEach(element -> CanonicalXml.write(element, out));
    int size = Math.max(LEAST_SIZE, Integer.highestOneBit(out.size() - 1) * 2);
    while (out.size() < size) {
      out.write(' ');
    }
    return out.toByteArray();
  }
}
