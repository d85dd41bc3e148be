package org.locsip.xcap;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.apache.hc.client5.http.async.methods.AbstractBinResponseConsumer;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpResponse;
import org.jspecify.annotations.Nullable;

/** Collects a response, and gives up as soon as its body is too long or no longer wanted. */
final class BoundedResponseConsumer extends AbstractBinResponseConsumer<HttpResult> {
  private final int maxBytes;
  private final BooleanSupplier abandoned;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private int status;
  private boolean marked;
  private @Nullable String etag;
  private @Nullable Duration retryAfter;

  BoundedResponseConsumer(int maxBytes, BooleanSupplier abandoned) {
    this.abandoned = abandoned;
    this.maxBytes = maxBytes;
  }

  static XcapException tooLong(int maxBytes) {
    return new XcapException(0, "the answer is over the limit of " + maxBytes + " bytes");
  }

  @Override
  protected void start(HttpResponse response, @Nullable ContentType contentType) {
    Header tag = response.getFirstHeader(HttpHeaders.ETAG);
    status = response.getCode();
    marked = response.containsHeader(ServerCredential.ANSWER_HEADER);
    etag = tag == null || tag.getValue().isBlank() ? null : tag.getValue();
    Header pause = response.getFirstHeader(HttpHeaders.RETRY_AFTER);
    retryAfter =
        pause != null && pause.getValue().matches("\\d{1,9}")
            ? Duration.ofSeconds(Long.parseLong(pause.getValue()))
            : null;
    body.reset();
  }

  @Override
  protected int capacityIncrement() {
    return Integer.MAX_VALUE;
  }

  @Override
  protected void data(ByteBuffer data, boolean endOfStream) throws XcapException {
    // Cancelling an exchange does not always reach its connection.
    if (abandoned.getAsBoolean()) {
      throw new XcapException(0, "the request was abandoned");
    }
    if (data.remaining() > maxBytes - body.size()) {
      throw tooLong(maxBytes);
    }
    byte[] chunk = new byte[data.remaining()];
    data.get(chunk);
    body.writeBytes(chunk);
  }

  @Override
  protected HttpResult buildResult() {
    return new HttpResult(status, new Resource(body.toByteArray(), etag), marked, retryAfter);
  }

  @Override
  public void releaseResources() {}
}
