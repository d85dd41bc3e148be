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
final class Transports implements AutoCloseable {
  private final Transport xdms;
  private final @Nullable Transport otherHosts;

  Transports(Xdms xdms, boolean anyOtherHosts, HttpLimits limits) {
    this.xdms = Transport.to(xdms, limits);
    otherHosts = anyOtherHosts ? Transport.toOtherHosts(limits) : null;
  }

  /** Completes with any status, or else with an {@link XcapException}. */
  CompletableFuture<Response> get(Source source, @Nullable UserId user, @Nullable String etag) {
    Transport transport =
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
