package org.locsip.api.v1;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response.Status;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.locsip.accounts.Application;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.TrackerTokens;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Call;
import org.locsip.api.http.Problem;
import org.locsip.api.http.Requests;
import org.locsip.api.json.JsonValue;
import org.locsip.api.json.StrictJson;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.server.Server;
import org.locsip.settings.ApiSettings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The tracker tokens of the domains that an application publishes for. */
@Path("trackers")
public final class TrackersResource {
  private static final Logger AUDIT = LoggerFactory.getLogger(AuditLine.LOGGER);

  private final Server server;
  private final Requests requests;

  TrackersResource(Server server, Requests requests) {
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
          for (TrackerTokens.Issued issued : issuedFor(call.application())) {
            add(all, issued.target()).addProperty("issued", issued.at().toString());
          }
          return completedFuture(Answers.ok(all));
        });
  }

  @POST
  public void issue(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(request, response, call -> completedFuture(Answers.ok(issueFor(call))));
  }

  @POST
  @Path("revoke")
  public void revoke(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(request, response, call -> completedFuture(Answers.ok(revokeFor(call))));
  }

  /** One at a time, so that parallel requests cannot pass the limit together. */
  private synchronized JsonArray issueFor(Call call) throws InvalidDocumentException, IOException {
    Set<UserId> targets = targets(call);
    Application application = call.application();
    Set<UserId> had =
        issuedFor(application).stream()
            .map(TrackerTokens.Issued::target)
            .collect(Collectors.toSet());
    // A revoked token is held in memory too, until its fix has expired.
    long revoked =
        server.tokens().revoked().stream()
            .filter(token -> application.publishesFor(token.target()))
            .count();
    int limit = server.settings().get(ApiSettings.LIMIT_TRACKERS);
    if (had.size() + revoked + targets.size() > limit) {
      throw new Problem(
          Status.REQUEST_ENTITY_TOO_LARGE,
          "the application's domains are at their limit of " + limit + " tracker tokens");
    }
    JsonArray all = new JsonArray();
    server
        .tokens()
        .issue(targets, Instant.now())
        .forEach(
            (target, token) -> {
              AuditLine line = new AuditLine("token-issue").with("target", target);
              audit(line.with("replaced", had.contains(target)), call);
              add(all, target).addProperty("token", token);
            });
    return all;
  }

  private JsonArray revokeFor(Call call) throws InvalidDocumentException, IOException {
    Set<UserId> targets = targets(call);
    Set<UserId> revoked = server.tokens().revoke(targets, Instant.now());
    JsonArray all = new JsonArray();
    for (UserId target : targets) {
      if (revoked.contains(target)) {
        audit(new AuditLine("token-revoke").with("target", target), call);
      }
      add(all, target).addProperty("revoked", revoked.contains(target));
    }
    return all;
  }

  private Set<UserId> targets(Call call) throws InvalidDocumentException {
    int limit = server.settings().get(ApiSettings.LIMIT_BATCH);
    JsonValue body = StrictJson.parse(call.body(), 2L * limit + 2).object("targets");
    Set<UserId> targets = new LinkedHashSet<>();
    for (JsonValue item : body.get("targets").array(limit)) {
      UserId target = item.user(server.settings().users());
      if (!call.application().publishesFor(target)) {
        throw new Problem(Status.FORBIDDEN, "the application does not publish for " + target);
      }
      targets.add(target);
    }
    return targets;
  }

  private List<TrackerTokens.Issued> issuedFor(Application application) throws IOException {
    return server.tokens().list().stream()
        .filter(issued -> application.publishesFor(issued.target()))
        .toList();
  }

  private static JsonObject add(JsonArray all, UserId target) {
    JsonObject json = new JsonObject();
    json.addProperty("target", target.uri());
    all.add(json);
    return json;
  }

  private static void audit(AuditLine line, Call call) {
    AUDIT.info(
        line.with("application", call.application().name())
            .with("from", call.address())
            .toString());
  }
}
