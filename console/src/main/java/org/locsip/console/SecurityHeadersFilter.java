package org.locsip.console;

import jakarta.inject.Inject;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.annotation.WebFilter;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.locsip.server.Server;
import org.locsip.settings.ConsoleSettings;

/** Tells the browser to run only our files, and to load nothing from elsewhere but map tiles. */
@WebFilter({"/console/*", "/me/*"})
public class SecurityHeadersFilter extends HttpFilter {
  private static final long serialVersionUID = 1L;

  /** Leaflet cancels a tile's request by pointing the image at a data URL. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; img-src 'self' data:";

  @Inject transient Server server;

  @Override
  protected void doFilter(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (!server.isAlive()) {
      response.sendError(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
      return;
    }
    String tiles =
        server.settings().get(ConsoleSettings.TILES).map(t -> " " + t.origin()).orElse("");
    response.setHeader("Content-Security-Policy", POLICY + tiles);
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader("Referrer-Policy", "strict-origin");
    response.setHeader("Cross-Origin-Opener-Policy", "same-origin");
    response.setHeader("Cross-Origin-Resource-Policy", "same-origin");
    // Else a browser could mix the scripts of two versions.
    response.setHeader("Cache-Control", "no-cache");
    chain.doFilter(request, response);
  }
}
