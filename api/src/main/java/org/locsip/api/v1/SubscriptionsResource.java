package org.locsip.api.v1;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.util.Comparator;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Call;
import org.locsip.api.http.Problem;
import org.locsip.api.http.Requests;
import org.locsip.enablers.webhook.WebhookSender;
import org.locsip.filters.CollectionId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedMessage.Feed;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Message;
import org.locsip.policy.Watcher;
import org.locsip.server.Server;

/** Makes, shows, changes and ends an application's subscriptions, which the engine calls feeds. */
@Path("subscriptions")
public final class SubscriptionsResource {
  private final Server server;
  private final Requests requests;

  SubscriptionsResource(Server server, Requests requests) {
    this.server = server;
    this.requests = requests;
  }

  @POST
  public void create(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          FeedMessage.Limits limits = server.feedLimits();
          SubscriptionRequest asked =
              SubscriptionRequest.ofPost(
                  call.body(), server.settings().users(), limits.targetsOfOne());
          FeedMessage create =
              new FeedMessage.Create(
                  call.application().id(),
                  Watcher.of(call.application().watcher()),
                  Objects.requireNonNull(asked.members()),
                  settings(call, asked, null),
                  limits);
          return call.expect(Feed.class, server.ask(create))
              .thenApply(
                  feed ->
                      Answers.of(Status.CREATED, MediaType.APPLICATION_JSON, withSecret(feed))
                          .header("Location", "/api/v1/subscriptions/" + feed.id())
                          .build());
        });
  }

  @GET
  public void list(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call ->
            call.expect(
                    FeedMessage.Feeds.class,
                    server.ask(new FeedMessage.DescribeAll(call.application().id())))
                .thenApply(
                    feeds -> {
                      JsonArray all = new JsonArray();
                      feeds.all().stream()
                          .sorted(Comparator.comparing(Feed::id))
                          .forEach(feed -> all.add(summary(feed)));
                      return Answers.ok(all);
                    }));
  }

  @GET
  @Path("{id}")
  public void get(
      @PathParam("id") String id,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request, response, call -> describe(call, id).thenApply(feed -> Answers.ok(whole(feed))));
  }

  @PATCH
  @Path("{id}")
  public void change(
      @PathParam("id") String id,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          SubscriptionRequest asked =
              SubscriptionRequest.ofPatch(
                  call.body(), server.settings().users(), server.feedLimits().targetsOfOne());
          return asked.changesSettings()
              ? describe(call, id).thenCompose(feed -> patch(call, id, asked, feed.settings()))
              : patch(call, id, asked, null);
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
        call ->
            call.expect(
                    Message.class, server.ask(new FeedMessage.Delete(call.application().id(), id)))
                .thenApply(done -> Answers.noContent()));
  }

  /** The settings before it are null if they stay. */
  private CompletionStage<Response> patch(
      Call call, String id, SubscriptionRequest asked, @Nullable FeedSettings before) {
    FeedSettings next;
    try {
      next = before == null ? null : settings(call, asked, before);
    } catch (InvalidDocumentException e) {
      return CompletableFuture.failedFuture(e);
    }
    boolean hasNewSecret =
        before != null && (before.webhook() == null || asked.body().has("secret"));
    FeedMessage change =
        new FeedMessage.Change(
            call.application().id(),
            id,
            asked.members(),
            asked.add(),
            asked.remove(),
            next,
            before,
            server.feedLimits());
    return call.expect(Feed.class, server.ask(change))
        .thenApply(feed -> Answers.ok(hasNewSecret ? withSecret(feed) : summary(feed)));
  }

  /** A collection or a sink that the request names must be the application's. */
  private FeedSettings settings(Call call, SubscriptionRequest asked, @Nullable FeedSettings before)
      throws InvalidDocumentException {
    FeedSettings settings = asked.settings(before, call.application().watcher());
    CollectionId fences = settings.filter().collection();
    if (fences != null && asked.body().has("fences") && server.fences().find(fences) == null) {
      throw new InvalidDocumentException("there is no collection of fences named " + fences.name());
    }
    FeedSettings.Webhook webhook = settings.webhook();
    if (webhook != null
        && asked.body().has("sink")
        && WebhookSender.allowed(webhook.url(), call.application().sinks()).isEmpty()) {
      throw new Problem(
          Status.FORBIDDEN,
          "the sink must lie under a prefix that locsip apps add --sink has given");
    }
    return settings;
  }

  private CompletionStage<Feed> describe(Call call, String id) {
    return call.expect(
        Feed.class, server.ask(new FeedMessage.Describe(call.application().id(), id)));
  }

  /** Without its array of Targets, which can take megabytes. */
  private static JsonObject summary(Feed feed) {
    JsonObject json = new JsonObject();
    json.addProperty("id", feed.id());
    json.asMap().putAll(SubscriptionRequest.optionsOf(feed.settings()).asMap());
    String list = feed.members().list();
    if (list != null) {
      JsonObject targets = new JsonObject();
      targets.addProperty("list", list);
      json.add("targets", targets);
    }
    json.addProperty("targetCount", feed.targetCount());
    json.addProperty("joining", feed.joining());
    json.addProperty("dropped", feed.dropped());
    json.addProperty("acknowledged", feed.acknowledged());
    return json;
  }

  private static JsonObject whole(Feed feed) {
    JsonObject json = summary(feed);
    if (feed.members().list() == null) {
      JsonArray targets = new JsonArray();
      feed.members().targets().forEach(target -> targets.add(target.uri()));
      json.add("targets", targets);
    }
    return json;
  }

  private static JsonObject withSecret(Feed feed) {
    JsonObject json = summary(feed);
    FeedSettings.Webhook webhook = feed.settings().webhook();
    if (webhook != null) {
      json.addProperty("secret", webhook.secret());
    }
    return json;
  }
}
