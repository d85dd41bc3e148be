package org.locsip.xdms.web;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.locsip.xdms.XcapResponse;
import org.locsip.xdms.store.Database;
import org.locsip.xdms.store.StorageException;

/** Has H2 copy itself within the data folder, for {@code locsip backup}. */
final class DatabaseCopyServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  private final transient Database database;
  private final transient DigestLogin digest;

  DatabaseCopyServlet(Database database, DigestLogin digest) {
    this.database = database;
    this.digest = digest;
  }

  @Override
  protected void doPost(HttpServletRequest http, HttpServletResponse out) throws IOException {
    XcapServlet.send(
        digest.answerOperator(XcapServlet.request(http), http.getRemoteAddr(), operator -> copy()),
        out);
  }

  private XcapResponse copy() {
    try {
      database.copy();
      return new XcapResponse(204, Map.of(), new byte[0]);
    } catch (StorageException e) {
      return XcapResponse.refusal(503, String.valueOf(e.getMessage()));
    }
  }
}
