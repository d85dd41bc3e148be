package org.locsip.console;

import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.util.stream.Stream;
import org.locsip.server.Server;
import org.locsip.settings.Settings;

/** The meters in Prometheus's text format, for this machine and the trusted HTTP peers. */
@WebServlet("/metrics")
public class MetricsServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  @Inject transient Server server;

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    response.setHeader("Cache-Control", "no-store");
    if (!server.isAlive()) {
      response.sendError(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
      return;
    }
    String peer = request.getRemoteAddr();
    if (mayRead(request)) {
      response.setContentType("text/plain; version=0.0.4; charset=utf-8");
      server.meters().scrape(response.getOutputStream());
    } else {
      response.setStatus(HttpServletResponse.SC_FORBIDDEN);
      response.setContentType("text/plain");
      response.getWriter().println(peer + " is not in " + Settings.HTTP_TRUSTED_PEERS.variable());
    }
  }

  private boolean mayRead(HttpServletRequest request) throws IOException {
    InetAddress peer = InetAddress.getByName(request.getRemoteAddr());
    // A proxy on this machine speaks for clients that may be anywhere.
    boolean proxied =
        Stream.of("Forwarded", "X-Forwarded-For", "X-Real-IP", "Via")
            .anyMatch(name -> request.getHeader(name) != null);
    return (peer.isLoopbackAddress() && !proxied)
        || server.settings().get(Settings.HTTP_TRUSTED_PEERS).contains(peer);
  }
}
