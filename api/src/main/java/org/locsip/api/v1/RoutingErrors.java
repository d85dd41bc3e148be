package org.locsip.api.v1;

import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import org.locsip.api.http.Problem;

/** Gives the refusals that Jakarta REST makes itself the same form as ours. */
@Provider
public final class RoutingErrors implements ExceptionMapper<WebApplicationException> {
  @Override
  public Response toResponse(WebApplicationException refusal) {
    Response plain = refusal.getResponse();
    Status status = plain.getStatusInfo().toEnum();
    String detail =
        switch (status) {
          case NOT_FOUND -> "no such route; /api/v1/openapi.json lists them";
          case METHOD_NOT_ALLOWED -> "this route takes " + plain.getHeaderString("Allow");
          default -> "the request's URL or headers cannot be used";
        };
    return Response.fromResponse(new Problem(status, detail).response())
        .header("Allow", plain.getHeaderString("Allow"))
        .build();
  }
}
