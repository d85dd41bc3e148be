package org.locsip.api.v1;

import com.google.gson.JsonPrimitive;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response.Status;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Requests;
import org.locsip.api.json.JsonValue;
import org.locsip.api.json.Query;
import org.locsip.enablers.webhook.CloudEvents;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.policy.Watcher;
import org.locsip.server.Server;

/** Where one Target is, once. */
@Path("targets/{target}/location")
public final class LocationsResource {
  private final Server server;
  private final Requests requests;

  LocationsResource(Server server, Requests requests) {
    this.server = server;
    this.requests = requests;
  }

  @GET
  public void get(
      @PathParam("target") String uri,
      @Context HttpServletRequest request,
      @Suspended AsyncResponse response) {
    String parameters = request.getQueryString();
    requests.serve(
        request,
        response,
        call -> {
          UserId target =
              new JsonValue(new JsonPrimitive(uri), "the Target").user(server.settings().users());
          JsonValue query =
              Query.parse(parameters, "only")
                  .object("maxUncertainty", "maxAge", "maxWait", "only", "assured");
          TargetMessage.Locate locate =
              new TargetMessage.Locate(
                  target, Watcher.of(call.application().watcher()), QosMembers.read(query));
          return call.expect(TargetMessage.Location.class, server.locate("API", locate))
              .thenApply(
                  found ->
                      Answers.of(
                              Status.OK, Answers.GEOJSON, CloudEvents.feature(target, found.fix()))
                          .build());
        });
  }
}
