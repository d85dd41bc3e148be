package org.locsip.filters;

import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/**
 * What one SUBSCRIBE's filter document asks for, ready for {@link FilterSet#updatedBy}.
 *
 * @param regionUrls the HTTP and HTTPS URLs that regions are given by. The caller decides whether
 *     to fetch
 * @param collectionNames those of the fence collections that it names
 * @param collections the ones among them that {@link #forWatcher} has found
 */
public record FilterDocument(
    List<FilterUpdate<Content>> changes,
    Set<URI> regionUrls,
    Set<String> collectionNames,
    Set<CollectionId> collections,
    SafeXml xml,
    FilterLimits limits) {

  /** With the collections of a watcher who has these identities. A SIP URI's come first. */
  public FilterDocument forWatcher(Set<UserId> identities, FenceCollections stored) {
    Set<CollectionId> found = new HashSet<>();
    for (String name : collectionNames) {
      identities.stream()
          .sorted(Comparator.comparing(UserId::uri))
          .map(owner -> new CollectionId(owner, name))
          .filter(id -> stored.find(id) != null)
          .findFirst()
          .ifPresent(found::add);
    }
    return new FilterDocument(changes, regionUrls, collectionNames, Set.copyOf(found), xml, limits);
  }

  /**
   * For the holder of a location URI, who may use none of its requester's other rights. Each filter
   * applies whatever its scope says, or a scope could test a guess at the Target's name.
   */
  public FilterDocument forLocationUri() throws InvalidDocumentException {
    if (!regionUrls.isEmpty() || !collectionNames.isEmpty()) {
      throw new InvalidDocumentException("at a location URI, a filter must hold its own regions");
    }
    Regions regions = new Regions(xml, limits, Map.of(), Set.of());
    List<FilterUpdate<Content>> unscoped = new ArrayList<>();
    for (FilterUpdate<Content> change : changes) {
      Content content = change.content();
      if (content != null && !content.compile(regions).otherTargets().isEmpty()) {
        throw new InvalidDocumentException("at a location URI, a filter may name no other Target");
      }
      unscoped.add(
          new FilterUpdate<>(
              change.id(), FilterScope.SUBSCRIBED, change.remove(), change.enabled(), content));
    }
    return new FilterDocument(List.copyOf(unscoped), Set.of(), Set.of(), Set.of(), xml, limits);
  }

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
      if (!Filter.hasCollectionAlone(compiled)) {
        throw new InvalidDocumentException(Filter.COLLECTION_RULE);
      }
      return new Filter(compiled, selection);
    }
  }
}
