package org.locsip.sip;

import java.io.IOException;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Accounts;
import org.locsip.container.NextHop;
import org.locsip.container.RequestContext;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.policy.Watcher;
import org.locsip.settings.AddressBlocks;
import org.locsip.settings.Settings;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/**
 * Decides who sent a request, and how far it is trusted (LOCSIP 6.1, RFC 3325). Our own core is
 * known by its address, and is trusted in all. Another domain is known by its certificate, and may
 * assert only its own users and its own servers. Anybody else must log in.
 */
public final class TrustDomain {
  private static final String ASSERTED = "P-Asserted-Identity";
  private static final Set<String> OPEN_TO_PEERS = Set.of("SUBSCRIBE", "NOTIFY", "OPTIONS");

  private final AddressBlocks trustedPeers;
  private final SipLogin login;
  private final Users users;
  private final boolean tlsIsOn;
  private final Map<String, String> hostsByDomain = new HashMap<>();

  public TrustDomain(Settings settings, Accounts accounts) throws ParseException, IOException {
    login = new SipLogin(settings, accounts);
    trustedPeers = settings.get(Settings.TRUSTED_PEERS);
    users = settings.users();
    tlsIsOn = settings.get(Settings.SIP_TLS_PORT).isPresent();
    for (Map.Entry<String, String> route : settings.get(Settings.PEER_DOMAINS).entrySet()) {
      hostsByDomain.put(route.getKey(), NextHop.of(route.getValue(), List.of()).host());
    }
  }

  /**
   * Admits a request, and takes out of it whatever must not be trusted.
   *
   * @return empty if it has been answered with a challenge
   */
  Optional<RequestOrigin> admit(
      SipServletRequest request, RequestContext context, Responder responder)
      throws SipRefusal, IOException {
    SipHeaders headers = SipHeaders.of(request);
    String domain = peerDomain(context, headers);
    if (domain == null) {
      // A relayed request has been admitted by the node that it came to.
      boolean admitted =
          context.isRelayed()
              || trustedPeers.contains(context.source())
              || login.admit(request, context, responder);
      if (!admitted) {
        return Optional.empty();
      }
      if (!tlsIsOn && request.getMethod().equals("SUBSCRIBE")) {
        refuseIfTlsIsNeeded(request, headers);
      }
      return Optional.of(RequestOrigin.OWN_NETWORK);
    }
    if (!OPEN_TO_PEERS.contains(request.getMethod())) {
      throw new SipRefusal(403, "another domain may not send " + request.getMethod());
    }
    context.markAuthenticated();
    context.rewrite(ASSERTED, ownUsers(headers, domain));
    if (!request.getMethod().equals("OPTIONS")) {
      checkReturnRoute(request, context, domain);
    }
    return Optional.of(new RequestOrigin(domain));
  }

  /** A certificate may name several peer domains. Then the request says which one is speaking. */
  private @Nullable String peerDomain(RequestContext context, SipHeaders headers) {
    if (context.certifiedNames().domains().isEmpty()) {
      return null;
    }
    List<String> proved =
        context.certifiedNames().domains().stream()
            .filter(hostsByDomain::containsKey)
            .sorted()
            .toList();
    if (proved.isEmpty()) {
      return null;
    }
    return Stream.of(ASSERTED, "From")
        .flatMap(name -> headers.elements(name).stream())
        .flatMap(address -> Watcher.parse(address.uri(), users).stream())
        .flatMap(Watcher::domains)
        .filter(proved::contains)
        .findFirst()
        .orElse(proved.get(0));
  }

  /** No certificate says whose a telephone number is, so one from a peer is never trusted. */
  private List<String> ownUsers(SipHeaders headers, String domain) throws SipRefusal {
    Watcher sender = headers.sender(users);
    Set<UserId> asserted = new HashSet<>(sender.identities());
    // While all domains are local, a peer's number in SIP form is read as a tel URI.
    UserId number = sender.numberInSipForm();
    if (number != null && domain.equals(number.domain())) {
      asserted.add(number);
    }
    List<String> accepted = new ArrayList<>();
    for (UserId user : asserted) {
      if (domain.equals(user.domain())) {
        accepted.add("<" + user.uri() + ">");
      } else if (!user.isTel()) {
        throw new SipRefusal(403, domain + " may assert only its own users, not " + user);
      }
    }
    if (accepted.isEmpty() && !asserted.isEmpty()) {
      throw new SipRefusal(403, domain + " may assert only its own users, and no telephone number");
    }
    return accepted;
  }

  /**
   * What we send in a peer's dialog must go over TLS, and to that peer: not in clear text, and not
   * into our own network or a third one under our certificate.
   */
  private void checkReturnRoute(SipServletRequest request, RequestContext context, String domain)
      throws SipRefusal {
    SipHeaders headers = SipHeaders.of(request);
    List<String> routes = headers.all("Record-Route");
    boolean routed = !routes.isEmpty();
    if (routed && !leadsTo(domain, context, NextHop.find("sip:" + domain, routes))) {
      throw wrongRoute("Record-Route", domain);
    }
    boolean direct =
        headers.elements("Contact").stream()
            .allMatch(contact -> leadsTo(domain, context, NextHop.find(contact.uri(), List.of())));
    if (direct || (routed && request.isInitial())) {
      return;
    }
    if (request.isInitial() || !headers.cameThroughAProxy()) {
      throw wrongRoute("Contact", domain);
    }
    // Only the dialog knows if it has a route. It is safe either way to keep the Contact it has.
    context.rewrite("Contact", List.of());
  }

  private boolean leadsTo(String domain, RequestContext context, Optional<NextHop> hop) {
    return hop.filter(NextHop::needsTls)
        .map(NextHop::host)
        .filter(
            host ->
                context.certifiedNames().include(host) || host.equals(hostsByDomain.get(domain)))
        .isPresent();
  }

  private static SipRefusal wrongRoute(String header, String domain) {
    return new SipRefusal(
        403, header + " must lead over TLS to a host that the certificate of " + domain + " names");
  }

  private static void refuseIfTlsIsNeeded(SipServletRequest request, SipHeaders headers)
      throws SipRefusal {
    for (HeaderValue contact : headers.elements("Contact")) {
      List<String> routes = request.isInitial() ? headers.all("Record-Route") : List.of();
      // Behind a proxy, transport=tls is about the last hop. But sips is about every hop.
      boolean lastHopIsOurs = request.isInitial() || !headers.cameThroughAProxy();
      if (NextHop.find(contact.uri(), routes)
          .filter(hop -> hop.sips() || (hop.needsTls() && lastHopIsOurs))
          .isPresent()) {
        throw new SipRefusal(400, "this Contact or Record-Route needs TLS, which is switched off");
      }
    }
  }
}
