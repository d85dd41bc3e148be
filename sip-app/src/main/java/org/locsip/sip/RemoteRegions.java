package org.locsip.sip;

import java.net.URI;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import org.locsip.filters.FenceCollections;
import org.locsip.filters.FilterDocument;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.policy.Watcher;
import org.locsip.sip.message.SipRefusal;
import org.locsip.xcap.UrlFetcher;

/**
 * Finds the regions that a filter only refers to, as the watcher may read them: by URL (LOCSIP
 * 10.1), or in a collection.
 */
public record RemoteRegions(UrlFetcher urls, FenceCollections fences) {
  private static final UserId ANONYMOUS = new UserId("sip:anonymous@anonymous.invalid");

  /** Whose documents a watcher may refer to. */
  static UserId readerFor(Watcher watcher) {
    return watcher.identities().stream().min(Comparator.comparing(UserId::uri)).orElse(ANONYMOUS);
  }

  /** Complete at once if there are none. It fails with a {@link SipRefusal}. */
  CompletableFuture<SubscribeRequest> resolve(SubscribeRequest asked, Watcher watcher) {
    FilterDocument filter = asked.filter();
    SubscribeRequest requested =
        filter == null || filter.collectionNames().isEmpty()
            ? asked
            : asked.with(filter.forWatcher(watcher.identities(), fences));
    if (filter == null || filter.regionUrls().isEmpty()) {
      return CompletableFuture.completedFuture(requested);
    }
    Map<URI, byte[]> regions = new ConcurrentHashMap<>();
    CompletableFuture<?>[] fetches =
        filter.regionUrls().stream()
            .map(
                url ->
                    fetch(url, readerFor(watcher)).thenAccept(region -> regions.put(url, region)))
            .toArray(CompletableFuture<?>[]::new);
    return CompletableFuture.allOf(fetches).thenApply(all -> requested.with(regions));
  }

  private CompletableFuture<byte[]> fetch(URI url, UserId reader) {
    return urls.fetch(url, reader)
        .exceptionallyCompose(
            failure -> {
              Throwable cause =
                  failure instanceof CompletionException ? failure.getCause() : failure;
              String why =
                  cause instanceof InvalidDocumentException ? cause.getMessage() : "no answer";
              return CompletableFuture.failedFuture(
                  new SipRefusal(488, "cannot fetch the region " + url + ": " + why));
            });
  }
}
