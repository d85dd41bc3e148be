package org.locsip.xcap;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.xcap.ListWalk.Source;

/**
 * Walks one user's lists, fetches the documents that were missing, and walks again until none is.
 *
 * @param loaded takes each document as it arrives, on any thread
 */
record ListResolver(
    UrlPolicy policy,
    Users users,
    UserId owner,
    Map<Source, Fetched<ResourceListsDocument>> loaded,
    Function<Source, CompletableFuture<Fetched<ResourceListsDocument>>> fetch) {

  /** The most list documents that one Target's rules, or one subscription's list, may draw on. */
  static final int MAX_DOCUMENTS = 16;

  /**
   * The last walk, and what was made of it.
   *
   * @param overLimit names the limit that cut it short, in which case the value is partial
   */
  record Resolved<T>(T value, ListWalk walk, @Nullable String overLimit) {}

  <T> CompletableFuture<Resolved<T>> resolve(Function<ListWalk, T> reading) {
    ListWalk walk = new ListWalk(policy, users, owner, loaded);
    T value = reading.apply(walk);
    String overLimit = null;
    if (walk.steps() > ListWalk.MAX_STEPS) {
      overLimit = "the lists have over " + ListWalk.MAX_STEPS + " entries";
    } else if (walk.used().size() + walk.missing().size() > MAX_DOCUMENTS) {
      overLimit = "the lists are in over " + MAX_DOCUMENTS + " documents";
    } else if (!walk.missing().isEmpty()) {
      return fetchAll(walk.missing()).thenCompose(done -> resolve(reading));
    }
    return CompletableFuture.completedFuture(new Resolved<>(value, walk, overLimit));
  }

  CompletableFuture<Void> fetchAll(Set<Source> sources) {
    return CompletableFuture.allOf(
        sources.stream()
            .map(source -> fetch.apply(source).thenAccept(fetched -> loaded.put(source, fetched)))
            .toArray(CompletableFuture<?>[]::new));
  }
}
