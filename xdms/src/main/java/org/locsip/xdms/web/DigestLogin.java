package org.locsip.xdms.web;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Account;
import org.locsip.accounts.DigestAlgorithm;
import org.locsip.accounts.DigestAuthenticator;
import org.locsip.accounts.DigestAuthenticator.Offer;
import org.locsip.accounts.DigestAuthenticator.Result;
import org.locsip.accounts.LocalSecret;
import org.locsip.accounts.StaleCacheException;
import org.locsip.location.identity.Users;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapAudit;
import org.locsip.xdms.XcapRequest;
import org.locsip.xdms.XcapResponse;

/** HTTP Digest in front of the XCAP server. */
record DigestLogin(
    DigestAuthenticator authenticator, Users users, XcapAudit audit, Optional<URI> publicRoot) {
  /** Many HTTP clients read only the first challenge, and all of them know MD5. */
  private static final Offer OFFER = new Offer(List.of(DigestAlgorithm.MD5), true);

  private static final String ONLY_OPERATORS = "only an operator may ask for this";

  @FunctionalInterface
  interface Service {
    XcapResponse answer(Requester requester, XcapRequest request) throws IOException;
  }

  @FunctionalInterface
  interface OperatorService {
    XcapResponse answer(String operator) throws IOException;
  }

  /** The account is null for the local secret. */
  @FunctionalInterface
  private interface AccountService {
    XcapResponse answer(@Nullable Account account) throws IOException;
  }

  /** The service's answer if the request logs in, and otherwise a challenge with that cause. */
  XcapResponse answer(XcapRequest request, String address, String cause, Service service)
      throws IOException {
    return logIn(
        request,
        address,
        cause,
        account -> {
          if (account != null && !account.operator()) {
            return service.answer(
                new Requester.User(account.user(users).map(Set::of).orElse(Set.of())), request);
          }
          XcapResponse response = service.answer(new Requester.Operator(), request);
          audit.answered(nameOf(account), address, request, response.status());
          return response;
        });
  }

  /** For what only an operator, or a command with the local secret, may ask. */
  XcapResponse answerOperator(XcapRequest request, String address, OperatorService service)
      throws IOException {
    return logIn(
        request,
        address,
        ONLY_OPERATORS,
        account ->
            account == null || account.operator()
                ? service.answer(nameOf(account))
                : XcapResponse.refusal(403, ONLY_OPERATORS));
  }

  private static String nameOf(@Nullable Account account) {
    return account == null ? LocalSecret.USER : account.name();
  }

  private XcapResponse logIn(
      XcapRequest request, String address, String cause, AccountService service)
      throws IOException {
    Result result;
    try {
      result = authenticator.authenticate(digestRequest(request, address), OFFER);
    } catch (StaleCacheException e) {
      return XcapResponse.refusal(503, String.valueOf(e.getMessage())).with("Retry-After", "5");
    }
    if (result instanceof Result.Throttled throttled) {
      return XcapResponse.refusal(429, "too many logins have failed")
          .with("Retry-After", Long.toString(throttled.delay().toSeconds() + 1));
    }
    if (result instanceof Result.Challenged challenged) {
      if (challenged.wrongPassword()) {
        audit.loginFailed(address);
      }
      return XcapResponse.refusal(401, cause)
          .with("WWW-Authenticate", String.join("\n", challenged.challenges()));
    }
    return service.answer(
        result instanceof Result.Local ? null : ((Result.LoggedIn) result).account());
  }

  private DigestAuthenticator.Request digestRequest(XcapRequest request, String address) {
    String header = request.header("Authorization").orElse("");
    return new DigestAuthenticator.Request(
        request.method(),
        hashedUri(request, header),
        List.of(header),
        address,
        request.owner(users).orElse(null));
  }

  /**
   * The client hashed the URI that it sent. That is absolute if it talks to a proxy (RFC 7616
   * 3.4.6), and under the public root if a proxy has rewritten the path since. The header only
   * chooses among these spellings of the one resource.
   */
  private String hashedUri(XcapRequest request, String header) {
    String usage = "/" + request.target().replaceFirst("(?s)[/?].*", "");
    List<String> roots =
        Stream.concat(Stream.of(request), publicRoot.map(request::under).stream())
            .map(XcapRequest::root)
            .flatMap(root -> Stream.of(root.replaceFirst("^\\w+://[^/]*", ""), root))
            .toList();
    return roots.stream()
            .filter(root -> header.contains("uri=\"" + root + usage))
            .findFirst()
            .orElse(roots.get(0))
        + "/"
        + request.target();
  }
}
