package org.locsip.xcap;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Rules;
import org.locsip.policy.RulesReader;
import org.locsip.xcap.RulesLoader.Snapshot;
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

  /** The cache takes about an eighth of the heap, at most. */
  private static final long CACHE_BYTES = Runtime.getRuntime().maxMemory() / 8;

  private final boolean builtIn;
  private final RulesLoader loader;
  private final SharedFetches<UserId, Snapshot> loading = new SharedFetches<>();
  private final Cache<UserId, Snapshot> cache =
      Caffeine.newBuilder()
          .maximumWeight(CACHE_BYTES)
          .<UserId, Snapshot>weigher((target, snapshot) -> snapshot.weight())
          .build();

  /**
   * Starts a client.
   *
   * @param allowedUrls the prefixes under which a list outside the XDMS may be fetched
   * @throws IllegalArgumentException if the CA file or an allowed URL cannot be used
   */
  public RulesClient(Xdms xdms, List<URI> allowedUrls, RulesReader reader, HttpLimits limits) {
    builtIn = xdms.builtIn();
    loader = new RulesLoader(xdms, allowedUrls, reader, limits);
  }

  /**
   * Never waits. Concurrent callers share one fetch.
   *
   * @return {@link Rules#NONE} for a 404, and rules that refuse everybody for a {@code ruleset}
   *     that cannot be understood. If a server fails, is too slow or sends a malformed answer, it
   *     fails with an {@link XcapException}.
   */
  public CompletableFuture<Rules> rules(UserId target) {
    Snapshot known = cache.getIfPresent(target);
    if (known != null && builtIn && !known.drawsOnOtherHosts()) {
      return CompletableFuture.completedFuture(known.rules());
    }
    return loading
        .join(target, () -> loader.load(target, known), loaded -> keep(target, loaded))
        .thenApply(Snapshot::rules);
  }

  /**
   * Reports that a document of this owner has changed. No later call of {@link #rules} gives the
   * older state; an earlier call still may, even after a later one has ended.
   */
  public void forget(UserId owner) {
    // In this order, a fetch that ends meanwhile cannot put the older state back.
    loading.abandon(owner);
    cache.invalidate(owner);
  }

  /** Like {@link #forget} for every owner, for when change events may have been missed. */
  public void forgetAll() {
    loading.abandonAll(target -> true);
    cache.invalidateAll();
  }

  private void keep(UserId target, Snapshot loaded) {
    Snapshot earlier = cache.asMap().put(target, loaded);
    String problem = loaded.rules().problem();
    if (problem != null && (earlier == null || !problem.equals(earlier.rules().problem()))) {
      LOG.warn("The rules of {} are not in force: {}", target, problem);
    }
  }

  @Override
  public void close() {
    loader.close();
  }
}
