package org.locsip.xcap;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.nio.DataStreamChannel;
import org.apache.hc.core5.http.nio.entity.AsyncEntityProducerWrapper;
import org.apache.hc.core5.http.nio.entity.BasicAsyncEntityProducer;
import org.apache.hc.core5.http.nio.support.AsyncRequestBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Posts messages to any URL, without credentials and without following redirects. A message may
 * arrive twice, since it is sent again if an idle connection turns out to be closed.
 */
public final class WebhookClient implements AutoCloseable {
  /** An answer, whatever its status, with the pause that it asks for. */
  public record Answer(int status, @Nullable Duration retryAfter) {}

  private final HttpLimits limits;
  private final HttpTransport transport;

  /** It trusts the PEM certificates in {@code caFile} instead of the JVM's own. */
  public WebhookClient(HttpLimits limits, @Nullable Path caFile) {
    this.limits = limits;
    transport = new HttpTransport(HttpClients.start(limits, null, caFile), null, limits);
  }

  /**
   * Never waits. Fails with an {@link XcapException} if there is no whole answer.
   *
   * @param mayTransmit asked once there is a connection, which can take seconds. If it says no, the
   *     body stays here and the request fails.
   */
  public CompletableFuture<Answer> post(
      HttpUrl url,
      Map<String, String> headers,
      String mediaType,
      byte[] body,
      BooleanSupplier mayTransmit) {
    AsyncRequestBuilder request = AsyncRequestBuilder.post(url.uri());
    headers.forEach(request::setHeader);
    request.setEntity(
        new AsyncEntityProducerWrapper(
            new BasicAsyncEntityProducer(body, ContentType.create(mediaType))) {
          @Override
          public void produce(DataStreamChannel channel) throws IOException {
            if (!mayTransmit.getAsBoolean()) {
              throw new XcapException(0, "the message was withdrawn");
            }
            super.produce(channel);
          }
        });
    return transport
        .exchange(request.build(), limits.timeout())
        .thenApply(response -> new Answer(response.status(), response.retryAfter()));
  }

  @Override
  public void close() {
    transport.close();
  }
}
