package org.locsip.filters;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.namespace.QName;
import org.locsip.filters.FilterDocument.Content;
import org.locsip.filters.FilterDocument.UnresolvedCondition;
import org.locsip.location.identity.Users;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.w3c.dom.Element;

/** Reads filter documents in the dialects of RFC 6447, its draft 06 and LOCSIP 10. Thread-safe. */
public final class FilterReader {

  /** The specifications' own examples use these without binding them. */
  static final Map<String, String> USUAL_PREFIXES =
      Map.of(
          "ca", Namespaces.CIVIC,
          "cl", Namespaces.OLD_CIVIC,
          "dyn", Namespaces.DYNAMIC,
          "gml", Namespaces.GML,
          "gs", Namespaces.SHAPES);

  private final SafeXml xml;
  private final Users users;
  private final FilterLimits limits;

  /**
   * Makes a reader with the operator's limits.
   *
   * @param maxVertices of one polygon
   * @param maxTriggers of all the filters of a subscription
   */
  public FilterReader(SafeXml xml, Users users, int maxVertices, int maxTriggers) {
    this.xml = xml;
    this.users = users;
    this.limits = new FilterLimits(maxVertices, maxTriggers);
  }

  /**
   * Reads a document. Its root element determines the dialect.
   *
   * @throws InvalidDocumentException naming the element or limit that cannot be honoured
   */
  public FilterDocument read(byte[] body) throws InvalidDocumentException {
    Element root = Dom.read(xml.open(body, USUAL_PREFIXES));
    CrossingReader crossings = new CrossingReader(new Regions(xml, limits, Map.of(), Set.of()));
    ConditionReader conditions = new ConditionReader(users, crossings);
    List<FilterUpdate<Content>> changes;
    if (Dom.is(root, RfcDialect.NAMESPACE, "filter-set")) {
      changes = new RfcDialect(users, limits, conditions).read(root);
    } else if (FilterElements.nameIn(ConditionReader.LOCSIP_NAMESPACES, root)
        .equals("location-filter")) {
      changes = List.of(FilterUpdate.ofLocsip(readLocsip(root, conditions)));
    } else {
      throw new InvalidDocumentException(
          "the root must be filter-set of RFC 4661 or location-filter of LOCSIP, not "
              + excerpt(new QName(root.getNamespaceURI(), root.getLocalName()).toString()));
    }
    return new FilterDocument(
        List.copyOf(changes),
        Set.copyOf(crossings.urls()),
        Set.copyOf(crossings.collections()),
        Set.of(),
        xml,
        limits);
  }

  /** The Location Filter Document of LOCSIP 10, where each event is a trigger of its own. */
  private Content readLocsip(Element root, ConditionReader conditions)
      throws InvalidDocumentException {
    List<List<UnresolvedCondition>> triggers = new ArrayList<>();
    for (Element event : Dom.children(root)) {
      conditions.readLocsip(event).forEach(condition -> triggers.add(List.of(condition)));
      limits.checkTriggers(triggers.size());
    }
    return new Content(triggers, TypeSelection.ANY);
  }
}
