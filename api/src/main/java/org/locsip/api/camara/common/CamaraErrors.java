package org.locsip.api.camara.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import java.util.concurrent.CompletionException;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Problem;

/** Gives every failure the form of CAMARA's ErrorInfo, also those of Jakarta REST's routing. */
@Provider
public final class CamaraErrors implements ExceptionMapper<Exception> {
  @Override
  public Response toResponse(Exception failure) {
    if (!(failure instanceof WebApplicationException routing)) {
      return of(failure);
    }
    String allowed = routing.getResponse().getHeaderString("Allow");
    Status status = routing.getResponse().getStatusInfo().toEnum();
    if (status == Status.OK) {
      return Response.noContent().header("Allow", allowed).build(); // OPTIONS
    }
    String message =
        switch (status) {
          case NOT_FOUND -> "there is no such route or version";
          case METHOD_NOT_ALLOWED -> "this route takes " + allowed;
          default -> "the request's URL or headers cannot be used";
        };
    return Response.fromResponse(of(new Problem(status, message))).header("Allow", allowed).build();
  }

  static Response of(Throwable failure) {
    if (failure instanceof CompletionException && failure.getCause() != null) {
      return of(failure.getCause());
    } else if (failure instanceof CamaraException refusal) {
      return write(refusal, Answers.withEntity(Status.OK, MediaType.APPLICATION_JSON, ""));
    }
    Problem problem = Problem.of(failure);
    // Its headers stay, such as Retry-After.
    return write(translate(problem), Response.fromResponse(problem.response()));
  }

  private static CamaraException translate(Problem problem) {
    String message = String.valueOf(problem.getMessage());
    return switch (problem.status()) {
      case UNAUTHORIZED -> new CamaraException(401, "UNAUTHENTICATED", message);
      case FORBIDDEN -> new CamaraException(403, "PERMISSION_DENIED", message);
      case NOT_FOUND -> new CamaraException(404, "NOT_FOUND", message);
      case METHOD_NOT_ALLOWED -> new CamaraException(405, "METHOD_NOT_ALLOWED", message);
      case CONFLICT -> new CamaraException(409, "ABORTED", message);
      case PAYMENT_REQUIRED -> new CamaraException(429, "QUOTA_EXCEEDED", message);
      case TOO_MANY_REQUESTS -> new CamaraException(429, "TOO_MANY_REQUESTS", message);
      case INTERNAL_SERVER_ERROR -> new CamaraException(500, "INTERNAL", message);
      case SERVICE_UNAVAILABLE -> new CamaraException(503, "UNAVAILABLE", message);
      default -> new CamaraException(400, "INVALID_ARGUMENT", message);
    };
  }

  private static Response write(CamaraException refusal, Response.ResponseBuilder response) {
    JsonObject body = new JsonObject();
    body.addProperty("status", refusal.status());
    body.addProperty("code", refusal.code());
    body.addProperty("message", refusal.getMessage());
    return response
        .status(refusal.status())
        .type(MediaType.APPLICATION_JSON)
        .entity((body + "\n").getBytes(UTF_8))
        .build();
  }
}
