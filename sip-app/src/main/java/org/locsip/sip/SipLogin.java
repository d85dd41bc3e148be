package org.locsip.sip;

import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.servlet.sip.SipServletRequest;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.DigestAlgorithm;
import org.locsip.accounts.DigestAuthenticator;
import org.locsip.accounts.DigestAuthenticator.Offer;
import org.locsip.accounts.DigestAuthenticator.Result;
import org.locsip.accounts.StaleCacheException;
import org.locsip.container.RequestContext;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Digest for a sender that is not a trusted peer (RFC 3261 22.2).
 *
 * <p>It does what a P-CSCF would: an account's request leaves here with the account's identity
 * asserted, and with no header that only the core may set. So no later step tells the two apart. A
 * command, which shows the local secret, is trusted like the core.
 */
final class SipLogin {
  private static final Logger LOG = LoggerFactory.getLogger(SipLogin.class);
  private static final Logger AUDIT = LoggerFactory.getLogger(AuditLine.LOGGER);
  private static final String ASSERTED = "P-Asserted-Identity";

  /** Each would have the server forward the request, or charge somebody else. */
  private static final List<String> CORE_HEADERS =
      List.of("Route", "P-Served-User", "P-Charging-Vector", "P-Charging-Function-Addresses");

  private static final Pattern SERVER_URI = Pattern.compile("\\buri=\"(sips?:[^@\"]+)\"");

  private static final Offer ONLY_MD5 = new Offer(List.of(DigestAlgorithm.MD5), false);

  private final DigestAuthenticator authenticator;
  private final Offer offer;
  private final Users users;
  private final Set<UserId> emergencyClients;
  private final boolean inCluster;
  private final AtomicBoolean logged = new AtomicBoolean();

  SipLogin(Settings settings, Accounts accounts) throws IOException {
    authenticator =
        DigestAuthenticator.of(accounts, settings.get(Settings.DATA), Clock.systemUTC());
    offer =
        new Offer(
            settings.get(Settings.SIP_DIGEST_ALGORITHMS).stream()
                .flatMap(name -> DigestAlgorithm.named(name).stream())
                .toList(),
            false);
    users = settings.users();
    emergencyClients = settings.users(Settings.EMERGENCY_CLIENTS);
    inCluster = settings.get(StoreSettings.CLUSTER_PORT).isPresent();
  }

  /** False if the request has been answered with a challenge. */
  boolean admit(SipServletRequest request, RequestContext context, Responder responder)
      throws SipRefusal, IOException {
    Result result;
    try {
      result = authenticator.authenticateSip(digestRequest(request, context), offerFor(request));
    } catch (StaleCacheException e) {
      // Not 503, as trusted peers are still served.
      throw new SipRefusal(500, String.valueOf(e.getMessage()), Map.of("Retry-After", "5"));
    }
    if (result instanceof Result.Throttled throttled) {
      // Not 503, with which a proxy would take the server out of service for all its users.
      String seconds = Long.toString(throttled.delay().toSeconds() + 1);
      throw new SipRefusal(486, "too many logins have failed", Map.of("Retry-After", seconds));
    }
    if (result instanceof Result.Challenged challenged) {
      if (challenged.wrongPassword()) {
        AuditLine line = new AuditLine("login-failed").with("from", request.getRemoteAddr());
        AUDIT.info(line.with("via", "sip").toString());
      }
      responder.challenge(cause(challenged, request, context), challenged.challenges());
      return false;
    }
    context.markAuthenticated();
    context.rewrite("Authorization", List.of());
    if (result instanceof Result.LoggedIn login) {
      UserId user =
          login
              .account()
              .user(users)
              .orElseThrow(
                  () -> new SipRefusal(403, "this account's name is no SIP or tel identity"));
      restrictTo(user, login.account(), request, context);
    } else if (result instanceof Result.Delegated delegated) {
      restrictTo(
          delegated.delegation().user(), delegated.delegation().operator(), request, context);
    }
    return true;
  }

  private DigestAuthenticator.Request digestRequest(
      SipServletRequest request, RequestContext context) {
    List<String> authorization = new ArrayList<>();
    request.getHeaders("Authorization").forEachRemaining(authorization::add);
    return new DigestAuthenticator.Request(
        request.getMethod(),
        digestUri(authorization, context.requestUri()),
        authorization,
        request.getRemoteAddr(),
        users.parse(HeaderValue.parse(request.getHeader("From")).uri()).orElse(null));
  }

  /** Some clients hash the server's URI, which RFC 3261 22.4 allows. Another user's is refused. */
  private static String digestUri(List<String> authorization, String requestUri) {
    Matcher server = SERVER_URI.matcher(String.join(",", authorization));
    return server.find() ? server.group(1) : requestUri;
  }

  /** baresip gives up at a challenge that it does not know, though RFC 8760 2.4 says to skip it. */
  private Offer offerFor(SipServletRequest request) {
    return String.valueOf(request.getHeader("User-Agent")).startsWith("baresip")
            && offer.algorithms().contains(DigestAlgorithm.MD5)
        ? ONLY_MD5
        : offer;
  }

  private String cause(
      Result.Challenged challenged, SipServletRequest request, RequestContext context) {
    if (challenged.wrongPassword()) {
      return "the user name or password is wrong, or the Digest is for another URI";
    }
    String advice = "log in with Digest";
    // A sender that also names the identity it prefers expects to be challenged (RFC 3325 9.2).
    if (request.getHeader(ASSERTED) == null || request.getHeader("P-Preferred-Identity") != null) {
      return advice;
    }
    String cause =
        "%s is not in %s, so its %s is ignored"
            .formatted(request.getRemoteAddr(), Settings.TRUSTED_PEERS.variable(), ASSERTED);
    if (context.source().isLoopbackAddress() && !logged.getAndSet(true)) {
      LOG.warn("SIP: {}. See docs/security.md", cause);
    }
    return cause + ": " + advice;
  }

  private void restrictTo(
      UserId user, Account account, SipServletRequest request, RequestContext context)
      throws SipRefusal {
    if (request.getMethod().equals("NOTIFY")) {
      throw new SipRefusal(403, "only a trusted peer may send NOTIFY");
    }
    if (!emergencyClients.contains(user)) {
      if (request.isInitial()
          && context.isExemptFromOverload()
          && SipHeaders.of(request).isEmergency()) {
        throw new SipRefusal(503, "the server is overloaded", Map.of("Retry-After", "5"));
      }
      context.rewrite("Priority", List.of());
    }
    context.rewrite(ASSERTED, List.of("<" + user.uri() + ">"));
    CORE_HEADERS.forEach(name -> context.rewrite(name, List.of()));
    if (request.getMethod().equals("SUBSCRIBE")) {
      ReturnPath.toSource(request, context, inCluster);
      LoginBinding login = LoginBinding.of(account);
      context.rewrite(
          "Contact",
          SipHeaders.of(request).all("Contact").stream()
              .map(
                  contact ->
                      HeaderValue.withUri(contact, login.addTo(HeaderValue.parse(contact).uri())))
              .toList());
    }
  }
}
