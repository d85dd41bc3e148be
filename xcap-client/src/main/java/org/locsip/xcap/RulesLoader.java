package org.locsip.xcap;

import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.policy.ListMembers;
import org.locsip.policy.Rules;
import org.locsip.policy.RulesReader;
import org.locsip.xcap.ListWalk.Source;

/** Fetches a Target's rules and the lists that they name, asking only for what has changed. */
final class RulesLoader implements AutoCloseable {

  /** The most list documents that one Target's rules may draw on. */
  static final int MAX_DOCUMENTS = 16;

  /**
   * Resolved rules, and the documents that they were made from.
   *
   * @param members how many list members the rules hold, at most
   */
  record Snapshot(
      Rules rules,
      Fetched<Rules> document,
      Map<Source, Fetched<ResourceLists>> lists,
      int members) {

    boolean drawsOnOtherHosts() {
      return lists.keySet().stream().anyMatch(source -> !source.own());
    }

    /** A rough count of bytes on the heap. */
    int weight() {
      long listBytes = lists.values().stream().mapToLong(Fetched::bytes).sum();
      return (int)
          Math.min(Integer.MAX_VALUE, 256 + 4L * document.bytes() + 8 * listBytes + 8L * members);
    }
  }

  private final URI root;
  private final RulesReader reader;
  private final UrlPolicy policy;
  private final Transports transports;

  RulesLoader(Xdms xdms, List<URI> allowedUrls, RulesReader reader, HttpLimits limits) {
    this.root = xdms.root();
    this.reader = reader;
    policy = new UrlPolicy(xdms, allowedUrls, reader.users());
    transports = new Transports(xdms, !allowedUrls.isEmpty(), limits);
  }

  /** Gives the earlier snapshot itself if no document has changed. */
  CompletableFuture<Snapshot> load(UserId target, @Nullable Snapshot earlier) {
    Source source = new Source(XcapUri.rulesOf(target).under(root), true);
    Map<Source, Fetched<ResourceLists>> earlierLists = earlier == null ? Map.of() : earlier.lists;
    return fetch(source, target, earlier == null ? null : earlier.document, reader::readStored)
        .thenCompose(
            document ->
                earlier != null && document.equals(earlier.document)
                    ? revalidateLists(target, earlier)
                    : resolve(target, document, new ConcurrentHashMap<>(), earlierLists));
  }

  /**
   * While no list has changed, nothing needs to be walked. A failure here settles nothing, since
   * the document that failed may no longer be referred to.
   */
  private CompletableFuture<Snapshot> revalidateLists(UserId target, Snapshot earlier) {
    Map<Source, Fetched<ResourceLists>> lists = new ConcurrentHashMap<>();
    return fetchLists(target, earlier.lists.keySet(), lists, earlier.lists)
        .handle((done, failure) -> lists.equals(earlier.lists))
        .thenCompose(
            unchanged ->
                unchanged
                    ? CompletableFuture.completedFuture(earlier)
                    : resolve(target, earlier.document, lists, earlier.lists));
  }

  /** Walks the lists, fetches the documents that were lacking, and walks again until none is. */
  private CompletableFuture<Snapshot> resolve(
      UserId target,
      Fetched<Rules> document,
      Map<Source, Fetched<ResourceLists>> atHand,
      Map<Source, Fetched<ResourceLists>> earlier) {
    Rules rules = document.content().orElse(Rules.NONE);
    ListWalk walk = new ListWalk(policy, reader.users(), target, atHand);
    Map<String, ListMembers> members = new HashMap<>();
    for (String anchor : rules.listAnchors()) {
      walk.members(anchor).ifPresent(list -> members.put(anchor, list));
    }
    Rules resolved;
    if (walk.steps() > ListWalk.MAX_STEPS) {
      resolved = Rules.unreadable("the lists have over " + ListWalk.MAX_STEPS + " entries");
    } else if (walk.used().size() + walk.lacking().size() > MAX_DOCUMENTS) {
      resolved = Rules.unreadable("the lists are in over " + MAX_DOCUMENTS + " documents");
    } else if (walk.lacking().isEmpty()) {
      resolved = rules.withLists(members);
    } else {
      return fetchLists(target, walk.lacking(), atHand, earlier)
          .thenCompose(done -> resolve(target, document, atHand, earlier));
    }
    return CompletableFuture.completedFuture(
        new Snapshot(resolved, document, Map.copyOf(walk.used()), walk.steps()));
  }

  /** Adds each document to those at hand as it arrives. */
  private CompletableFuture<Void> fetchLists(
      UserId target,
      Set<Source> sources,
      Map<Source, Fetched<ResourceLists>> atHand,
      Map<Source, Fetched<ResourceLists>> earlier) {
    return CompletableFuture.allOf(
        sources.stream()
            .map(
                source ->
                    fetch(
                            source,
                            target,
                            earlier.get(source),
                            body -> ResourceLists.read(reader.xml(), body))
                        .thenAccept(fetched -> atHand.put(source, fetched)))
            .toArray(CompletableFuture<?>[]::new));
  }

  private <T> CompletableFuture<Fetched<T>> fetch(
      Source source, UserId target, @Nullable Fetched<T> earlier, Futures.Step<byte[], T> read) {
    return Futures.then(
        transports
            .to(source.own())
            .get(source.uri(), target, earlier == null ? null : earlier.etag()),
        response -> Fetched.from(response, earlier, read));
  }

  @Override
  public void close() {
    transports.close();
  }
}
