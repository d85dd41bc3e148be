package org.locsip.api.http;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.notifier.inspect.TraceScope;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.policy.Watcher;

/** Traces one request under its application's watcher, which only its login reveals. */
final class ApiTrace implements Call.Login {
  private final Tracer tracer;
  private final Call.Login login;
  private final String request;
  private volatile @Nullable TraceScope trace;

  /** The query and a fence's name may tell of a place, and are left out. */
  ApiTrace(Tracer tracer, Call.Login login, HttpServletRequest http) {
    this.tracer = tracer;
    this.login = login;
    String path =
        http.getRequestURI()
            .replaceFirst("^/api(?!/v1/)(/camara)?", "")
            .replaceFirst("(/fences/).*", "$1*");
    request = http.getMethod() + " " + path + " from " + http.getRemoteAddr();
  }

  @Override
  public Application check() throws IOException {
    Application application = login.check();
    if (trace == null) {
      trace = tracer.about(null, Watcher.of(application.watcher()), null);
    }
    return application;
  }

  void answered(int status, @Nullable Throwable failure) {
    TraceScope known = trace;
    if (known != null) {
      Throwable cause = failure;
      while (cause instanceof CompletionException) {
        cause = cause.getCause();
      }
      // What has failed within the server is in its log, and may quote anything.
      boolean isRefusal = status < 500 || cause instanceof Problem;
      known.answered(request, status, cause != null && isRefusal ? cause.getMessage() : null);
    }
  }
}
