package org.locsip.console.me;

import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.InstantSource;
import org.locsip.console.api.ApiRequest;
import org.locsip.console.api.ApiServlet;
import org.locsip.server.Server;

/** Answers the calls of the subscriber's page. */
@WebServlet(MeApi.ROOT + "*")
public class MeServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  @Inject transient Server server;

  @SuppressWarnings("NullAway.Init")
  private transient MeApi api;

  @Override
  public void init() {
    api = new MeApi(server, InstantSource.system());
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    ApiServlet.serve(new ApiRequest(request, response), api::answer);
  }

  @Override
  public void destroy() {
    api.close();
  }
}
