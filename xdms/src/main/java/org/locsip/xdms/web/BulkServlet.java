package org.locsip.xdms.web;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.locsip.xdms.BulkServer;
import org.locsip.xdms.XcapRequest;

/** Lets an operator, and nobody else, reach the {@link BulkServer}. */
final class BulkServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  private final transient BulkServer server;
  private final transient DigestLogin digest;

  BulkServlet(BulkServer server, DigestLogin digest) {
    this.server = server;
    this.digest = digest;
  }

  @Override
  protected void doPost(HttpServletRequest http, HttpServletResponse out) throws IOException {
    XcapRequest request = XcapServlet.request(http);
    String address = http.getRemoteAddr();
    XcapServlet.send(
        digest.answerOperator(
            request,
            address,
            operator ->
                server.answer(request, line -> digest.audit().changed(operator, address, line))),
        out);
  }
}
