package org.locsip.xcap;

import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  /**
   * Resolved rules, and the documents that they were made from.
   *
   * @param members how many list members the rules hold, at most
   */
  record Snapshot(
      Rules rules,
      Fetched<Rules> document,
      Map<Source, Fetched<ResourceListsDocument>> lists,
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
  private final HttpTransports transports;

  RulesLoader(Xdms xdms, List<URI> allowedUrls, RulesReader reader, HttpLimits limits) {
    this.root = xdms.root();
    this.reader = reader;
    policy = new UrlPolicy(xdms, allowedUrls, reader.users());
    transports = new HttpTransports(xdms, !allowedUrls.isEmpty(), limits);
  }

  /** Gives the earlier snapshot itself if no document has changed. */
  CompletableFuture<Snapshot> load(UserId target, @Nullable Snapshot earlier) {
    Source source = new Source(XcapUri.rulesOf(target).under(root), true);
    Map<Source, Fetched<ResourceListsDocument>> earlierLists =
        earlier == null ? Map.of() : earlier.lists;
    ListResolver lists =
        new ListResolver(
            policy,
            reader.users(),
            target,
            new ConcurrentHashMap<>(),
            list ->
                transports.fetch(
                    list,
                    target,
                    earlierLists.get(list),
                    body -> ResourceListsDocument.read(reader.xml(), body)));
    return transports
        .fetch(source, target, earlier == null ? null : earlier.document, reader::readStored)
        .thenCompose(
            document ->
                earlier != null && document.equals(earlier.document)
                    ? revalidateLists(earlier, lists)
                    : resolve(document, lists));
  }

  /**
   * While no list has changed, nothing needs to be walked. A failure here is not final, since the
   * document that failed may no longer be referred to.
   */
  private static CompletableFuture<Snapshot> revalidateLists(Snapshot earlier, ListResolver lists) {
    return lists
        .fetchAll(earlier.lists.keySet())
        .handle((done, failure) -> lists.loaded().equals(earlier.lists))
        .thenCompose(
            unchanged ->
                unchanged
                    ? CompletableFuture.completedFuture(earlier)
                    : resolve(earlier.document, lists));
  }

  private static CompletableFuture<Snapshot> resolve(Fetched<Rules> document, ListResolver lists) {
    Rules rules = document.content().orElse(Rules.NONE);
    return lists
        .resolve(walk -> members(rules, walk))
        .thenApply(
            resolved ->
                new Snapshot(
                    resolved.overLimit() == null
                        ? rules.withLists(resolved.value())
                        : Rules.unreadable(resolved.overLimit()),
                    document,
                    Map.copyOf(resolved.walk().used()),
                    resolved.walk().steps()));
  }

  private static Map<String, ListMembers> members(Rules rules, ListWalk walk) {
    Map<String, ListMembers> members = new HashMap<>();
    for (String anchor : rules.listAnchors()) {
      walk.members(anchor).ifPresent(list -> members.put(anchor, list));
    }
    return members;
  }

  @Override
  public void close() {
    transports.close();
  }
}
