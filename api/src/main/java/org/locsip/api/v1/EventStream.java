package org.locsip.api.v1;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jboss.resteasy.spi.AsyncOutputStream;
import org.jboss.resteasy.spi.AsyncStreamingOutput;
import org.locsip.enablers.webhook.CloudEvents;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;

/**
 * A feed as server-sent events.
 *
 * <p>A write proves nothing about the reader, so it acknowledges nothing. The stream ends when the
 * feed has as many unacknowledged events as it gives out, or at any failure. The client then
 * reconnects with Last-Event-ID, which does acknowledge them, and is told of a lasting failure.
 */
final class EventStream implements AsyncStreamingOutput {
  /** A comment this often keeps proxies from closing the connection, and finds a dead one. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(15);

  /** Reads the feed without acknowledging more. */
  @FunctionalInterface
  interface Source {
    CompletionStage<List<FeedEvent>> after(long id, int limit, Duration wait);
  }

  private final String feed;
  private final List<FeedEvent> first;
  private final Source source;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private long last;
  private int left = FeedMessage.MAX_PAGE;

  EventStream(String feed, long after, List<FeedEvent> first, Source source) {
    this.feed = feed;
    this.last = after;
    this.first = first;
    this.source = source;
  }

  @Override
  public CompletionStage<Void> asyncWrite(AsyncOutputStream output) {
    write(output, "retry: 500\n\n", first);
    return ended;
  }

  /** The next page is read only once this one has left, so a slow client costs one page. */
  private void write(AsyncOutputStream output, String start, List<FeedEvent> events) {
    StringBuilder text = new StringBuilder(start);
    for (FeedEvent event : events) {
      text.append("id: ").append(event.id()).append('\n');
      text.append("data: ").append(CloudEvents.of(feed, event)).append("\n\n");
      last = event.id();
      left = event.type() == FeedEvent.Type.ENDED ? 0 : left - 1;
    }
    var unused =
        output
            .asyncWrite(text.toString().getBytes(UTF_8))
            .thenCompose(written -> output.asyncFlush())
            .thenCompose(
                flushed -> left > 0 ? next(output) : CompletableFuture.completedFuture(false))
            .whenComplete(
                (goesOn, failure) -> {
                  if (failure != null || !goesOn) {
                    ended.complete(null);
                  }
                });
  }

  private CompletionStage<Boolean> next(AsyncOutputStream output) {
    return source
        .after(last, left, HEARTBEAT)
        .thenApply(
            events -> {
              write(output, events.isEmpty() ? ":\n\n" : "", events);
              return true;
            });
  }
}
