package org.locsip.api.tracker;

import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.tracker.App;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.SafeXml;
import org.locsip.server.Server;

/** Serves a route for each kind of tracker app. They are open to anyone who has a token. */
@WebServlet(urlPatterns = "/trackers/*", asyncSupported = true)
public class TrackerServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  @Inject transient Server server;

  private transient volatile @Nullable TrackerReports reports;

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    App app = app(String.valueOf(request.getPathInfo()));
    if (app == null) {
      refuse(response, 404, "use /trackers/traccar, /trackers/osmand or /trackers/owntracks");
    } else if (!request.getMethod().equals("GET") && !request.getMethod().equals("POST")) {
      response.setHeader("Allow", "GET, POST");
      refuse(response, 405, "use GET or POST");
    } else if (!server.isServing()) {
      response.setHeader("Retry-After", "5");
      refuse(response, 503, "the server is not ready");
    } else {
      TrackerExchange.begin(app, request, reports(), server.meters());
    }
  }

  private static @Nullable App app(String path) {
    for (App app : App.values()) {
      if (path.equals("/" + app.label()) || path.equals("/" + app.label() + "/")) {
        return app;
      }
    }
    return null;
  }

  /** Made at the first request, since the servlet may start before the server has. */
  private TrackerReports reports() {
    TrackerReports made = reports;
    if (made == null) {
      made =
          new TrackerReports(
              server.tokens(),
              new PidfReader(new SafeXml(SafeXml.DEFAULT_MAX_DEPTH)),
              Clock.systemUTC(),
              server.tracer(),
              server::report);
      reports = made;
    }
    return made;
  }

  private static void refuse(HttpServletResponse response, int status, String cause)
      throws IOException {
    response.setStatus(status);
    response.setContentType("text/plain;charset=UTF-8");
    response.getWriter().println(cause);
  }
}
