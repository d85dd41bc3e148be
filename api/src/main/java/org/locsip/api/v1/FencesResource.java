package org.locsip.api.v1;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Collection;
import org.jspecify.annotations.Nullable;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Call;
import org.locsip.api.http.Problem;
import org.locsip.api.http.Requests;
import org.locsip.fences.GeoJsonReader;
import org.locsip.fences.GeoJsonWriter;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.filters.FenceCollections;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.server.Server;

/** The fence collections of an application's watcher. */
@Path("fences")
public final class FencesResource {
  private final Server server;
  private final Requests requests;

  FencesResource(Server server, Requests requests) {
    this.server = server;
    this.requests = requests;
  }

  @GET
  public void list(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          JsonArray all = new JsonArray();
          server
              .fences()
              .list()
              .forEach(
                  (id, collection) -> {
                    if (id.owner().equals(call.application().watcher())) {
                      all.add(summary(id, collection.size()));
                    }
                  });
          return completedFuture(Answers.ok(all));
        });
  }

  @GET
  @Path("{name}")
  public void get(
      @PathParam("name") String name,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          StringWriter text = new StringWriter();
          GeoJsonWriter.write(found(server.fences().find(id(call, name))).shapes(), text);
          return completedFuture(geoJson(Status.OK, text));
        });
  }

  @PUT
  @Path("{name}")
  public void put(
      @PathParam("name") String name,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          CollectionId id = id(call, name);
          GeoJsonReader read = read(call, name);
          boolean isNew = server.fences().put(id, read.byName());
          JsonObject json = summary(id, read.byName().size());
          JsonArray skipped = new JsonArray();
          read.skipped().forEach(skipped::add);
          json.add("skipped", skipped);
          Status status = isNew ? Status.CREATED : Status.OK;
          return completedFuture(Answers.of(status, MediaType.APPLICATION_JSON, json).build());
        });
  }

  @DELETE
  @Path("{name}")
  public void delete(
      @PathParam("name") String name,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          CollectionId id = id(call, name);
          if (!server.fences().remove(id)) {
            throw noSuch("collection");
          }
          return completedFuture(Answers.noContent());
        });
  }

  @GET
  @Path("{name}/{fence}")
  public void getOne(
      @PathParam("name") String name,
      @PathParam("fence") String fence,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call ->
            completedFuture(
                feature(Status.OK, fence, shapeOf(server.fences(), id(call, name), fence))));
  }

  /** The URL names the fence, whatever its Feature says. */
  @PUT
  @Path("{name}/{fence}")
  public void putOne(
      @PathParam("name") String name,
      @PathParam("fence") String fence,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          CollectionId id = id(call, name);
          Collection<Shape> shapes = read(call, fence).byName().values();
          if (shapes.size() != 1) {
            throw new InvalidDocumentException(
                "the body must be one Polygon, or one Point with a radius");
          }
          Shape shape = shapes.iterator().next();
          boolean isNew = server.fences().putFence(id, fence, shape);
          return completedFuture(feature(isNew ? Status.CREATED : Status.OK, fence, shape));
        });
  }

  @DELETE
  @Path("{name}/{fence}")
  public void deleteOne(
      @PathParam("name") String name,
      @PathParam("fence") String fence,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          if (!server.fences().removeFence(id(call, name), fence)) {
            throw noSuch("fence");
          }
          return completedFuture(Answers.noContent());
        });
  }

  /** Throws the {@link Problem} of a fence that does not exist. */
  static Shape shapeOf(FenceCollections collections, CollectionId id, String fence) {
    Region region = found(collections.find(id)).region(fence);
    if (region == null) {
      throw noSuch("fence");
    }
    return region.shape();
  }

  private GeoJsonReader read(Call call, String defaultName)
      throws InvalidDocumentException, IOException {
    return server.fences().reader().read(new ByteArrayInputStream(call.body()), defaultName);
  }

  private static CollectionId id(Call call, String name) throws InvalidDocumentException {
    if (!CollectionId.isName(name)) {
      throw new InvalidDocumentException(CollectionId.NAME_RULE);
    }
    return new CollectionId(call.application().watcher(), name);
  }

  private static FenceCollection found(@Nullable FenceCollection collection) {
    if (collection == null) {
      throw noSuch("collection");
    }
    return collection;
  }

  private static Problem noSuch(String what) {
    return new Problem(Status.NOT_FOUND, "no such " + what);
  }

  private static JsonObject summary(CollectionId id, int size) {
    JsonObject json = new JsonObject();
    json.addProperty("name", id.name());
    json.addProperty("fences", size);
    return json;
  }

  private static Response feature(Status status, String name, Shape shape) throws IOException {
    StringWriter text = new StringWriter();
    GeoJsonWriter.write(name, shape, text);
    return geoJson(status, text);
  }

  private static Response geoJson(Status status, StringWriter text) {
    byte[] body = text.append('\n').toString().getBytes(UTF_8);
    return Answers.withEntity(status, Answers.GEOJSON, body).build();
  }
}
