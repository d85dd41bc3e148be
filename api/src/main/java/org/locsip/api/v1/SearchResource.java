package org.locsip.api.v1;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Call;
import org.locsip.api.http.Problem;
import org.locsip.api.http.Requests;
import org.locsip.api.json.JsonValue;
import org.locsip.api.json.Query;
import org.locsip.enablers.webhook.CloudEvents;
import org.locsip.filters.CollectionId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedMessage.Area;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.server.Server;

/** Those of a subscription's Targets that are near a point, inside a fence, or anywhere. */
@Path("subscriptions/{id}/targets")
public final class SearchResource {
  /** More than the distance between any two places. */
  private static final double ANYWHERE_METRES = 20_100_000;

  private final Server server;
  private final Requests requests;

  SearchResource(Server server, Requests requests) {
    this.server = server;
    this.requests = requests;
  }

  @GET
  public void get(
      @PathParam("id") String id,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    String parameters = request.getQueryString();
    requests.serve(
        request,
        response,
        call -> {
          JsonValue query =
              Query.parse(parameters, "near", "inside").object("near", "radius", "inside", "limit");
          int limit =
              query.orElse("limit", it -> it.whole(1, Integer.MAX_VALUE), Integer.MAX_VALUE);
          boolean hasCentre = query.has("near") || query.has("inside");
          return area(call, id, query)
              .thenCompose(
                  area ->
                      call.expect(
                          FeedMessage.Found.class,
                          server.ask(
                              new FeedMessage.Search(call.application().id(), id, area, limit))))
              .thenApply(found -> collection(found.matches(), hasCentre));
        });
  }

  private CompletionStage<Area> area(Call call, String id, JsonValue query)
      throws InvalidDocumentException {
    if (query.has("near") ? query.has("inside") : query.has("radius")) {
      throw new InvalidDocumentException("give either near, perhaps with a radius, or inside");
    } else if (query.has("inside")) {
      return fence(call, id, query.get("inside").text());
    }
    Position centre = query.orElse("near", SearchResource::position, new Position(0, 0));
    double radius = query.orElse("radius", JsonValue::nonNegative, ANYWHERE_METRES);
    return CompletableFuture.completedFuture(
        new Area(new Shape.Circle(centre, Math.min(radius, ANYWHERE_METRES)), false));
  }

  private static Position position(JsonValue near) throws InvalidDocumentException {
    String[] parts = near.text().split(",", -1);
    if (parts.length != 2) {
      throw near.mustBe("LAT,LON");
    }
    return new Position(
        Query.value("the latitude", parts[0]).number(-90, 90),
        Query.value("the longitude", parts[1]).number(-180, 180));
  }

  /** The list of all feeds comes without their Targets, so it is the smaller answer. */
  private CompletionStage<Area> fence(Call call, String id, String name) {
    return call.expect(
            FeedMessage.Feeds.class,
            server.ask(new FeedMessage.DescribeAll(call.application().id())))
        .thenApply(
            feeds -> {
              FeedMessage.Feed feed =
                  feeds.all().stream()
                      .filter(it -> it.id().equals(id))
                      .findAny()
                      .orElseThrow(() -> Problem.of(Refused.NO_SUCH_DIALOG));
              CollectionId fences = feed.settings().filter().collection();
              if (fences == null) {
                throw new Problem(Status.BAD_REQUEST, "the subscription has no fences");
              }
              return new Area(FencesResource.shapeOf(server.fences(), fences, name), true);
            });
  }

  /** Written one Feature at a time, as the tree of 100,000 would take ten times the memory. */
  private static Response collection(List<FeedMessage.Match> matches, boolean hasCentre) {
    StringJoiner text =
        new StringJoiner(",", "{\"type\":\"FeatureCollection\",\"features\":[", "]}\n");
    for (FeedMessage.Match match : matches) {
      JsonObject feature = CloudEvents.feature(match.target(), match.location());
      if (hasCentre) {
        feature.getAsJsonObject("properties").addProperty("distance", Math.round(match.metres()));
      }
      text.add(feature.toString());
    }
    return Answers.withEntity(Status.OK, Answers.GEOJSON, text.toString().getBytes(UTF_8)).build();
  }
}
