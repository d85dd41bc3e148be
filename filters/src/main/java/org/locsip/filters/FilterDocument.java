package org.locsip.filters;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/** What one SUBSCRIBE's filter document asks for, ready for {@link FilterSet#updatedBy}. */
public final class FilterDocument {

  /** A condition that may still need a region to be fetched. */
  interface Clause {
    Condition compile(Regions regions) throws InvalidDocumentException;
  }

  /** A filter that may still need regions to be fetched. */
  record Content(List<List<Clause>> triggers, Selection selection) {
    Filter compile(Regions regions) throws InvalidDocumentException {
      List<List<Condition>> compiled = new ArrayList<>();
      for (List<Clause> trigger : triggers) {
        List<Condition> conditions = new ArrayList<>();
        for (Clause clause : trigger) {
          conditions.add(clause.compile(regions));
        }
        compiled.add(conditions);
      }
      return new Filter(compiled, selection);
    }
  }

  private final List<Change<Content>> changes;
  private final Set<URI> regionUrls;
  private final SafeXml xml;
  private final Limits limits;

  FilterDocument(List<Change<Content>> changes, Set<URI> regionUrls, SafeXml xml, Limits limits) {
    this.changes = List.copyOf(changes);
    this.regionUrls = Set.copyOf(regionUrls);
    this.xml = xml;
    this.limits = limits;
  }

  /** The HTTP and HTTPS URLs that regions are given by. The caller decides whether to fetch. */
  public Set<URI> regionUrls() {
    return regionUrls;
  }

  List<Change<Content>> changes() {
    return changes;
  }

  Limits limits() {
    return limits;
  }

  Regions regions(Map<URI, byte[]> fetched) {
    return new Regions(xml, limits, fetched);
  }
}
