package org.locsip.filters;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.locsip.filters.Forwarding.Document;
import org.locsip.filters.Regions.Label;
import org.locsip.location.identity.Users;
import org.locsip.location.pidf.GmlReader;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode;
import org.locsip.location.xml.XmlText;
import org.w3c.dom.Element;

/** Writes each filter of one accepted document as a document of its own. */
final class FilterSplitter {

  private static final String RFC_TYPE = "application/simple-filter+xml";
  private static final String LOCSIP_TYPE = "application/location-delta-filter+xml";
  private static final String ID = "1";
  private static final Users NONE_LOCAL = new Users(Set.of(""));

  /** Each filter repeats the bindings, and each condition its region, so a document can grow. */
  private static final int MAX_BYTES = 4 << 20;

  private final SafeXml xml;
  private final Map<URI, byte[]> regions;
  private long inlined;
  private long written;

  FilterSplitter(SafeXml xml, Map<URI, byte[]> regions) {
    this.xml = xml;
    this.regions = regions;
  }

  List<FilterUpdate<Document>> split(byte[] document) throws InvalidDocumentException {
    Element root = Dom.read(xml.open(document, FilterReader.USUAL_PREFIXES));
    if (!root.getLocalName().equals("filter-set")) {
      inlineRegions(root);
      return List.of(FilterUpdate.ofLocsip(write(LOCSIP_TYPE, root)));
    }
    Element frame = (Element) root.cloneNode(false);
    Dom.children(root, RfcDialect.NAMESPACE, "ns-bindings").forEach(frame::appendChild);
    List<FilterUpdate<Document>> changes = new ArrayList<>();
    for (Element filter : Dom.children(root)) {
      FilterUpdate<Element> change = RfcDialect.update(filter, scope(filter));
      changes.add(change.with(change.content() == null ? null : alone(filter, frame)));
    }
    return changes;
  }

  static void checkSize(long bytes) throws InvalidDocumentException {
    if (bytes > MAX_BYTES) {
      throw new InvalidDocumentException(
          "the filters for other domains are over the limit of " + MAX_BYTES + " bytes");
    }
  }

  private Document alone(Element filter, Element frame) throws InvalidDocumentException {
    List.of("uri", "domain", "remove", "enabled").forEach(filter::removeAttribute);
    filter.setAttribute("id", ID);
    inlineRegions(filter);
    frame.appendChild(filter);
    Document document = write(RFC_TYPE, frame);
    frame.removeChild(filter);
    return document;
  }

  private Document write(String type, Element root) throws InvalidDocumentException {
    byte[] content = (XmlText.DECLARATION + Dom.write(root)).getBytes(StandardCharsets.UTF_8);
    written += content.length;
    checkSize(written);
    if (inlined > 0) {
      checkLimits(content);
    }
    return new Document(type, content);
  }

  /** A region and its filter may each be within a limit, and together be refused by the peer. */
  private void checkLimits(byte[] content) throws InvalidDocumentException {
    try {
      SafeXml.finish(xml.open(content));
    } catch (InvalidDocumentException e) {
      throw new InvalidDocumentException("with its regions inline: " + e.getMessage(), e);
    }
  }

  /** A URL may be the watcher's own document here, which the member's server cannot fetch. */
  private void inlineRegions(Element parent) throws InvalidDocumentException {
    for (Element child : Dom.children(parent)) {
      String reference =
          CrossingReader.ELEMENTS.contains(child.getLocalName())
              ? CrossingReader.reference(child)
              : null;
      if (reference != null) {
        parent.replaceChild(inline(child, CrossingReader.url(child, reference)), child);
      } else if (child.getLocalName().equals("trigger")) {
        inlineRegions(child);
      }
    }
  }

  private Element inline(Element condition, URI url) throws InvalidDocumentException {
    byte[] fetched = regions.get(url);
    if (fetched == null) {
      throw FilterElements.invalid(condition, "has a region that was not fetched");
    }
    inlined += fetched.length;
    checkSize(inlined);
    Element region = Dom.read(xml.open(fetched, FilterReader.USUAL_PREFIXES));
    Label label =
        Label.of(XmlNode.Element.of(condition)).around(Label.of(XmlNode.Element.of(region)));
    org.w3c.dom.Document owner = condition.getOwnerDocument();
    Element inline = owner.createElementNS(condition.getNamespaceURI(), condition.getTagName());
    inline.appendChild(owner.importNode(GmlReader.unwrapped(region), true));
    String prefix = "x".equals(condition.getPrefix()) ? "y:" : "x:";
    if (label.name() != null) {
      String id = FenceNames.fromToken(label.name());
      inline.setAttributeNS(ConditionReader.EXTENSIONS, prefix + "id", id);
    }
    if (label.dwell() != null) {
      inline.setAttributeNS(
          ConditionReader.EXTENSIONS, prefix + "dwell", String.valueOf(label.dwell().toSeconds()));
    }
    if (label.late()) {
      inline.setAttributeNS(ConditionReader.EXTENSIONS, prefix + "late", "true");
    }
    if (label.passing()) {
      inline.setAttributeNS(ConditionReader.EXTENSIONS, prefix + "passing", "true");
    }
    return inline;
  }

  private static FilterScope scope(Element filter) throws InvalidDocumentException {
    FilterScope ifLocal = RfcDialect.scope(filter, Users.ALL_LOCAL);
    FilterScope otherwise = RfcDialect.scope(filter, NONE_LOCAL);
    return ifLocal.equals(otherwise)
        ? ifLocal
        : new FilterScope.Phone((FilterScope.User) ifLocal, (FilterScope.User) otherwise);
  }
}
