package org.locsip.console;

import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.DigestAlgorithm;
import org.locsip.accounts.DigestAuthenticator;
import org.locsip.accounts.DigestAuthenticator.Offer;
import org.locsip.accounts.DigestAuthenticator.Result;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.PairHold;
import org.locsip.server.Server;
import org.locsip.settings.Settings;
import org.slf4j.LoggerFactory;

/**
 * Lets the commands, which show the local secret, see and change a Target's pair. The answer is one
 * line about {@code uri} afterwards: its alias, the basis and the end. It is empty without a pair.
 * The parameters are in the query, so that the Digest covers them.
 */
@WebServlet({"/pairs/find", "/pairs/pair", "/pairs/unpair"})
public class PairsServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;
  private static final Offer OFFER = new Offer(List.of(DigestAlgorithm.MD5), true);
  private static final int TIMEOUT_SECONDS = 15;

  @Inject transient Server server;
  private transient @Nullable DigestAuthenticator authenticator;

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (!server.isServing()) {
      send(response, 503, "the server is not ready");
    } else if (isCommand(request, response)) {
      serve(request, response);
    }
  }

  /** If not, it has been answered. */
  private boolean isCommand(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    Result result =
        authenticator()
            .authenticate(
                new DigestAuthenticator.Request(
                    request.getMethod(),
                    request.getRequestURI() + "?" + request.getQueryString(),
                    Collections.list(request.getHeaders("Authorization")),
                    request.getRemoteAddr(),
                    null),
                OFFER);
    if (result instanceof Result.Challenged challenged) {
      if (challenged.wrongPassword()) {
        AuditLine line = new AuditLine("login-failed").with("from", request.getRemoteAddr());
        LoggerFactory.getLogger(AuditLine.LOGGER).info(line.toString());
      }
      challenged.challenges().forEach(it -> response.addHeader("WWW-Authenticate", it));
      send(response, 401, "only the locsip command may ask for this");
    } else if (result instanceof Result.Throttled) {
      send(response, 429, "too many logins have failed");
    } else if (result instanceof Result.LoggedIn) {
      send(response, 403, "only the locsip command may ask for this");
    }
    return result instanceof Result.Local;
  }

  private void serve(HttpServletRequest request, HttpServletResponse response) throws IOException {
    UserId user = user(request, "uri");
    UserId number = user(request, "tel");
    if (user == null) {
      send(response, 400, "uri must be a SIP or tel URI");
    } else if (request.getServletPath().endsWith("/find")) {
      answer(server.pairs().find(user), response);
    } else if (request.getServletPath().endsWith("/unpair")) {
      answer(server.pairs().unpair(user), response);
    } else if (number == null || !number.isTel() || user.isTel()) {
      send(response, 400, "a pair is one SIP URI and one tel URI");
    } else if (!server.servesHere(user) || !server.servesHere(number)) {
      send(response, 400, (server.servesHere(user) ? number : user) + " is not this server's");
    } else {
      answer(server.pairs().pair(user, number), response);
    }
  }

  private @Nullable UserId user(HttpServletRequest request, String parameter) {
    // The listener decodes nothing, for XCAP's sake.
    return Optional.ofNullable(request.getParameter(parameter))
        .flatMap(PercentEncoding::decode)
        .flatMap(server.settings().users()::parse)
        .orElse(null);
  }

  private static void answer(CompletionStage<Message> asked, HttpServletResponse response)
      throws IOException {
    Message answer =
        asked
            .toCompletableFuture()
            .completeOnTimeout(Refused.MOVED, TIMEOUT_SECONDS, TimeUnit.SECONDS)
            .join();
    if (answer instanceof Refused refused) {
      send(response, refused.equals(Refused.TAKEN) ? 409 : 503, refused.cause());
      return;
    }
    PairReport report = (PairReport) answer;
    PairHold hold = report.hold();
    send(
        response,
        200,
        hold == null
            ? ""
            : "%s %s %s"
                .formatted(
                    report.alias(), hold.basis().name().toLowerCase(Locale.ROOT), hold.until()));
  }

  private static void send(HttpServletResponse response, int status, String line)
      throws IOException {
    response.setStatus(status);
    response.setContentType("text/plain;charset=UTF-8");
    response.getWriter().println(line);
  }

  /** Made at the first request, since the servlet may start before the server has. */
  private synchronized DigestAuthenticator authenticator() throws IOException {
    if (authenticator == null) {
      authenticator =
          DigestAuthenticator.of(
              server.accounts(), server.settings().get(Settings.DATA), Clock.systemUTC());
    }
    return authenticator;
  }
}
