package org.locsip.api.v1;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Call;
import org.locsip.api.http.Requests;
import org.locsip.api.json.JsonValue;
import org.locsip.api.json.Query;
import org.locsip.enablers.webhook.CloudEvents;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.server.Server;

/** A subscription's events: a page after a cursor, or a stream. */
@Path("subscriptions/{id}/events")
public final class EventsResource {
  private static final int MAX_WAIT_SECONDS = 60;

  private final Server server;
  private final Requests requests;

  EventsResource(Server server, Requests requests) {
    this.server = server;
    this.requests = requests;
  }

  @GET
  public void get(
      @PathParam("id") String id,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    String parameters = request.getQueryString();
    String accept = String.valueOf(request.getHeader("Accept")).toLowerCase(Locale.ROOT);
    String lastEventId = request.getHeader("Last-Event-ID");
    requests.serve(
        request,
        response,
        call -> {
          JsonValue query = Query.parse(parameters).object("after", "wait", "limit");
          long after = query.orElse("after", JsonValue::serial, 0L);
          if (accept.contains(MediaType.SERVER_SENT_EVENTS)) {
            // A client that reconnects repeats its URL, so the header is the later word.
            return stream(call, id, lastEventId == null ? after : eventId(lastEventId));
          }
          int wait = query.orElse("wait", it -> it.whole(0, MAX_WAIT_SECONDS), 0);
          int most = FeedMessage.MAX_PAGE;
          int limit = query.orElse("limit", it -> it.whole(1, most), most);
          return poll(call, id, after, limit, Instant.now().plusSeconds(wait))
              .thenApply(events -> Answers.ok(CloudEvents.of(id, events)));
        });
  }

  private static long eventId(String header) throws InvalidDocumentException {
    return Query.value("Last-Event-ID", header).serial();
  }

  /** One read waits less than a request may. */
  private CompletionStage<List<FeedEvent>> poll(
      Call call, String id, long after, int limit, Instant until) {
    Duration left = Duration.between(Instant.now(), until);
    return read(call, id, after, after, limit, left.isNegative() ? Duration.ZERO : left)
        .thenCompose(
            events ->
                events.isEmpty() && left.compareTo(FeedMessage.MAX_WAIT) > 0
                    ? poll(call, id, after, limit, until)
                    : CompletableFuture.completedFuture(events));
  }

  /** The first read comes before the status is sent, so that a refusal can still have its own. */
  private CompletionStage<Response> stream(Call call, String id, long after) {
    EventStream.Source source = (last, limit, wait) -> read(call, id, last, after, limit, wait);
    return source
        .after(after, FeedMessage.MAX_PAGE, Duration.ZERO)
        .thenApply(
            first ->
                Answers.withEntity(
                        Status.OK,
                        MediaType.SERVER_SENT_EVENTS,
                        new EventStream(id, after, first, source))
                    .header("X-Accel-Buffering", "no")
                    .build());
  }

  private CompletionStage<List<FeedEvent>> read(
      Call call, String id, long after, long acknowledged, int limit, Duration wait) {
    FeedMessage read =
        new FeedMessage.Read(call.application().id(), id, after, acknowledged, limit, wait);
    return call.expect(FeedMessage.Page.class, server.ask(read))
        .thenApply(FeedMessage.Page::events);
  }
}
