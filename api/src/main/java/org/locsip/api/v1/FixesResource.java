package org.locsip.api.v1;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import java.time.Instant;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Requests;
import org.locsip.server.Server;
import org.locsip.settings.ApiSettings;

/** Takes fixes in batches. */
@Path("fixes")
public final class FixesResource {
  private final Server server;
  private final Requests requests;

  FixesResource(Server server, Requests requests) {
    this.server = server;
    this.requests = requests;
  }

  @POST
  public void post(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(
        request,
        response,
        call -> {
          int limit = server.settings().get(ApiSettings.LIMIT_BATCH);
          FixBatch batch =
              FixBatch.read(call.body(), limit, server.settings().users(), Instant.now());
          batch.traceInvalid(server.tracer(), call.application().name());
          return batch
              .store((target, fix) -> server.report(call.application(), target, fix))
              .thenApplyAsync(stored -> Answers.ok(batch.outcomes()), call.workers());
        });
  }
}
