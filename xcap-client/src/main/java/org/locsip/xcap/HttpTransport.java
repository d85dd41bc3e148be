package org.locsip.xcap;

import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.apache.hc.client5.http.async.methods.SimpleHttpRequest;
import org.apache.hc.client5.http.async.methods.SimpleRequestProducer;
import org.apache.hc.client5.http.impl.async.CloseableHttpAsyncClient;
import org.apache.hc.core5.concurrent.DefaultThreadFactory;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.nio.AsyncRequestProducer;
import org.apache.hc.core5.io.CloseMode;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;

/** Sends requests on a user's behalf, within the limits, and never makes the caller wait. */
final class HttpTransport implements AutoCloseable {
  private final HttpLimits limits;

  /** The XCAP root of the built-in XDMS, with a slash at its end. Null for any other host. */
  private final @Nullable String builtInRoot;

  private final CloseableHttpAsyncClient client;
  private final Semaphore permits;
  private final Set<CompletableFuture<HttpResult>> pending = ConcurrentHashMap.newKeySet();

  /** HttpClient resolves names on the thread that calls it, and an in-process read may wait. */
  private final ThreadPoolExecutor senders;

  /** What follows an answer, such as parsing it, must not hold up the I/O thread. */
  private final ThreadPoolExecutor receivers;

  HttpTransport(CloseableHttpAsyncClient client, @Nullable URI builtInRoot, HttpLimits limits) {
    this.limits = limits;
    this.builtInRoot = builtInRoot == null ? null : builtInRoot.toString().replaceFirst("/*$", "/");
    this.client = client;
    permits = new Semaphore(limits.maxPending());
    senders = threads("http-send", limits);
    receivers = threads("http-receive", limits);
  }

  /** For one XDMS only, since it carries the credentials for it. */
  static HttpTransport to(Xdms xdms, HttpLimits limits) {
    return new HttpTransport(
        HttpClients.start(limits, xdms.login(), xdms.caFile()),
        xdms.builtIn() ? xdms.root() : null,
        limits);
  }

  /** For the hosts of the allow-list, which get no credentials. */
  static HttpTransport toOtherHosts(HttpLimits limits) {
    return new HttpTransport(HttpClients.start(limits, null, null), null, limits);
  }

  CompletableFuture<HttpResult> get(URI uri, @Nullable UserId user, @Nullable String unlessEtag) {
    InProcessReads.Reader reader = InProcessReads.reader();
    String root = builtInRoot;
    String url = uri.toASCIIString();
    if (reader != null && root != null && url.startsWith(root)) {
      return withinLimits(answer -> read(reader, root, url, unlessEtag, answer), limits.timeout());
    }
    SimpleHttpRequest request = SimpleHttpRequest.create("GET", uri);
    if (unlessEtag != null) {
      request.setHeader(HttpHeaders.IF_NONE_MATCH, unlessEtag);
    }
    return send(request, user);
  }

  /** Completes with any status, or else with an {@link XcapException}. */
  CompletableFuture<HttpResult> send(SimpleHttpRequest request, @Nullable UserId user) {
    return send(request, user, limits.timeout());
  }

  /** With a time-out of its own, which is no longer than that of the limits. */
  CompletableFuture<HttpResult> send(
      SimpleHttpRequest request, @Nullable UserId user, Duration timeout) {
    if (user != null) {
      // LOCSIP 5.2.1.1 allows either header, and an XDMS may know only one.
      String quoted = '"' + user.uri().replaceAll("[\"\\\\]", "\\\\$0") + '"';
      request.setHeader("X-XCAP-Asserted-Identity", quoted);
      request.setHeader("X-3GPP-Asserted-Identity", quoted);
    }
    if (builtInRoot != null) {
      request.setHeader(ServerCredential.HEADER, ServerCredential.value());
    }
    return exchange(SimpleRequestProducer.create(request), timeout);
  }

  /** Sends a request as it is. */
  CompletableFuture<HttpResult> exchange(AsyncRequestProducer request, Duration timeout) {
    CompletableFuture<HttpResult> result =
        withinLimits(answer -> execute(request, answer), timeout);
    return builtInRoot == null ? result : Futures.then(result, HttpResult::fromBuiltInXdms);
  }

