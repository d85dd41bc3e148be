package org.locsip.xdms.web;

import java.io.IOException;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.CallbackHandler;
import javax.security.auth.callback.NameCallback;
import javax.security.sasl.AuthorizeCallback;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.Users;
import org.locsip.settings.Account;
import org.locsip.settings.Accounts;
import org.locsip.settings.LoginThrottle;
import org.locsip.settings.LoginThrottle.Verdict;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapAudit;
import org.locsip.xdms.XcapRequest;
import org.locsip.xdms.XcapResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wildfly.security.auth.callback.AvailableRealmsCallback;
import org.wildfly.security.auth.callback.CredentialCallback;
import org.wildfly.security.credential.PasswordCredential;
import org.wildfly.security.http.HttpConstants;
import org.wildfly.security.http.HttpServerAuthenticationMechanismFactory;
import org.wildfly.security.http.digest.DigestMechanismFactory;
import org.wildfly.security.password.interfaces.DigestPassword;

/** HTTP Digest, by Elytron's mechanism on our own accounts, so WildFly needs no security domain. */
final class DigestLogin {
  /**
   * Elytron remembers each nonce for minutes, even after a wrong password. This bounds them when
   * the failures come from so many addresses that the throttle holds none back.
   */
  static final int FAILURES_A_SECOND = 200;

  private static final String SCHEME = "Digest ";

  /** Read here, since the throttle must decide before Elytron has remembered the nonce. */
  private static final Pattern NAME =
      Pattern.compile("(?i)[\\s,]username\\s*+=\\s*+\"?([^\",\\s]*+)");

  private static final Logger LOG = LoggerFactory.getLogger(DigestLogin.class);

  /** Elytron's check needs a java.net.URI, which a raw selector is not; see {@link #bindToUri}. */
  private static final Map<String, String> OPTIONS =
      Map.of(HttpConstants.CONFIG_VALIDATE_DIGEST_URI, "false");

  private final HttpServerAuthenticationMechanismFactory mechanisms = new DigestMechanismFactory();
  private final Accounts accounts;
  private final Users users;
  private final LoginThrottle throttle;
  private final XcapAudit audit;
  private final InstantSource clock;
  private long second;
  private int failures;

  @FunctionalInterface
  interface Service {
    XcapResponse answer(Requester requester, XcapRequest request) throws IOException;
  }

  /** What Elytron made of a request. There is an account only if the request proves it. */
  private record Proof(DigestExchange exchange, @Nullable Account account) {
    Verdict verdict() {
      if (account != null) {
        return Verdict.RIGHT;
      }
      return exchange.isStale() ? Verdict.NEITHER : Verdict.WRONG;
    }
  }

  DigestLogin(
      Accounts accounts,
      Users users,
      LoginThrottle throttle,
      XcapAudit audit,
      InstantSource clock) {
    this.accounts = accounts;
    this.users = users;
    this.throttle = throttle;
    this.audit = audit;
    this.clock = clock;
  }

  /** The service's answer if the request proves an account, and otherwise a challenge. */
  XcapResponse answer(XcapRequest request, String address, Service service) throws IOException {
    String header = request.header("Authorization").orElse("");
    if (!header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return challenge(evaluate(request, List.of(), new Lookup("")));
    }
    if (countFailures(0) >= FAILURES_A_SECOND) {
      return XcapResponse.refusal(503, "too many logins are failing");
    }
    String name = NAME.matcher(header).results().findFirst().map(it -> it.group(1)).orElse("");
    Proof proof;
    try {
      proof = throttle.attempt(address, name, () -> check(request, header, name), Proof::verdict);
    } catch (LoginThrottle.TooSoon e) {
      return XcapResponse.refusal(429, "too many logins have failed")
          .with("Retry-After", Long.toString(e.delay().toSeconds() + 1));
    }
    Account account = proof.account();
    if (account == null) {
      if (proof.verdict() == Verdict.WRONG) {
        countFailures(1);
        audit.loginFailed(address);
      }
      return challenge(proof.exchange());
    }
    XcapResponse response = service.answer(requester(account), request);
    if (account.operator()) {
      audit.answered(account.name(), address, request, response.status());
    }
    return withHeaders(response, proof.exchange());
  }

