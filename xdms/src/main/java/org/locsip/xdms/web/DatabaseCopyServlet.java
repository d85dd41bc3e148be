package org.locsip.xdms.web;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import org.locsip.xdms.store.Database;
import org.locsip.xdms.store.StorageException;

/**
 * Has H2 copy itself within the data folder, for {@code locsip backup}. The answer holds no data,
 * so it is enough that the request comes from this machine and not from a page in a browser.
 */
final class DatabaseCopyServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  private final transient Database database;

  DatabaseCopyServlet(Database database) {
    this.database = database;
  }

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse out) throws IOException {
    InetAddress peer = InetAddress.getByName(request.getRemoteAddr());
    boolean local =
        peer.isLoopbackAddress() || request.getLocalAddr().equals(request.getRemoteAddr());
    if (!local || request.getHeader("Origin") != null) {
      refuse(out, HttpServletResponse.SC_FORBIDDEN, "only locsip backup may ask for this");
      return;
    }
    try {
      database.copy();
      out.setStatus(HttpServletResponse.SC_NO_CONTENT);
    } catch (StorageException e) {
      refuse(out, HttpServletResponse.SC_SERVICE_UNAVAILABLE, String.valueOf(e.getMessage()));
    }
  }

  private static void refuse(HttpServletResponse out, int status, String cause) throws IOException {
    out.setStatus(status);
    out.setContentType("text/plain;charset=UTF-8");
    out.getWriter().println(cause);
  }
}
