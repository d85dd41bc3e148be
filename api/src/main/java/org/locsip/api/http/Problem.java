package org.locsip.api.http;

import com.google.gson.JsonObject;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.StaleCacheException;
import org.locsip.api.json.TooLargeException;
import org.locsip.fences.FenceLimitException;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Outcome.Refused;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A refusal, answered as RFC 9457 says. The message is for the sender to read. */
public final class Problem extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(Problem.class);
  private static final Duration SOON = Duration.ofSeconds(5);

  private final Status status;
  private final @Nullable Duration retryAfter;

  public Problem(Status status, String detail) {
    this(status, detail, null);
  }

  public Problem(Status status, String detail, @Nullable Duration retryAfter) {
    super(detail, null, false, false);
    this.status = status;
    this.retryAfter = retryAfter;
  }

  public static Problem unavailable(String detail) {
    return new Problem(Status.SERVICE_UNAVAILABLE, detail, SOON);
  }

  public static Problem of(Refused refusal) {
    Status status =
        switch (refusal.kind()) {
          case MALFORMED, UNACCEPTABLE_DOCUMENT -> Status.BAD_REQUEST;
          case NO_CREDIT -> Status.PAYMENT_REQUIRED;
          case FORBIDDEN -> Status.FORBIDDEN;
          case UNKNOWN_PUBLICATION, UNKNOWN_SUBSCRIPTION -> Status.NOT_FOUND;
          case OUT_OF_ORDER -> Status.CONFLICT;
          case OVER_LIMIT -> Status.REQUEST_ENTITY_TOO_LARGE;
          case INTERNAL_ERROR -> Status.INTERNAL_SERVER_ERROR;
          case BUSY, UNAVAILABLE, TARGET_FULL -> Status.SERVICE_UNAVAILABLE;
        };
    return new Problem(status, refusal.cause(), refusal.retryAfter());
  }

  /** What the sender is told of a failure. One that is not the sender's fault is logged. */
  public static Problem of(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof CompletionException && failure.getCause() != null) {
      return of(failure.getCause());
    } else if (failure instanceof Problem problem) {
      return problem;
    } else if (failure instanceof FenceLimitException limit && limit.isMemoryFull()) {
      return unavailable(message);
    } else if (failure instanceof TooLargeException || failure instanceof FenceLimitException) {
      return new Problem(Status.REQUEST_ENTITY_TOO_LARGE, message);
    } else if (failure instanceof InvalidDocumentException) {
      return new Problem(Status.BAD_REQUEST, message);
    } else if (failure instanceof StaleCacheException) {
      return unavailable(message);
    } else if (failure instanceof TimeoutException) {
      return unavailable("the request took too long; it may still take effect");
    } else if (failure instanceof IOException) {
      LOG.warn("Cannot serve an application: {}", message);
      return unavailable("the database or the cluster cannot be used just now");
    }
    LOG.error("Cannot serve an application", failure);
    return of(Refused.INTERNAL_ERROR);
  }

  public Status status() {
    return status;
  }

  public Response response() {
    JsonObject body = new JsonObject();
    body.addProperty("type", "about:blank");
    body.addProperty("title", status.getReasonPhrase());
    body.addProperty("status", status.getStatusCode());
    body.addProperty("detail", getMessage());
    Response.ResponseBuilder response = Answers.of(status, "application/problem+json", body);
    if (retryAfter != null) {
      response.header("Retry-After", Math.max(1, retryAfter.plusMillis(999).toSeconds()));
    }
    if (status == Status.UNAUTHORIZED) {
      // Not Basic: a browser would keep the token, and then send it for any other site's form.
      response.header("WWW-Authenticate", "Bearer realm=\"locsip\"");
    }
    return response.build();
  }
}
