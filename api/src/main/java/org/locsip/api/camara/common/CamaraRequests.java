package org.locsip.api.camara.common;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.io.IOException;
import java.net.URI;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.api.http.Call;
import org.locsip.api.http.Credentials;
import org.locsip.api.http.Problem;
import org.locsip.api.http.Requests;
import org.locsip.enablers.oauth.AccessTokens;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.server.Server;
import org.locsip.settings.CamaraSettings;
import org.locsip.settings.Settings;

/** Runs a request as {@link Requests} does, with CAMARA's errors and also for an OAuth token. */
public final class CamaraRequests {
  private static final int THREADS = 4;
  private static final int MAX_WAITING = 1_000;

  /** What a route does. */
  @FunctionalInterface
  public interface Route {
    CompletionStage<Response> answer(Call call, Token token) throws InvalidDocumentException;
  }

  private final Server server;
  private final Requests requests;

  /** A check may wait for the issuer's keys, which must hold up no other kind of request. */
  private final ThreadPoolExecutor checks =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          10,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          Requests::thread);

  private @Nullable AccessTokens tokens;

  public CamaraRequests(Server server, Requests requests) {
    this.server = server;
    this.requests = requests;
    checks.allowCoreThreadTimeOut(true);
  }

  public void serve(HttpServletRequest request, AsyncResponse response, Route route) {
    String bearer = Credentials.bearer(request.getHeader("Authorization"));
    String correlator = request.getHeader(Correlator.HEADER);
    Route checked =
        (call, token) -> {
          Correlator.check(correlator);
          return route.answer(call, token);
        };
    // An application's own token has no dot.
    AccessTokens issued = bearer != null && bearer.contains(".") ? tokens() : null;
    if (bearer == null || issued == null) {
      requests.serve(
          request, response, CamaraErrors::of, call -> checked.answer(call, Token.TWO_LEGGED));
      return;
    }
    CompletableFuture<AccessTokens.Claims> claims = check(issued, bearer);
    requests.serve(
        request,
        response,
        claims,
        () -> applicationOf(claims.join().client()),
        CamaraErrors::of,
        call -> checked.answer(call, new Token(claims.join().scopes(), deviceOf(claims.join()))));
  }

  private CompletableFuture<AccessTokens.Claims> check(AccessTokens issued, String token) {
    try {
      return CompletableFuture.supplyAsync(() -> verify(issued, token), checks);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(
          Problem.unavailable("too many tokens wait to be checked"));
    }
  }

  private static AccessTokens.Claims verify(AccessTokens issued, String token) {
    try {
      return issued.verify(token);
    } catch (AccessTokens.InvalidTokenException e) {
      throw new Problem(Status.UNAUTHORIZED, "the access token is refused: " + e.getMessage());
    } catch (IOException e) {
      throw Problem.unavailable("the authorization server's keys cannot be fetched just now");
    }
  }

  /** A claim that cannot be read must not make the token one for any device. */
  private @Nullable UserId deviceOf(AccessTokens.Claims claims) {
    String claim = claims.device();
    if (claim == null) {
      return null;
    }
    return server
        .settings()
        .users()
        .parse(Users.withScheme(claim))
        .orElseThrow(
            () -> new Problem(Status.FORBIDDEN, "the token's device is not like +15550100"));
  }

  private Application applicationOf(String client) throws IOException {
    return server
        .applications()
        .named(client)
        .orElseThrow(
            () ->
                new Problem(Status.FORBIDDEN, "no application has the name of the token's client"));
  }

  /** Null without an issuer, and while the server does not serve. */
  private synchronized @Nullable AccessTokens tokens() {
    if (tokens == null && server.isServing()) {
      Settings settings = server.settings();
      URI issuer = settings.get(CamaraSettings.OAUTH_ISSUER).orElse(null);
      if (issuer != null) {
        tokens =
            new AccessTokens(
                issuer,
                settings.get(CamaraSettings.OAUTH_AUDIENCE),
                settings.get(CamaraSettings.OAUTH_DEVICE_CLAIM));
      }
    }
    return tokens;
  }
}
