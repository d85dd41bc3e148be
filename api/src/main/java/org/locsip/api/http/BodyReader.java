package org.locsip.api.http;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.Response.Status;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Collects a body as it arrives, so that no thread waits for a slow sender. */
final class BodyReader implements ReadListener {
  private final ServletInputStream input;
  private final RequestQuota.Permit permit;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private final CompletableFuture<byte[]> read = new CompletableFuture<>();

  private BodyReader(ServletInputStream input, RequestQuota.Permit permit) {
    this.input = input;
    this.permit = permit;
  }

  /** The request must be asynchronous already. */
  static CompletableFuture<byte[]> read(HttpServletRequest request, RequestQuota.Permit permit)
      throws IOException {
    long length = request.getContentLengthLong();
    if (length <= 0 && request.getHeader("Transfer-Encoding") == null) {
      return CompletableFuture.completedFuture(new byte[0]);
    }
    permit.reserve(length);
    BodyReader reader = new BodyReader(request.getInputStream(), permit);
    reader.input.setReadListener(reader);
    return reader.read;
  }

  @Override
  public void onDataAvailable() throws IOException {
    byte[] chunk = new byte[8192];
    try {
      while (!read.isDone() && input.isReady() && !input.isFinished()) {
        int count = Math.max(0, input.read(chunk));
        permit.reserve((long) body.size() + count);
        body.write(chunk, 0, count);
      }
    } catch (Problem overLimit) {
      read.completeExceptionally(overLimit);
    }
  }

  @Override
  public void onAllDataRead() {
    read.complete(body.toByteArray());
  }

  @Override
  public void onError(Throwable failure) {
    read.completeExceptionally(new Problem(Status.BAD_REQUEST, "the body is incomplete"));
  }
}