  /** The request completes the future that it is given. */
  @SuppressWarnings("CollectionUndefinedEquality") // A future is equal only to itself.
  private CompletableFuture<HttpResult> withinLimits(
      Consumer<CompletableFuture<HttpResult>> request, Duration timeout) {
    if (!permits.tryAcquire()) {
      return CompletableFuture.failedFuture(
          new XcapException(0, "over the limit of " + limits.maxPending() + " waiting requests"));
    }
    CompletableFuture<HttpResult> answer = new CompletableFuture<>();
    CompletableFuture<HttpResult> result = new CompletableFuture<>();
    pending.add(answer);
    Futures.whenDone(
        answer.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS),
        (response, failure) ->
            dispatch(
                () -> {
                  pending.remove(answer);
                  permits.release();
                  Futures.complete(
                      result, response, failure == null ? null : explain(failure, timeout));
                }));
    try {
      senders.execute(
          () -> {
            if (!answer.isDone()) {
              request.accept(answer);
            }
          });
    } catch (RejectedExecutionException e) {
      String cause = senders.isShutdown() ? "the client is closed" : "requests are held up by DNS";
      answer.completeExceptionally(new XcapException(cause, e));
    }
    return result;
  }

  private void read(
      InProcessReads.Reader reader,
      String root,
      String url,
      @Nullable String unlessEtag,
      CompletableFuture<HttpResult> answer) {
    try {
      InProcessReads.Answer got =
          reader.get(
              root.substring(0, root.length() - 1), url.substring(root.length()), unlessEtag);
      if (got.body().length > limits.maxBytes()) {
        throw BoundedResponseConsumer.tooLong(limits.maxBytes());
      }
      answer.complete(
          new HttpResult(got.status(), new Resource(got.body(), got.etag()), true, null));
    } catch (IOException | RuntimeException e) {
      answer.completeExceptionally(e);
    }
  }

  private void execute(AsyncRequestProducer request, CompletableFuture<HttpResult> answer) {
    try {
      Future<HttpResult> exchange =
          client.execute(
              request,
              new BoundedResponseConsumer(limits.maxBytes(), answer::isDone),
              completing(answer));
      // After a time-out this closes the connection, which a trickling server would keep busy.
      // It would do so after a success too, when the connection is to be used again.
      Futures.whenDone(
          answer,
          (response, failure) -> {
            if (failure != null) {
              exchange.cancel(true);
            }
          });
    } catch (RuntimeException e) {
      answer.completeExceptionally(e);
    }
  }

  private void dispatch(Runnable delivery) {
    try {
      receivers.execute(delivery);
    } catch (RejectedExecutionException closed) {
      delivery.run();
    }
  }

  private static XcapException explain(Throwable failure, Duration timeout) {
    if (failure instanceof XcapException known) {
      return known;
    }
    if (failure instanceof ConnectException) {
      // HttpClient puts the addresses first, and an excerpt would cut the reason off.
      String reason = String.valueOf(failure.getMessage()).replaceFirst(".* failed: ", "");
      return new XcapException("no answer: cannot connect, " + reason, failure);
    }
    return new XcapException(
        failure instanceof TimeoutException
            ? "no answer within " + timeout.toMillis() + " ms"
            : "no answer: "
                + failure.getClass().getSimpleName()
                + ", "
                + InvalidDocumentException.excerpt(String.valueOf(failure.getMessage())),
        failure);
  }

  private static FutureCallback<HttpResult> completing(CompletableFuture<HttpResult> answer) {
    return new FutureCallback<>() {
      @Override
      public void completed(HttpResult response) {
        answer.complete(response);
      }

      @Override
      public void failed(Exception failure) {
        answer.completeExceptionally(failure);
      }

      @Override
      public void cancelled() {
        answer.completeExceptionally(new XcapException(0, "the request was cancelled"));
      }
    };
  }

  private static ThreadPoolExecutor threads(String name, HttpLimits limits) {
    int count = Math.max(2, Runtime.getRuntime().availableProcessors() / 2);
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            count,
            count,
            1,
            TimeUnit.MINUTES,
            new ArrayBlockingQueue<>(limits.maxPending()),
            new DefaultThreadFactory(name, true));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  /** Fails the requests that are under way. */
  @Override
  public void close() {
    senders.shutdownNow();
    pending.forEach(
        answer -> answer.completeExceptionally(new XcapException(0, "the client is closed")));
    client.close(CloseMode.GRACEFUL);
    receivers.shutdown();
  }
}
