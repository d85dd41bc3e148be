package org.locsip.console.me;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.time.InstantSource;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.LoginThrottle;
import org.locsip.accounts.Tickets;
import org.locsip.console.api.ApiException;
import org.locsip.console.api.ApiRequest;
import org.locsip.console.api.CookieSessions;
import org.locsip.console.login.Logins;
import org.locsip.console.login.Logins.Attempt;
import org.locsip.console.login.Sessions;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.settings.Settings;
import org.locsip.settings.TrustedProxies;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Authenticates subscribers: by a trusted proxy's word, as XCAP does, or by their session. */
final class SubscriberAuthenticator {
  private static final Logger AUDIT = LoggerFactory.getLogger(AuditLine.LOGGER);

  record Credentials(@Nullable String name, @Nullable String password) {}

  /** Who is calling. One whom a proxy has asserted has no session to end. */
  record Caller(UserId user, boolean asserted) {}

  private final Users users;
  private final TrustedProxies proxies;
  private final Logins logins;
  private final CookieSessions sessions;

  SubscriberAuthenticator(Settings settings, Accounts accounts, InstantSource clock) {
    users = settings.users();
    proxies = new TrustedProxies(settings);
    logins = new Logins(accounts, new Tickets(settings.get(Settings.DATA)), LoginThrottle.SHARED);
    sessions = new CookieSessions(MeApi.ROOT, new Sessions(accounts, clock));
  }

  /** Of a SIP and a tel URI that are both asserted, it takes the SIP URI. */
  Caller identify(ApiRequest call) throws IOException {
    Optional<UserId> asserted =
        proxies
            .identities(InetAddress.getByName(call.address()), name -> allValues(call, name))
            .stream()
            .min(Comparator.comparing(UserId::uri));
    return asserted.isPresent()
        ? new Caller(asserted.get(), true)
        : sessions.resume(call).map(this::caller).orElseThrow(() -> unauthorized(call, "Log in."));
  }

  Caller logIn(ApiRequest call) throws IOException {
    Credentials given = call.body(Credentials.class);
    if (given.name() == null || given.password() == null) {
      throw new ApiException(400, "A login needs a name and a password.");
    }
    // A number is often typed in groups, and a SIP client shows its name with the scheme.
    String name = given.name().replaceAll("\\h", "").replaceFirst("^(sip|tel):", "");
    Attempt attempt = logins.asSubscriber(name, given.password(), call.address());
    if (attempt instanceof Attempt.Accepted accepted) {
      sessions.open(call, accepted.account());
      return caller(accepted.account());
    } else if (attempt instanceof Attempt.TooSoon tooSoon) {
      throw CookieSessions.tooSoon(call, tooSoon.delay());
    }
    AUDIT.info(
        new AuditLine("login-failed").with("from", call.address()).with("via", "me").toString());
    throw unauthorized(call, "The name or the password is wrong.");
  }

  void logOut(ApiRequest call) {
    sessions.close(call);
  }

  private Caller caller(Account account) {
    return new Caller(account.user(users).orElseThrow(), false);
  }

  /** Undertow makes a character of each byte, and proxies send UTF-8. */
  private static Optional<String> allValues(ApiRequest call, String name) {
    List<String> values = Collections.list(call.request().getHeaders(name));
    return values.isEmpty()
        ? Optional.empty()
        : Optional.of(new String(String.join(",", values).getBytes(ISO_8859_1), UTF_8));
  }

  private static ApiException unauthorized(ApiRequest call, String sentence) {
    call.response().setHeader("WWW-Authenticate", "Cookie realm=\"" + Account.REALM + '"');
    return new ApiException(401, sentence);
  }
}
