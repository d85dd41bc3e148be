package org.locsip.sip;

import java.net.URI;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.locsip.filters.FilterDocument;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.Asked;
import org.locsip.policy.Watcher;
import org.locsip.sip.message.Refusal;
import org.locsip.sip.message.Responder;
import org.locsip.xcap.UrlFetcher;

/** Fetches the regions that a filter names by URL (LOCSIP 10.1), as the watcher may read them. */
final class RemoteRegions {
  private static final UserId ANONYMOUS = new UserId("sip:anonymous@anonymous.invalid");

  private final UrlFetcher urls;

  RemoteRegions(UrlFetcher urls) {
    this.urls = urls;
  }

  /** Goes on to {@code next} once all are here, at once if there are none, or else refuses. */
  void resolve(Asked asked, Watcher watcher, Responder responder, Consumer<Asked> next) {
    FilterDocument filter = asked.filter();
    if (filter == null || filter.regionUrls().isEmpty()) {
      next.accept(asked);
      return;
    }
    UserId reader =
        watcher.identities().stream().min(Comparator.comparing(UserId::uri)).orElse(ANONYMOUS);
    Map<URI, byte[]> regions = new ConcurrentHashMap<>();
    CompletableFuture<?>[] fetches =
        filter.regionUrls().stream()
            .map(url -> fetch(url, reader).thenAccept(region -> regions.put(url, region)))
            .toArray(CompletableFuture<?>[]::new);
    var unused =
        CompletableFuture.allOf(fetches)
            .thenRun(() -> next.accept(asked.with(regions)))
            .exceptionally(
                failure -> {
                  if (failure.getCause() instanceof Refusal refusal) {
                    responder.refuse(refusal);
                  } else {
                    responder.fail(failure);
                  }
                  return null;
                });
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
                  new Refusal(488, "cannot fetch the region " + url + ": " + why));
            });
  }
}
