package org.locsip.xcap;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import org.apache.hc.client5.http.async.methods.AbstractBinResponseConsumer;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpResponse;
import org.jspecify.annotations.Nullable;

/** Collects a response, and gives up as soon as its body is too long. */
final class BoundedResponse extends AbstractBinResponseConsumer<Response> {
  private final int maxBytes;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private int status;
  private @Nullable String etag;

  BoundedResponse(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  @Override
  protected void start(HttpResponse response, @Nullable ContentType contentType) {
    Header tag = response.getFirstHeader(HttpHeaders.ETAG);
    status = response.getCode();
    etag = tag == null || tag.getValue().isBlank() ? null : tag.getValue();
    body.reset();
  }

  @Override
  protected int capacityIncrement() {
    return Integer.MAX_VALUE;
  }

  @Override
  protected void data(ByteBuffer data, boolean endOfStream) throws XcapException {
    if (data.remaining() > maxBytes - body.size()) {
      throw new XcapException(0, "the answer is over the limit of " + maxBytes + " bytes");
    }
    byte[] chunk = new byte[data.remaining()];
    data.get(chunk);
    body.writeBytes(chunk);
  }

  @Override
  protected Response buildResult() {
    return new Response(status, new Resource(body.toByteArray(), etag));
  }

  @Override
  public void releaseResources() {}
}
