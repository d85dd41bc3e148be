package org.locsip.client;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfWriter;

/**
 * One source's location of a Target (RFC 3903). Each fix replaces the one before. The client
 * refreshes it, and publishes the last fix again if the server has lost it.
 */
public final class Publication implements AutoCloseable {
  private final RequestSeries requests;
  private final String target;
  private final Duration lifetime;
  private final Consumer<Publication> onClose;
  private final RetryTimer timer = new RetryTimer(this);

  /** RFC 3903 4: a request waits for the answer to the one before. */
  private CompletableFuture<RequestResult> latest =
      CompletableFuture.completedFuture(RequestResult.none(""));

  private @Nullable String entityTag;
  private @Nullable MimePart published;
  private boolean closed;

  Publication(UserAgent agent, String target, Duration lifetime, Consumer<Publication> onClose) {
    this.target = target;
    this.lifetime = lifetime;
    this.onClose = onClose;
    requests = new RequestSeries(agent, "PUBLISH", agent.identity());
  }

  /**
   * Publishes a fix, and waits until the server has taken it. The server uses it unless it has a
   * newer one of this Target.
   *
   * @return how long the fix would last without a refresh, which the server may have shortened
   * @throws LocationException if it is refused, or the server does not answer
   * @throws IllegalStateException if this publication is closed
   */
  public Duration publish(Fix fix) throws LocationException, InterruptedException {
    return publish(PidfWriter.write(target, fix, LocationType.GEODETIC, Instant.now()));
  }

  /** Like {@link #publish(Fix)}, for a PIDF-LO document, which is sent as it is. */
  public Duration publish(byte[] pidf) throws LocationException, InterruptedException {
    return publish(pidf, Map.of());
  }

  /**
   * Like {@link #publish(byte[])}, with the objects that the document refers to by {@code cid:}
   * URLs.
   *
   * @param objects by their Content-ID, without angle brackets
   */
  public Duration publish(byte[] pidf, Map<String, MimeObject> objects)
      throws LocationException, InterruptedException {
    MimePart body = new MimePart(LocationDocumentReader.PIDF, pidf.clone()).with(objects);
    CompletableFuture<RequestResult> sent;
    synchronized (this) {
      if (closed) {
        throw new IllegalStateException("the publication is closed");
      }
      sent = enqueue(() -> send(body));
    }
    return granted(RequestResult.awaitOk(sent));
  }

  /**
   * Closes this publication, and takes its fix off the server.
   *
   * @throws LocationException if the server does not confirm it; the fix then lapses by itself
   */
  public void withdraw() throws LocationException, InterruptedException {
    close();
    CompletableFuture<RequestResult> sent = enqueue(this::remove);
    if (UserAgent.await(sent).status() != 412) {
      RequestResult.awaitOk(sent);
    }
  }

  /** Stops refreshing. The last fix stays on the server for the rest of its lifetime. */
  @Override
  public synchronized void close() {
    closed = true;
    timer.cancel();
    onClose.accept(this);
  }

  private synchronized CompletableFuture<RequestResult> enqueue(
      Supplier<CompletableFuture<RequestResult>> next) {
    latest = latest.thenCompose(before -> next.get());
    return latest;
  }

  /** Without a body it is a refresh. */
  private synchronized CompletableFuture<RequestResult> send(@Nullable MimePart body) {
    MimePart sent = body == null && entityTag == null ? published : body;
    return request(lifetime, sent).thenCompose(answer -> answered(sent, answer));
  }

  private synchronized CompletableFuture<RequestResult> answered(
      @Nullable MimePart sent, RequestResult answer) {
    if (answer.status() == 412 && entityTag != null) {
      entityTag = null;
      return send(sent);
    }
    if (answer.isOk()) {
      entityTag = answer.header("SIP-ETag").orElse(null);
      published = sent == null ? published : sent;
    }
    if (!closed && published != null && (answer.isOk() || answer.isTemporary())) {
      timer.set(
          answer.isOk()
              ? RetryTimer.refreshOf(granted(answer))
              : timer.backOff(answer.seconds("Retry-After").orElse(Duration.ofSeconds(1))),
          this::refresh);
    }
    return CompletableFuture.completedFuture(answer);
  }

  private void refresh() {
    var unused = enqueue(() -> send(null));
  }

  private synchronized CompletableFuture<RequestResult> remove() {
    return entityTag == null
        ? CompletableFuture.completedFuture(RequestResult.OK)
        : request(Duration.ZERO, null);
  }

  private Duration granted(RequestResult answer) {
    return answer.seconds("Expires").orElse(requests.expires(lifetime));
  }

  private CompletableFuture<RequestResult> request(Duration expires, @Nullable MimePart body) {
    List<String> headers = new ArrayList<>(List.of("Event: presence", UserAgent.ACCEPT_CONTACT));
    if (entityTag != null) {
      headers.add("SIP-If-Match: " + entityTag);
    }
    return requests.send(
        new RequestSeries.Draft(target, "<" + target + ">", null, expires, null, headers, body));
  }
}
