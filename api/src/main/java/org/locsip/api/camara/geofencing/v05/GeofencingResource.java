package org.locsip.api.camara.geofencing.v05;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.api.camara.common.Areas;
import org.locsip.api.camara.common.CamaraException;
import org.locsip.api.camara.common.CamaraRequests;
import org.locsip.api.camara.common.Correlator;
import org.locsip.api.camara.common.Token;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Call;
import org.locsip.api.http.Problem;
import org.locsip.enablers.webhook.GeofencingSubscription;
import org.locsip.enablers.webhook.WebhookSender;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedMessage.Feed;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.policy.Watcher;
import org.locsip.server.Server;

/** Makes, shows and deletes subscriptions. Each is a feed of one Target, with a geofence. */
@Path(GeofencingRequest.COLLECTION)
public final class GeofencingResource {
  private static final String READ = "geofencing-subscriptions:read";

  private final Server server;
  private final CamaraRequests requests;

  public GeofencingResource(Server server, CamaraRequests requests) {
    this.server = server;
    this.requests = requests;
  }

  @POST
  public void post(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    String correlator = request.getHeader(Correlator.HEADER);
    requests.serve(request, response, (call, token) -> create(call, token, correlator));
  }

  @GET
  public void list(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        (call, token) -> {
          token.requireAny(READ);
          FeedMessage describe = new FeedMessage.DescribeAll(ownerOf(call));
          return call.expect(FeedMessage.Feeds.class, server.ask(describe))
              .thenApply(
                  feeds -> {
                    JsonArray all = new JsonArray();
                    feeds.all().stream()
                        .filter(feed -> covers(token, feed))
                        .sorted(Comparator.comparing(Feed::id))
                        .forEach(feed -> all.add(write(feed, token)));
                    return Answers.ok(all);
                  });
        });
  }

  @GET
  @Path("{id}")
  public void get(
      @PathParam("id") String id,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        (call, token) -> {
          token.requireAny(READ);
          return find(call, token, id).thenApply(feed -> Answers.ok(write(feed, token)));
        });
  }

  @DELETE
  @Path("{id}")
  public void delete(
      @PathParam("id") String id,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        (call, token) -> {
          token.requireAny("geofencing-subscriptions:delete");
          FeedMessage end = new FeedMessage.End(ownerOf(call), id);
          return find(call, token, id)
              .thenCompose(feed -> call.expect(Message.class, server.ask(end)))
              .thenApply(done -> Answers.noContent());
        });
  }

  private CompletionStage<Response> create(Call call, Token token, @Nullable String correlator)
      throws InvalidDocumentException {
    token.requireAny(scopeFor(GeofencingRequest.ENTERED), scopeFor(GeofencingRequest.LEFT));
    GeofencingRequest asked = GeofencingRequest.read(call.body(), Instant.now());
    token.requireAny(scopeFor(asked.type()));
    if (WebhookSender.allowed(asked.sink().url(), call.application().sinks()).isEmpty()) {
      throw new CamaraException(
          400, "INVALID_SINK", "sink must lie under a prefix that the operator has allowed");
    }
    UserId target = asked.device().target(token, server);
    Region region = Areas.allowed(asked.area(), server.settings(), "GEOFENCING_SUBSCRIPTIONS");
    FeedMessage create =
        new FeedMessage.Create(
            ownerOf(call),
            Watcher.of(call.application().watcher()),
            new FeedMessage.Members(List.of(target), null),
            asked.settings(target, region, correlator),
            server.feedLimits());
    return call.expect(Feed.class, server.ask(create).thenCompose(it -> ifAdmitted(call, it)))
        .thenApply(
            feed ->
                Answers.of(Status.CREATED, MediaType.APPLICATION_JSON, write(feed, token))
                    .header("Location", GeofencingRequest.COLLECTION + "/" + feed.id())
                    .build());
  }

  /** A feed waits for a Target that refuses it, where CAMARA refuses the request. */
  private CompletionStage<Message> ifAdmitted(Call call, Message answer) {
    if (answer instanceof Refused refusal && refusal.kind() == Refused.Kind.OVER_LIMIT) {
      throw new CamaraException(429, "QUOTA_EXCEEDED", refusal.cause());
    } else if (answer instanceof Feed feed && feed.dropped() + feed.joining() > 0) {
      RuntimeException refusal =
          feed.dropped() > 0
              ? CamaraException.unknownDevice()
              : Problem.unavailable("the device's rules cannot be read just now");
      return server
          .ask(new FeedMessage.Delete(ownerOf(call), feed.id()))
          .thenCompose(deleted -> CompletableFuture.failedFuture(refusal));
    }
    return CompletableFuture.completedFuture(answer);
  }

  private CompletionStage<Feed> find(Call call, Token token, String id) {
    return call.expect(Feed.class, server.ask(new FeedMessage.Describe(ownerOf(call), id)))
        .thenApply(
            feed -> {
              if (!covers(token, feed)) {
                throw Problem.of(Refused.NO_SUCH_DIALOG);
              }
              return feed;
            });
  }

  private static boolean covers(Token token, Feed feed) {
    return token.covers(new UserId(GeofencingSubscription.of(feed.settings()).device()));
  }

  /** The holder of a three-legged token need not know the device's number. */
  private static JsonObject write(Feed feed, Token token) {
    JsonObject json = GeofencingSubscription.of(feed.settings()).resource();
    if (token.device() != null) {
      json.getAsJsonObject("config").getAsJsonObject("subscriptionDetail").remove("device");
    }
    Instant expires = feed.settings().expires();
    String status = feed.dropped() > 0 ? "INACTIVE" : "ACTIVE";
    json.addProperty("id", feed.id());
    json.addProperty(
        "status", expires == null || expires.isAfter(Instant.now()) ? status : "EXPIRED");
    return json;
  }

  private static String ownerOf(Call call) {
    return call.application().id() + GeofencingSubscription.OWNER_SUFFIX;
  }

  private static String scopeFor(String type) {
    return "geofencing-subscriptions:" + type + ":create";
  }
}
