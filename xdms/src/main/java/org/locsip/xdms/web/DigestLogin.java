package org.locsip.xdms.web;

import java.io.IOException;
import java.util.List;
import java.util.Set;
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
record DigestLogin(DigestAuthenticator authenticator, Users users, XcapAudit audit) {
  /** Many HTTP clients read only the first challenge, and all of them know MD5. */
  private static final Offer OFFER = new Offer(List.of(DigestAlgorithm.MD5), true);

  @FunctionalInterface
  interface Service {
    XcapResponse answer(Requester requester, XcapRequest request) throws IOException;
  }

  /** The service's answer if the request logs in, and otherwise a challenge with that cause. */
  XcapResponse answer(XcapRequest request, String address, String cause, Service service)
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
    Account account = result instanceof Result.LoggedIn login ? login.account() : null;
    if (account != null && !account.operator()) {
      return service.answer(
          new Requester.User(account.user(users).map(Set::of).orElse(Set.of())), request);
    }
    XcapResponse response = service.answer(new Requester.Operator(), request);
    String operator = account == null ? LocalSecret.USER : account.name();
    audit.answered(operator, address, request, response.status());
    return response;
  }

  private DigestAuthenticator.Request digestRequest(XcapRequest request, String address) {
    String header = request.header("Authorization").orElse("");
    String absolute = request.root() + "/" + request.target();
    // RFC 7616 3.4.6: a client that thinks it talks to a proxy hashes the absolute form.
    String uri =
        header.contains("uri=\"" + request.root())
            ? absolute
            : absolute.replaceFirst("^\\w+://[^/]*", "");
    return new DigestAuthenticator.Request(
        request.method(), uri, List.of(header), address, request.owner(users).orElse(null));
  }
}
