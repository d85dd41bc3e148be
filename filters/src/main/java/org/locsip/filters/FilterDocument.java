package org.locsip.filters;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/**
 * What one SUBSCRIBE's filter document asks for, ready for {@link FilterSet#updatedBy}.
 *
 * @param regionUrls the HTTP and HTTPS URLs that regions are given by. The caller decides whether
 *     to fetch
 */
public record FilterDocument(
    List<FilterUpdate<Content>> changes, Set<URI> regionUrls, SafeXml xml, FilterLimits limits) {

  /** A condition that may still need a region to be fetched. */
  interface UnresolvedCondition {
    Condition compile(Regions regions) throws InvalidDocumentException;
  }

  /** A filter that may still need regions to be fetched. */
  record Content(List<List<UnresolvedCondition>> triggers, TypeSelection selection) {
    Filter compile(Regions regions) throws InvalidDocumentException {
      List<List<Condition>> compiled = new ArrayList<>();
      for (List<UnresolvedCondition> trigger : triggers) {
        List<Condition> conditions = new ArrayList<>();
        for (UnresolvedCondition unresolved : trigger) {
          conditions.add(unresolved.compile(regions));
        }
        if (conditions.size() > 1
            && conditions.stream()
                .anyMatch(
                    it -> it instanceof Crossing fence && (fence.late() || fence.passing()))) {
          throw new InvalidDocumentException(
              "a region with late or passing needs a trigger of its own");
        }
        compiled.add(conditions);
      }
      return new Filter(compiled, selection);
    }
  }
}
