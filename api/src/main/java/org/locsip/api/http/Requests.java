package org.locsip.api.http;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.server.Server;
import org.locsip.settings.ApiSettings;
import org.locsip.settings.Settings;

/**
 * Runs a request of an application: token, limits, body, route and answer.
 *
 * <p>The container's threads also serve XCAP, which a Target may be waiting for. So they wait
 * neither for the network nor for the engine, and parsing and SQL have threads of their own.
 */
@ApplicationScoped
public class Requests {
  /** Longer than any wait that a request may ask for. */
  private static final Duration TIMEOUT = Duration.ofSeconds(90);

  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(2);
  private static final CompletionStage<?> NOW = CompletableFuture.completedStage(null);
  private static final int THREADS = 8;
  private static final int OPEN_BODY_BYTES = 16 << 10;
  private static final int OPEN_CALLERS = 10_000;

  /** What a route does. It may wait for SQL, but not for the engine. */
  @FunctionalInterface
  public interface Route {
    CompletionStage<Response> answer(Call call) throws InvalidDocumentException, IOException;
  }

  /** A route that checks its caller itself. It may wait for SQL, but not for the engine. */
  @FunctionalInterface
  public interface OpenRoute {
    CompletionStage<Response> answer(byte[] body, Executor workers) throws IOException;
  }

  private record Admission(Authenticator authenticator, RequestQuota.Limits limits) {}

  @Inject Server server;

  private final Map<String, RequestQuota> quotas = new ConcurrentHashMap<>();
  private final Cache<String, RequestQuota> openQuotas =
      Caffeine.newBuilder().maximumSize(OPEN_CALLERS).executor(Runnable::run).build();
  private final ExecutorService workers = Executors.newFixedThreadPool(THREADS, Requests::thread);
  private final OpenWaits waits = new OpenWaits();
  private @Nullable Admission admission;

  public void serve(HttpServletRequest request, AsyncResponse response, Route route) {
    serve(request, response, Requests::problem, route);
  }

  /** For an interface with its own form of errors. */
  public void serve(
      HttpServletRequest request,
      AsyncResponse response,
      Function<Throwable, Response> refusal,
      Route route) {
    String address = request.getRemoteAddr();
    String authorization = request.getHeader("Authorization");
    Call.Login login = () -> admission().authenticator().authenticate(address, authorization);
    serve(request, response, NOW, login, refusal, route);
  }

  /** For another kind of token. The login is asked once its {@code check} has passed. */
  public void serve(
      HttpServletRequest request,
      AsyncResponse response,
      CompletionStage<?> check,
      Call.Login login,
      Function<Throwable, Response> refusal,
      Route route) {
    String address = request.getRemoteAddr();
    Tracer tracer = server.tracer();
    ApiTrace trace = tracer.isOn() ? new ApiTrace(tracer, login, request) : null;
    Call.Login used = trace == null ? login : trace;
    start(
        request,
        response,
        check,
        () -> admit(used),
        refusal,
        trace,
        body -> run(route, used, body, address));
  }

  /** For a request without an application's token. Each {@code caller} has limits of its own. */
  public void serveOpen(
      HttpServletRequest request, AsyncResponse response, String caller, OpenRoute route) {
    start(
        request,
        response,
        NOW,
        () -> admitOpen(caller),
        Requests::problem,
        null,
        body -> runOpen(route, body));
  }

  private void start(
      HttpServletRequest request,
      AsyncResponse response,
      CompletionStage<?> check,
      Callable<RequestQuota.Permit> admit,
      Function<Throwable, Response> refusal,
      @Nullable ApiTrace trace,
      Function<byte[], CompletionStage<Response>> route) {
    BodyReader reader = new BodyReader();
    AsyncContext context = request.getAsyncContext();
    var unused =
        check
            .handle(
                (passed, failure) -> {
                  if (failure != null) {
                    return reader.refuse(failure);
                  }
                  try {
                    RequestQuota.Permit permit = admit.call();
                    context.addListener(new Release(permit));
                    return reader.read(permit);
                  } catch (Exception e) {
                    return reader.refuse(e);
                  }
                })
            .thenCompose(body -> body)
            .thenComposeAsync(route, workers)
            .toCompletableFuture()
            .orTimeout(TIMEOUT.toSeconds(), TimeUnit.SECONDS)
            .whenCompleteAsync(
                (answer, failure) -> {
                  reader.abandon();
                  Response sent = answer != null ? answer : refusal.apply(failure);
                  if (trace != null) {
                    trace.answered(sent.getStatus(), failure);
                  }
                  resume(response, sent);
                },
                workers);
  }

  private static Response problem(Throwable failure) {
    return Problem.of(failure).response();
  }

  private RequestQuota.Permit admit(Call.Login login) throws IOException {
    if (!server.isServing()) {
      throw Problem.unavailable("the server is not ready");
    }
    Application application = login.check();
    Instant now = Instant.now();
    return quotas
        .computeIfAbsent(application.name(), name -> new RequestQuota(admission().limits(), now))
        .admit(now);
  }

  private CompletionStage<Response> run(
      Route route, Call.Login login, byte[] body, String address) {
    try {
      return route.answer(new Call(login, body, address, workers, waits));
    } catch (InvalidDocumentException | IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private RequestQuota.Permit admitOpen(String caller) throws IOException {
    if (!server.isServing()) {
      throw Problem.unavailable("the server is not ready");
    }
    RequestQuota.Limits ofApplication = admission().limits();
    RequestQuota.Limits limits =
        new RequestQuota.Limits(ofApplication.rate(), ofApplication.open(), OPEN_BODY_BYTES);
    Instant now = Instant.now();
    return openQuotas.get(caller, name -> new RequestQuota(limits, now)).admit(now);
  }

  private CompletionStage<Response> runOpen(OpenRoute route, byte[] body) {
    try {
      return route.answer(body, workers);
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private void resume(AsyncResponse response, Response answer) {
    response.resume(answer);
    if (server.isAlive()) {
      String status = Integer.toString(answer.getStatus());
      server.meters().counter("locsip.api.requests", "status", status).increment();
    }
  }

  /** Made at the first request, since this bean may exist before the server has started. */
  private synchronized Admission admission() {
    if (admission == null) {
      Settings settings = server.settings();
      admission =
          new Admission(
              new Authenticator(server.applications(), InstantSource.system()),
              new RequestQuota.Limits(
                  settings.get(ApiSettings.LIMIT_RATE),
                  settings.get(ApiSettings.LIMIT_REQUESTS),
                  settings.get(ApiSettings.LIMIT_BODY)));
    }
    return admission;
  }

  public static Thread thread(Runnable work) {
    Thread thread = new Thread(work, "locsip-api");
    thread.setContextClassLoader(Requests.class.getClassLoader());
    thread.setDaemon(true);
    return thread;
  }

  /** Waits a moment for the last answers. Any after that are left to the closing connection. */
  void stop() {
    waits.stop();
    long deadline = System.nanoTime() + STOP_TIMEOUT.toNanos();
    while (quotas.values().stream().anyMatch(RequestQuota::hasOpen)
        && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(STOP_TIMEOUT.toNanos() / 100);
    }
    workers.shutdownNow();
  }

  /** A request counts until the last byte of its answer has left. */
  private record Release(RequestQuota.Permit permit) implements AsyncListener {
    @Override
    public void onComplete(AsyncEvent event) {
      permit.release();
    }

    @Override
    public void onError(AsyncEvent event) {
      permit.release();
    }

    @Override
    public void onTimeout(AsyncEvent event) {}

    @Override
    public void onStartAsync(AsyncEvent event) {}
  }
}
