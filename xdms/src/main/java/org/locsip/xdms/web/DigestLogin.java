package org.locsip.xdms.web;

import java.io.IOException;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.CallbackHandler;
import javax.security.auth.callback.NameCallback;
import javax.security.sasl.AuthorizeCallback;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.Users;
import org.locsip.settings.Account;
import org.locsip.settings.Accounts;
import org.locsip.xdms.Requester;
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
  /** Elytron remembers each nonce for minutes, even after a wrong password. This bounds them. */
  static final int FAILURES_A_SECOND = 200;

  private static final Logger LOG = LoggerFactory.getLogger(DigestLogin.class);

  /** Elytron's check needs a java.net.URI, which a raw selector is not; see {@link #bindToUri}. */
  private static final Map<String, String> OPTIONS =
      Map.of(HttpConstants.CONFIG_VALIDATE_DIGEST_URI, "false");

  private final HttpServerAuthenticationMechanismFactory mechanisms = new DigestMechanismFactory();
  private final Accounts accounts;
  private final Users users;
  private final InstantSource clock;
  private long second;
  private int failures;

  @FunctionalInterface
  interface Service {
    XcapResponse answer(Requester requester, XcapRequest request) throws IOException;
  }

  DigestLogin(Accounts accounts, Users users, InstantSource clock) {
    this.accounts = accounts;
    this.users = users;
    this.clock = clock;
  }

  /** The service's answer if the request proves an account, and otherwise a challenge. */
  XcapResponse answer(XcapRequest request, Service service) throws IOException {
    List<String> authorization =
        request.header("Authorization").map(header -> bindToUri(header, request)).stream().toList();
    if (countFailures(0) >= FAILURES_A_SECOND) {
      return XcapResponse.refusal(503, "too many logins are failing");
    }
    Lookup lookup = new Lookup();
    DigestExchange exchange;
    try {
      exchange = evaluate(request, authorization, lookup);
    } catch (RuntimeException e) {
      // Elytron reports a header that it cannot decode with any unchecked exception.
      exchange = evaluate(request, List.of(), lookup);
    }
    XcapResponse response;
    if (exchange.isAuthenticated() && lookup.account != null) {
      response = service.answer(requester(lookup.account), request);
    } else {
      countFailures(authorization.size());
      response =
          XcapResponse.refusal(401, "log in with HTTP Digest, or come through a trusted proxy");
    }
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
    private @Nullable Account account;

    @Override
    public void handle(Callback[] callbacks) {
      for (Callback callback : callbacks) {
        if (callback instanceof AvailableRealmsCallback realms) {
          realms.setRealmNames(Accounts.REALM);
        } else if (callback instanceof NameCallback name) {
          account = find(name.getDefaultName());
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
