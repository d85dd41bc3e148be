package org.locsip.console.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.DigestAlgorithm;
import org.locsip.accounts.DigestAuthenticator;
import org.locsip.accounts.DigestAuthenticator.Offer;
import org.locsip.accounts.DigestAuthenticator.Result;
import org.locsip.accounts.LocalSecret;
import org.locsip.accounts.LoginThrottle;
import org.locsip.accounts.Tickets;
import org.locsip.console.login.Logins;
import org.locsip.console.login.Logins.Attempt;
import org.locsip.console.login.Sessions;

/**
 * Authenticates operators: a browser by its session's cookie, a script by HTTP Basic, and a command
 * by Digest. A command with the {@link LocalSecret} counts as an operator.
 */
final class OperatorAuthenticator {
  private static final String WRONG_PASSWORD = "That is not an operator's name and password.";
  private static final Offer OFFER = new Offer(List.of(DigestAlgorithm.MD5), true);

  record Credentials(@Nullable String name, @Nullable String password, @Nullable String ticket) {}

  private final Logins logins;
  private final CookieSessions sessions;
  private final DigestAuthenticator digest;
  private final ConsoleAudit audit;

  OperatorAuthenticator(Accounts accounts, Path data, ConsoleAudit audit, InstantSource clock)
      throws IOException {
    digest = DigestAuthenticator.of(accounts, data, clock);
    this.audit = audit;
    logins = new Logins(accounts, new Tickets(data), LoginThrottle.SHARED);
    sessions = new CookieSessions(ApiRequest.ROOT, new Sessions(accounts, clock));
  }

  /** Who is calling. No address is trusted here, not even loopback. */
  Operator identify(ApiRequest call) throws IOException {
    Optional<String> basic = call.header("Authorization").filter(h -> h.matches("(?i)Basic .*"));
    if (basic.isPresent()) {
      String[] pair = decodeBasic(basic.get());
      Attempt attempt = logins.withPassword(pair[0], pair[1], call.address());
      return new Operator(accept(attempt, call, WRONG_PASSWORD).name(), call.address());
    }
    Optional<Account> session = sessions.resume(call);
    return new Operator(
        session.isPresent() ? session.get().name() : nameByDigest(call), call.address());
  }

  private String nameByDigest(ApiRequest call) throws IOException {
    HttpServletRequest http = call.request();
    String query = http.getQueryString() == null ? "" : "?" + http.getQueryString();
    Result result =
        digest.authenticate(
            new DigestAuthenticator.Request(
                http.getMethod(),
                http.getRequestURI() + query,
                call.header("Authorization").stream().toList(),
                call.address(),
                null),
            OFFER);
    if (result instanceof Result.Local) {
      return LocalSecret.USER;
    } else if (result instanceof Result.Throttled throttled) {
      return accept(new Attempt.TooSoon(throttled.delay()), call, WRONG_PASSWORD).name();
    } else if (result instanceof Result.LoggedIn login) {
      Account account = login.account();
      Attempt attempt = account.operator() ? new Attempt.Accepted(account) : new Attempt.Refused();
      return accept(attempt, call, WRONG_PASSWORD).name();
    }
    Result.Challenged challenged = (Result.Challenged) result;
    if (challenged.wrongPassword()) {
      audit.loginFailed(call.address());
    }
    ApiException refusal = unauthorized(call, "Log in as an operator.");
    if (call.header("X-Requested-With").isEmpty()) {
      challenged.challenges().forEach(it -> call.response().addHeader("WWW-Authenticate", it));
    }
    throw refusal;
  }

  Operator logIn(ApiRequest call) throws IOException {
    Credentials given = call.body(Credentials.class);
    Account account;
    if (given.ticket() != null) {
      Attempt attempt = logins.withTicket(given.ticket(), call.address());
      account = accept(attempt, call, "That link has been used. Log in with a name and password.");
    } else if (given.name() != null && given.password() != null) {
      Attempt attempt = logins.withPassword(given.name(), given.password(), call.address());
      account = accept(attempt, call, WRONG_PASSWORD);
    } else {
      throw new ApiException(400, "A login needs a name and a password.");
    }
    sessions.open(call, account);
    Operator operator = new Operator(account.name(), call.address());
    audit.loggedIn(operator);
    return operator;
  }

  void logOut(ApiRequest call) {
    sessions.close(call);
  }

  private Account accept(Attempt attempt, ApiRequest call, String refusal) {
    if (attempt instanceof Attempt.Accepted accepted) {
      return accepted.account();
    } else if (attempt instanceof Attempt.TooSoon tooSoon) {
      throw CookieSessions.tooSoon(call, tooSoon.delay());
    }
    audit.loginFailed(call.address());
    throw unauthorized(call, refusal);
  }

  /** The page has a form of its own, and a Basic challenge would open the browser's over it. */
  private static ApiException unauthorized(ApiRequest call, String sentence) {
    String scheme = call.header("X-Requested-With").isPresent() ? "Cookie" : "Basic";
    call.response().setHeader("WWW-Authenticate", scheme + " realm=\"" + Account.REALM + '"');
    return new ApiException(401, sentence);
  }

  /** The name and the password. What is malformed becomes a password that nobody has. */
  private static String[] decodeBasic(String header) {
    try {
      byte[] pair = Base64.getDecoder().decode(header.substring("Basic ".length()).strip());
      String[] parts = new String(pair, UTF_8).split(":", 2);
      return parts.length == 2 ? parts : new String[] {"", ""};
    } catch (IllegalArgumentException e) {
      return new String[] {"", ""};
    }
  }
}
