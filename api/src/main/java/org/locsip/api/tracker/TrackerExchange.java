package org.locsip.api.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.StaleCacheException;
import org.locsip.enablers.tracker.App;
import org.locsip.notifier.model.Outcome.Refused;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One request and its answer. No thread waits for a phone on a bad line, nor for the store: the
 * same threads serve XCAP, which a Target may be waiting for.
 */
final class TrackerExchange implements ReadListener, AsyncListener {
  private static final Logger LOG = LoggerFactory.getLogger(TrackerExchange.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  private final App app;
  private final TrackerReports reports;
  private final MeterRegistry meters;
  private final String query;
  private final @Nullable String authorization;
  private final AsyncContext context;
  private final ServletInputStream input;
  private final RequestBody body = new RequestBody();
  private final AtomicBoolean answered = new AtomicBoolean();

  /** From then on each report is counted by its own outcome, even if the answer cannot wait. */
  private volatile boolean read;

  private TrackerExchange(
      App app, HttpServletRequest request, TrackerReports reports, MeterRegistry meters)
      throws IOException {
    this.app = app;
    this.reports = reports;
    this.meters = meters;
    query = Objects.requireNonNullElse(request.getQueryString(), "");
    authorization = request.getHeader("Authorization");
    context = request.startAsync();
    input = request.getInputStream();
  }

  static void begin(
      App app, HttpServletRequest request, TrackerReports reports, MeterRegistry meters)
      throws IOException {
    TrackerExchange exchange = new TrackerExchange(app, request, reports, meters);
    exchange.context.setTimeout(TIMEOUT.toMillis());
    exchange.context.addListener(exchange);
    exchange.input.setReadListener(exchange);
  }

  @Override
  public void onDataAvailable() throws IOException {
    byte[] chunk = new byte[2048];
    while (!answered.get() && input.isReady() && !input.isFinished()) {
      body.append(chunk, Math.max(0, input.read(chunk)));
    }
  }

  @Override
  public void onAllDataRead() {
    if (!answered.get()) {
      read = true;
      context.start(this::handle);
    }
  }

  private void handle() {
    try {
      reports
          .handle(app, query, body, authorization)
          .exceptionally(this::fault)
          .thenAccept(this::answerLater);
    } catch (StaleCacheException e) {
      answerLater(TrackerResponse.failed(Refused.Kind.UNAVAILABLE, String.valueOf(e.getMessage())));
    } catch (IOException | RuntimeException e) {
      answerLater(fault(e));
    }
  }

  private TrackerResponse fault(Throwable cause) {
    LOG.warn("Cannot take a tracker's report: {}", cause.toString());
    return TrackerResponse.failed(
        Refused.Kind.INTERNAL_ERROR, "a fault in the server; see its log");
  }

  /** The caller may be a Target's thread, which must not write to the network. */
  private void answerLater(TrackerResponse reply) {
    count(reply);
    if (answered.compareAndSet(false, true)) {
      context.start(() -> write(reply));
    }
  }

  @Override
  public void onTimeout(AsyncEvent event) {
    if (answered.compareAndSet(false, true)) {
      TrackerResponse reply =
          TrackerResponse.failed(
              Refused.Kind.UNAVAILABLE,
              "the fix was not stored within " + TIMEOUT.toSeconds() + " s");
      if (!read) {
        count(reply);
      }
      write(reply);
    }
  }

  private void count(TrackerResponse reply) {
    for (TrackerResponse.Result result : reply.results()) {
      Tags tags = Tags.of("app", app.label(), "outcome", result.outcome(), "cause", result.cause());
      meters.counter("locsip.tracker.reports", tags).increment();
      if (!result.equals(TrackerResponse.Result.STORED)) {
        LOG.debug("A tracker's report was not stored: {}", result.text());
      }
    }
  }

  private void write(TrackerResponse reply) {
    HttpServletResponse response = (HttpServletResponse) context.getResponse();
    response.setStatus(reply.status());
    response.setHeader("Cache-Control", "no-store");
    if (reply.equals(TrackerResponse.UNAUTHORIZED)) {
      response.setHeader("WWW-Authenticate", "Basic realm=\"locsip trackers\"");
    }
    if (reply.retryAfter() != null) {
      response.setHeader("Retry-After", Long.toString(reply.retryAfter().toSeconds()));
    }
    boolean json = app == App.OWNTRACKS && reply.status() == HttpServletResponse.SC_OK;
    byte[] text = (json ? reply.json() : reply.text()).getBytes(UTF_8);
    response.setContentType(json ? "application/json" : "text/plain;charset=UTF-8");
    response.setContentLength(text.length);
    try {
      response.getOutputStream().write(text);
    } catch (IOException e) {
      LOG.debug("A tracker left before its answer");
    } finally {
      context.complete();
    }
  }

  /** The connection broke, so nobody is left to answer. */
  @Override
  public void onError(Throwable failure) {
    if (answered.compareAndSet(false, true)) {
      ((HttpServletResponse) context.getResponse()).setStatus(HttpServletResponse.SC_BAD_REQUEST);
      context.complete();
    }
  }

  @Override
  public void onError(AsyncEvent event) {
    onError(event.getThrowable());
  }

  @Override
  public void onComplete(AsyncEvent event) {}

  @Override
  public void onStartAsync(AsyncEvent event) {}
}
