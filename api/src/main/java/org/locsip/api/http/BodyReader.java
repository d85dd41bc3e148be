package org.locsip.api.http;

import io.undertow.server.HttpServerExchange;
import io.undertow.server.protocol.http.HttpContinue;
import io.undertow.servlet.handlers.ServletRequestContext;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.Response.Status;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Collects a body as it arrives, so that no thread waits for a slow sender. A refused request's
 * body is read and dropped before the answer, or else the container would do that, and would wait.
 */
final class BodyReader implements ReadListener {
  /** The container's own, as the one that Jakarta REST injects works on only one thread. */
  private final HttpServletRequest request;

  private final HttpServerExchange exchange;
  private final CompletableFuture<byte[]> read = new CompletableFuture<>();
  private ByteArrayOutputStream body = new ByteArrayOutputStream();
  private @Nullable ServletInputStream input;
  private RequestQuota.@Nullable Permit permit;
  private @Nullable Throwable refusal;

  /** On the container's thread, once the request is asynchronous. Any thread may then read. */
  BodyReader() {
    ServletRequestContext context = ServletRequestContext.requireCurrent();
    request = context.getOriginalRequest();
    exchange = context.getExchange();
  }

  CompletableFuture<byte[]> read(RequestQuota.Permit room) {
    permit = room;
    reserve(request.getContentLengthLong());
    return start();
  }

  /** Fails with that cause, once the body is out of the way. */
  CompletableFuture<byte[]> refuse(Throwable cause) {
    refusal = cause;
    return start();
  }

  private CompletableFuture<byte[]> start() {
    boolean hasBody =
        request.getContentLengthLong() > 0 || request.getHeader("Transfer-Encoding") != null;
    // A sender that expects 100 Continue sends nothing after a refusal.
    if (!hasBody || (refusal != null && HttpContinue.requiresContinueResponse(exchange))) {
      onAllDataRead();
      return read;
    }
    try {
      input = request.getInputStream();
      input.setReadListener(this);
    } catch (IOException e) {
      onError(e);
    }
    return read;
  }

  @Override
  public void onDataAvailable() {
    ServletInputStream in = Objects.requireNonNull(input);
    byte[] chunk = new byte[8192];
    try {
      while (in.isReady() && !in.isFinished()) {
        int count = Math.max(0, in.read(chunk));
        if (reserve((long) body.size() + count)) {
          body.write(chunk, 0, count);
        }
      }
    } catch (IOException e) {
      onError(e);
    }
  }

  /** Whether the body is still wanted at that size. */
  private boolean reserve(long size) {
    try {
      if (refusal == null) {
        Objects.requireNonNull(permit).reserve(size);
      }
    } catch (Problem overLimit) {
      refusal = overLimit;
      body.reset();
    }
    return refusal == null;
  }

  @Override
  public void onAllDataRead() {
    if (refusal == null) {
      read.complete(body.toByteArray());
    } else {
      read.completeExceptionally(refusal);
    }
    // A long poll or a slow answer must not hold the buffer.
    body = new ByteArrayOutputStream(0);
  }

  @Override
  public void onError(Throwable failure) {
    read.completeExceptionally(
        refusal != null ? refusal : new Problem(Status.BAD_REQUEST, "the body is incomplete"));
  }

  /** Closes the connection if the body is still arriving, as after a time-out. */
  void abandon() {
    if (!read.isDone()) {
      try {
        exchange.getConnection().close();
      } catch (IOException e) {
        // It is closed all the same.
      }
    }
  }
}
