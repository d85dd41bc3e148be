package org.locsip.sip;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.servlet.sip.SipServletRequest;
import org.locsip.container.RequestContext;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Pairs;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.settings.AddressBlocks;
import org.locsip.settings.Settings;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/**
 * Answers a REGISTER. No binding is kept, as locations do not depend on one. From the core, it says
 * which SIP and tel URI are one user (LOCSIP 5.2.1).
 */
public final class RegisterHandler {
  private final Pairs pairs;
  private final ListPolicy policy;
  private final AddressBlocks trustedPeers;
  private final int maxBodyBytes;

  public RegisterHandler(Settings settings, Pairs pairs, ListPolicy policy) {
    this.pairs = pairs;
    this.policy = policy;
    trustedPeers = settings.get(Settings.TRUSTED_PEERS);
    maxBodyBytes = settings.get(Settings.LIMIT_SIP_BODY);
  }

  void register(SipServletRequest request, Responder responder) throws IOException {
    SipHeaders headers = SipHeaders.of(request);
    Map<String, String> answer = bindings(headers);
    ThirdPartyRegister registration =
        trustedPeers.contains(RequestContext.of(request).source())
            ? ThirdPartyRegister.read(
                headers, request.getRawContent(), maxBodyBytes, policy.users())
            : null;
    if (registration == null || !policy.servesHere(registration.user())) {
      responder.ok(answer);
      return;
    }
    List<UserId> associated = registration.associated();
    Duration lifetime = registration.lifetime();
    var unused =
        pairs
            .register(
                registration.user(),
                associated == null ? null : associated.stream().filter(policy::servesHere).toList(),
                lifetime)
            .thenAccept(
                result -> {
                  if (result instanceof Refused refused && !refused.equals(Refused.TAKEN)) {
                    // Not 503, with which the core would take the server out of service.
                    responder.refuse(
                        new SipRefusal(500, refused.cause(), Map.of("Retry-After", "5")));
                  } else {
                    responder.ok(answer);
                  }
                });
  }

  /** RFC 3261 10.3: a phone looks for its own Contact in the answer. */
  private static Map<String, String> bindings(SipHeaders headers) {
    Map<String, String> answer = new HashMap<>();
    headers.first("Expires").ifPresent(expires -> answer.put("Expires", expires.value()));
    String usual = answer.getOrDefault("Expires", "3600");
    String bindings =
        headers.all("Contact").stream()
            .filter(contact -> !contact.equals("*"))
            .map(
                it ->
                    HeaderValue.parse(it).parameter("expires") == null
                        ? it + ";expires=" + usual
                        : it)
            .filter(contact -> !"0".equals(HeaderValue.parse(contact).parameter("expires")))
            .collect(Collectors.joining(", "));
    if (!bindings.isEmpty()) {
      answer.put("Contact", bindings);
    }
    return answer;
  }
}
