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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fetches each Target's rules from the XDMS (LOCSIP 5.2.1.1), with their lists resolved.
 *
 * <p>What the built-in XDMS gave is cached until {@link #forget}; anything else is revalidated on
 * each call. A failure is never turned into "no rules", which would let the default policy apply.
 * No method blocks. Thread-safe.
 */
public final class RulesClient implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RulesClient.class);

  /**
   * Resolved rules, and the documents that they were made from.
   *
   * @param members how many list members the rules hold, at most
   */
  private record Snapshot(
      Rules rules,
      Fetched<Rules> document,
      Map<Source, Fetched<ResourceListsDocument>> lists,
      int members) {

    boolean drawsOnOtherHosts() {
      return lists.keySet().stream().anyMatch(source -> !source.own());
    }

    /** A rough count of bytes on the heap. */
    long weight() {
      long listBytes = lists.values().stream().mapToLong(Fetched::bytes).sum();
      return 256 + 4L * document.bytes() + 8 * listBytes + 8L * members;
    }
  }

  private final Xdms xdms;
  private final RulesReader reader;
  private final UrlPolicy policy;
  private final HttpTransports transports;
  private final FetchCache<UserId, Snapshot> cache =
      new FetchCache<>(Runtime.getRuntime().maxMemory() / 16, Snapshot::weight);

  /**
   * Starts a client.
   *
   * @param allowedUrls the prefixes under which a list outside the XDMS may be fetched
   * @throws IllegalArgumentException if the CA file or an allowed URL cannot be used
   */
  public RulesClient(Xdms xdms, List<URI> allowedUrls, RulesReader reader, HttpLimits limits) {
    this.xdms = xdms;
    this.reader = reader;
    policy = new UrlPolicy(xdms, allowedUrls, reader.users());
    transports = new HttpTransports(xdms, !allowedUrls.isEmpty(), limits);
  }

  /**
   * Never waits. Concurrent callers share one fetch.
   *
   * @return {@link Rules#NONE} for a 404, and rules that refuse everybody for a {@code ruleset}
   *     that cannot be understood. If a server fails, is too slow or sends a malformed answer, it
   *     fails with an {@link XcapException}.
   */
  public CompletableFuture<Rules> rules(UserId target) {
    return cache
        .get(
            target,
            known -> xdms.builtIn() && !known.drawsOnOtherHosts(),
            known -> load(target, known).thenApply(loaded -> logProblem(target, known, loaded)))
        .thenApply(Snapshot::rules);
  }

  /**
   * Reports that a document of this owner has changed. No later call of {@link #rules} gives the
   * older state; an earlier call still may, even after a later one has ended.
   */
  public void forget(UserId owner) {
    cache.forget(owner);
  }

  /** Like {@link #forget} for every owner, for when change events may have been missed. */
  public void forgetAll() {
    cache.forgetAll();
  }

  private static Snapshot logProblem(UserId target, @Nullable Snapshot earlier, Snapshot loaded) {
    String problem = loaded.rules().problem();
    if (problem != null && (earlier == null || !problem.equals(earlier.rules().problem()))) {
      LOG.warn("The rules of {} are not in force: {}", target, problem);
    }
    return loaded;
  }

  /** Gives the earlier snapshot itself if no document has changed. */
  private CompletableFuture<Snapshot> load(UserId target, @Nullable Snapshot earlier) {
    Source source = new Source(XcapUri.rulesOf(target).under(xdms.root()), true);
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