  private Proof check(XcapRequest request, String header, String name) throws IOException {
    Lookup lookup = new Lookup(name);
    try {
      DigestExchange exchange = evaluate(request, List.of(bindToUri(header, request)), lookup);
      return new Proof(exchange, exchange.isAuthenticated() ? lookup.account : null);
    } catch (RuntimeException e) {
      // Elytron reports a header that it cannot decode with any unchecked exception.
      return new Proof(evaluate(request, List.of(), lookup), null);
    }
  }

  private static XcapResponse challenge(DigestExchange exchange) throws IOException {
    return withHeaders(
        XcapResponse.refusal(401, "log in with HTTP Digest, or come through a trusted proxy"),
        exchange);
  }

  private static XcapResponse withHeaders(XcapResponse plain, DigestExchange exchange)
      throws IOException {
    XcapResponse response = plain;
    for (Map.Entry<String, String> header : exchange.respond().entrySet()) {
      response = response.with(header.getKey(), header.getValue());
    }
    return response;
  }

  private DigestExchange evaluate(XcapRequest request, List<String> authorization, Lookup lookup)
      throws IOException {
    DigestExchange exchange = new DigestExchange(request.method(), authorization);
    mechanisms
        .createAuthenticationMechanism(HttpConstants.DIGEST_NAME, OPTIONS, lookup)
        .evaluateRequest(exchange);
    return exchange;
  }

  /**
   * Puts the request's own URI last in the header, where it overrides the client's, so a proof that
   * was made for another fails. The client's goes, since curl leaves quotes in it unescaped.
   */
  private static String bindToUri(String header, XcapRequest request) {
    String absolute = request.root() + "/" + request.target();
    String uri =
        header.contains("uri=\"" + request.root())
            ? absolute
            : absolute.replaceFirst("^\\w+://[^/]*", "");
    String escaped = uri.replace("\\", "\\\\").replace("\"", "\\\"");
    return header.replace("uri=\"" + uri + '"', "uri=\"\"") + ", uri=\"" + escaped + '"';
  }

  private Requester requester(Account account) {
    return account.operator()
        ? new Requester.Operator()
        : new Requester.User(account.user(users).map(Set::of).orElse(Set.of()));
  }

  /** Adds to this second's failures, and returns their number. */
  private synchronized int countFailures(int more) {
    long now = clock.instant().getEpochSecond();
    failures = (now == second ? failures : 0) + more;
    second = now;
    return failures;
  }

  /** Answers the mechanism's questions about one request's account. */
  private final class Lookup implements CallbackHandler {
    private final String throttled;
    private @Nullable Account account;

    /** Finds no other account than the one whose failures are counted. */
    Lookup(String throttled) {
      this.throttled = throttled;
    }

    @Override
    public void handle(Callback[] callbacks) {
      for (Callback callback : callbacks) {
        if (callback instanceof AvailableRealmsCallback realms) {
          realms.setRealmNames(Accounts.REALM);
        } else if (callback instanceof NameCallback name) {
          account = throttled.equals(name.getDefaultName()) ? find(throttled) : null;
        } else if (callback instanceof CredentialCallback credential && account != null) {
          credential.setCredential(digestOf(account));
        } else if (callback instanceof AuthorizeCallback authorize) {
          authorize.setAuthorized(account != null);
        }
      }
    }

    private @Nullable Account find(String name) {
      try {
        return accounts.find(name).orElse(null);
      } catch (IOException e) {
        LOG.warn("An account cannot be read: {}", e.toString());
        return null;
      }
    }

    private PasswordCredential digestOf(Account found) {
      byte[] digest = HexFormat.of().parseHex(found.digest());
      return new PasswordCredential(
          DigestPassword.createRaw(
              DigestPassword.ALGORITHM_DIGEST_MD5, found.name(), Accounts.REALM, digest));
    }
  }
}
