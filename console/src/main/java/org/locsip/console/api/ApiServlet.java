package org.locsip.console.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.inject.Inject;
import jakarta.servlet.ServletException;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.InstantSource;
import java.util.Map;
import org.locsip.accounts.StaleCacheException;
import org.locsip.server.Server;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers every call in JSON, a failure too. */
@WebServlet(ApiRequest.ROOT + "*")
public class ApiServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(ApiServlet.class);

  @Inject transient Server server;

  @SuppressWarnings("NullAway.Init")
  private transient Api api;

  @Override
  public void init() throws ServletException {
    try {
      api = new Api(server, InstantSource.system());
    } catch (IOException e) {
      throw new ServletException(e);
    }
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    serve(new ApiRequest(request, response), api::answer);
  }

  /** Gives the body of the answer to a call. */
  @FunctionalInterface
  public interface Routes {
    Object answer(ApiRequest call) throws IOException;
  }

  public static void serve(ApiRequest call, Routes routes) throws IOException {
    HttpServletResponse response = call.response();
    String json;
    try {
      json = ModelJson.GSON.toJson(routes.answer(call));
    } catch (ApiException refusal) {
      response.setStatus(refusal.status);
      json = error(String.valueOf(refusal.getMessage()));
    } catch (StaleCacheException e) {
      response.setStatus(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
      json = error("The accounts cannot be read just now. The server's log says why.");
    } catch (IOException | RuntimeException e) {
      LOG.error("A call to the console failed", e);
      response.setStatus(HttpServletResponse.SC_INTERNAL_SERVER_ERROR);
      json = error("The server failed. Its log says why.");
    }
    response.setContentType("application/json");
    response.setHeader("Cache-Control", "no-store");
    response.getOutputStream().write((json + "\n").getBytes(UTF_8));
  }

  private static String error(String sentence) {
    return ModelJson.GSON.toJson(Map.of("error", sentence));
  }

  @Override
  public void destroy() {
    api.close();
  }
}
