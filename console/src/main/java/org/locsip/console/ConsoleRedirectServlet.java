package org.locsip.console;

import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

/** Leads from the server's bare address to the console, and adds a page's final slash. */
@WebServlet({"", "/console", "/me"})
public class ConsoleRedirectServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  /** The Location is relative, since only a proxy in front knows its own scheme and host. */
  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response) {
    response.setStatus(HttpServletResponse.SC_FOUND);
    response.setHeader("Location", request.getServletPath().equals("/me") ? "me/" : "console/");
  }
}
