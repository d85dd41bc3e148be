package org.locsip.xcap;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.hc.client5.http.async.methods.SimpleHttpRequest;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/**
 * Posts questions to one URL, within the same bounds as XCAP requests. A question must change
 * nothing, since it is sent again if an idle connection turns out to be closed.
 */
public final class QueryClient implements AutoCloseable {

  /**
   * Where to ask.
   *
   * @param login for HTTP Digest, and over TLS for Basic too. Without a user, its password is a
   *     bearer token, which is sent only over TLS
   * @param caFile PEM certificates to trust instead of the JVM's own
   */
  public record Address(URI url, Xdms.@Nullable Login login, @Nullable Path caFile) {}

  /** An answer, whatever its status. */
  public record Answer(int status, Resource content) {}

  private final URI url;
  private final boolean encrypted;
  private final @Nullable String bearerToken;
  private final HttpTransport transport;

  public QueryClient(Address address, HttpLimits limits) {
    url = address.url();
    encrypted = "https".equalsIgnoreCase(url.getScheme());
    Xdms.Login login = address.login();
    boolean isToken = login != null && login.user().isEmpty();
    bearerToken = login != null && isToken && encrypted ? login.password() : null;
    transport =
        new HttpTransport(
            HttpClients.start(limits, isToken ? null : login, address.caFile()), null, limits);
  }

  /**
   * Never waits. Fails with an {@link XcapException} if there is no whole answer.
   *
   * @param timeout no longer than that of the limits
   */
  public CompletableFuture<Answer> post(String mediaType, byte[] question, Duration timeout) {
    return post(url, mediaType, question, timeout);
  }

  /** The same, to another path or query at its own host. */
  public CompletableFuture<Answer> post(
      URI other, String mediaType, byte[] question, Duration timeout) {
    return send("POST", other, mediaType, question, timeout);
  }

  /** The same, with any method. */
  public CompletableFuture<Answer> send(
      String method, URI other, String mediaType, byte[] question, Duration timeout) {
    SimpleHttpRequest request = SimpleHttpRequest.create(method, other);
    request.setConfig(HttpClients.requests(timeout, encrypted));
    request.setHeader(HttpHeaders.ACCEPT, mediaType);
    if (bearerToken != null) {
      request.setHeader(HttpHeaders.AUTHORIZATION, "Bearer " + bearerToken);
    }
    if (!method.equals("GET")) {
      request.setBody(question, ContentType.create(mediaType));
    }
    return transport
        .send(request, null, timeout)
        .thenApply(response -> new Answer(response.status(), response.resource()));
  }

  @Override
  public void close() {
    transport.close();
  }
}
