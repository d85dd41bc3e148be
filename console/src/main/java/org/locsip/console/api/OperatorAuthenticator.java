package org.locsip.console.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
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
import org.locsip.console.login.OperatorSessions;

/**
 * Authenticates operators: a browser by its session's cookie, a script by HTTP Basic, and a command
 * by Digest. A command with the {@link LocalSecret} counts as an operator.
 */
final class OperatorAuthenticator {
  private static final String WRONG_PASSWORD = "That is not an operator's name and password.";
  private static final Offer OFFER = new Offer(List.of(DigestAlgorithm.MD5), true);

  record Credentials(@Nullable String name, @Nullable String password, @Nullable String ticket) {}

  private final Logins logins;
  private final OperatorSessions sessions;
  private final DigestAuthenticator digest;
  private final ConsoleAudit audit;

  OperatorAuthenticator(Accounts accounts, Path data, ConsoleAudit audit, InstantSource clock)
      throws IOException {
    digest = DigestAuthenticator.of(accounts, data, clock);
    this.audit = audit;
    logins = new Logins(accounts, new Tickets(data), LoginThrottle.SHARED);
    sessions = new OperatorSessions(accounts, clock);
  }

  /**
   * Refuses what a page of another origin has made a browser send. Browsers say so in
   * Sec-Fetch-Site or, over plain HTTP, in Origin. Scripts send neither.
   */
  static void refuseOtherSites(ApiRequest call) {
    boolean ours =
        call.header("Sec-Fetch-Site")
            .map(site -> site.equals("same-origin") || site.equals("none"))
            .or(() -> call.header("Origin").map(origin -> isOwnOrigin(origin, call)))
            .orElse(true);
    if (!ours) {
      throw new ApiException(403, "The request comes from another site.");
    }
  }

  /** A plain request may have been HTTPS as far as a proxy. An HTTPS request never was plain. */
  private static boolean isOwnOrigin(String origin, ApiRequest call) {
    String host = call.header("Host").orElse("");
    return origin.equals("https://" + host)
        || (origin.equals("http://" + host) && !call.request().isSecure());
  }

  /** Who is calling. No address is trusted here, not even loopback. */
  Operator identify(ApiRequest call) throws IOException {
    Optional<String> basic = call.header("Authorization").filter(h -> h.matches("(?i)Basic .*"));
    if (basic.isPresent()) {
      String[] pair = decodeBasic(basic.get());
      Attempt attempt = logins.withPassword(pair[0], pair[1], call.address());
      return new Operator(accept(attempt, call, WRONG_PASSWORD).name(), call.address());
    }
    Optional<Account> session = sessions.resume(token(call));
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
    sessions.close(token(call));
    setCookie(call, sessions.open(account));
    Operator operator = new Operator(account.name(), call.address());
    audit.loggedIn(operator);
    return operator;
  }

  void logOut(ApiRequest call) {
    sessions.close(token(call));
    setCookie(call, "; Max-Age=0");
  }

  private Account accept(Attempt attempt, ApiRequest call, String refusal) {
    if (attempt instanceof Attempt.Accepted accepted) {
      return accepted.operator();
    } else if (attempt instanceof Attempt.TooSoon tooSoon) {
      long seconds = tooSoon.delay().toSeconds() + 1;
      call.response().setHeader("Retry-After", Long.toString(seconds));
      throw new ApiException(429, "Too many logins have failed. Try again in " + seconds + " s.");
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

  private String token(ApiRequest call) {
    return Stream.ofNullable(call.request().getCookies())
        .flatMap(Stream::of)
        .filter(each -> each.getName().equals(cookieName(call)))
        .map(Cookie::getValue)
        .findFirst()
        .orElse("");
  }

  /** Cookies know no ports, and several listeners may run on one host. */
  private static String cookieName(ApiRequest call) {
    return "locsip-" + call.request().getLocalPort();
  }

  /** Behind a proxy that ends TLS, the browser's Origin tells that the cookie can be Secure. */
  private void setCookie(ApiRequest call, String value) {
    boolean tls =
        call.request().isSecure()
            || call.header("Origin").filter(origin -> origin.startsWith("https:")).isPresent();
    String attributes = "; Path=" + ApiRequest.ROOT + "; HttpOnly; SameSite=Strict";
    call.response()
        .addHeader(
            "Set-Cookie", cookieName(call) + "=" + value + attributes + (tls ? "; Secure" : ""));
  }
}
