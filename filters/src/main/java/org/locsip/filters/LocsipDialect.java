package org.locsip.filters;

import java.util.ArrayList;
import java.util.List;
import javax.xml.namespace.QName;
import org.locsip.filters.FilterDocument.Content;
import org.locsip.filters.FilterDocument.UnresolvedCondition;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.OpenElement;
import org.w3c.dom.Element;

/** Reads the Location Filter Document of LOCSIP 10, where each event is a trigger of its own. */
record LocsipDialect(FilterLimits limits, ConditionReader conditions) {

  static boolean isRoot(QName name) {
    return name.getLocalPart().equals("location-filter")
        && ConditionReader.LOCSIP_NAMESPACES.contains(name.getNamespaceURI());
  }

  List<FilterUpdate<Content>> read(FilterSetXml root) throws InvalidDocumentException {
    if (!root.filters.isEmpty() || !root.bindings.isEmpty()) {
      throw new InvalidDocumentException("location-filter cannot hold filter or ns-bindings");
    }
    List<List<UnresolvedCondition>> triggers = new ArrayList<>();
    for (Element event : OpenElement.elements(root.others)) {
      conditions.readLocsip(event).forEach(condition -> triggers.add(List.of(condition)));
      limits.checkTriggers(triggers.size());
    }
    Content content = new Content(triggers, TypeSelection.ANY);
    return List.of(
        new FilterUpdate<>(InstalledFilters.NO_ID, FilterScope.SUBSCRIBED, false, true, content));
  }
}
