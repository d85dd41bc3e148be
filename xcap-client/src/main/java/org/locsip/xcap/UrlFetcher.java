package org.locsip.xcap;

import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.xcap.ListWalk.Source;
import org.locsip.xcap.UrlPolicy.Destination;

/**
 * Fetches what a user's document names by URL, such as a filter's region: one of that user's own
 * documents in the XDMS, or something under the operator's allow-list. It has its own connections,
 * so that watchers cannot hold up the fetching of rules.
 */
public final class UrlFetcher implements AutoCloseable {

  private record Fetch(URI url, UserId user) {}

  private final UrlPolicy policy;
  private final HttpTransports transports;
  private final SharedFetches<Fetch, HttpResult> fetches = new SharedFetches<>();

  public UrlFetcher(Xdms xdms, List<URI> allowedUrls, Users users, HttpLimits limits) {
    policy = new UrlPolicy(xdms, allowedUrls, users);
    transports = new HttpTransports(xdms, !allowedUrls.isEmpty(), limits);
  }

  /**
   * Fails with an {@link InvalidDocumentException} if the URL is at fault: it may not be fetched,
   * and then no connection is made, or it is redirected, refused or absent. Fails with an {@link
   * XcapException} if the server is, or if the answer is over the limit.
   */
  public CompletableFuture<byte[]> fetch(URI url, UserId onBehalfOf) {
    Destination destination;
    try {
      destination = policy.check(url.toString(), onBehalfOf);
    } catch (InvalidDocumentException e) {
      return CompletableFuture.failedFuture(e);
    }
    URI uri = destination.url().uri();
    return Futures.then(
        fetches.join(
            new Fetch(uri, onBehalfOf),
            () -> transports.get(new Source(uri, destination.own()), onBehalfOf, null)),
        UrlFetcher::body);
  }

  private static byte[] body(HttpResult response) throws InvalidDocumentException, XcapException {
    int status = response.status();
    if (status == 200) {
      return response.resource().body();
    }
    if (status >= 300 && status < 500) {
      throw new InvalidDocumentException(
          "the URL answered " + status + (status < 400 ? ", and redirects are not followed" : ""));
    }
    throw response.refusal();
  }

  @Override
  public void close() {
    transports.close();
  }
}
