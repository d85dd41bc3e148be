package org.locsip.xcap;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.xcap.ListWalk.Source;

/**
 * Keeps the XDMS apart from the hosts of the allow-list, which must neither see its credentials nor
 * use up its connections.
 */
final class HttpTransports implements AutoCloseable {
  private final HttpTransport xdms;
  private final @Nullable HttpTransport otherHosts;

  HttpTransports(Xdms xdms, boolean anyOtherHosts, HttpLimits limits) {
    this.xdms = HttpTransport.to(xdms, limits);
    otherHosts = anyOtherHosts ? HttpTransport.toOtherHosts(limits) : null;
  }

  /** Completes with any status, or else with an {@link XcapException}. */
  CompletableFuture<HttpResult> get(Source source, @Nullable UserId user, @Nullable String etag) {
    HttpTransport transport =
        source.own() ? xdms : Objects.requireNonNull(otherHosts, "the allow-list is empty");
    return transport.get(source.uri(), user, etag);
  }

  /** Fetches and reads a document, unless it is still the earlier one. */
  <T> CompletableFuture<Fetched<T>> fetch(
      Source source, UserId user, @Nullable Fetched<T> earlier, Futures.Step<byte[], T> reader) {
    return Futures.then(
        get(source, user, earlier == null ? null : earlier.etag()),
        response -> Fetched.from(response, earlier, reader));
  }

  @Override
  public void close() {
    xdms.close();
    if (otherHosts != null) {
      otherHosts.close();
    }
  }
}
