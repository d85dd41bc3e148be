package org.locsip.api.held;

import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.Response.Status;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Account;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.DigestAlgorithm;
import org.locsip.accounts.DigestAuthenticator;
import org.locsip.accounts.DigestAuthenticator.Offer;
import org.locsip.accounts.DigestAuthenticator.Result;
import org.locsip.api.http.Problem;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Requester;
import org.locsip.server.Server;
import org.locsip.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Digest, for a subscriber who asks for its own location. */
final class AccountLogin {
  private static final Logger AUDIT = LoggerFactory.getLogger(AuditLine.LOGGER);
  private static final Offer OFFER = new Offer(List.of(DigestAlgorithm.MD5), true);

  private final Server server;
  private @Nullable DigestAuthenticator authenticator;

  AccountLogin(Server server) {
    this.server = server;
  }

  /** Passes on whose request it is, or else challenges or refuses it. */
  CompletionStage<Response> admit(
      DigestAuthenticator.Request request, Function<Requester, CompletionStage<Response>> admitted)
      throws IOException {
    Result result = authenticator().authenticate(request, OFFER);
    if (result instanceof Result.Throttled throttled) {
      throw new Problem(Status.TOO_MANY_REQUESTS, "too many logins have failed", throttled.delay());
    } else if (result instanceof Result.Challenged challenged) {
      if (challenged.wrongPassword()) {
        AUDIT.info(
            new AuditLine("login-failed")
                .with("from", request.address())
                .with("via", "held")
                .toString());
      }
      String advice = "send an application's token, or log in to an account with Digest";
      Response.ResponseBuilder challenge =
          Response.fromResponse(new Problem(Status.UNAUTHORIZED, advice).response());
      challenged.challenges().forEach(each -> challenge.header("WWW-Authenticate", each));
      return CompletableFuture.completedFuture(challenge.build());
    }
    Account account = result instanceof Result.LoggedIn login ? login.account() : null;
    UserId user = account == null ? null : account.user(server.settings().users()).orElse(null);
    if (account == null || user == null) {
      throw new Problem(Status.FORBIDDEN, "this account's name is no SIP or tel identity");
    }
    return admitted.apply(
        new Requester(Requester.Kind.ACCOUNT, account.name(), account.fingerprint(), user));
  }

  /** Made at the first login, since the resource may exist before the server has started. */
  private synchronized DigestAuthenticator authenticator() throws IOException {
    if (authenticator == null) {
      authenticator =
          DigestAuthenticator.of(
              server.accounts(), server.settings().get(Settings.DATA), Clock.systemUTC());
    }
    return authenticator;
  }
}
