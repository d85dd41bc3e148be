package org.locsip.sip;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.container.RequestContext;
import org.locsip.sip.hsa.HomeSubscriptionAgent;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Headers;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipRefusal;

/** The Location Server's face to the IMS core (LOCSIP 5.2): checks, hands over, and answers. */
public final class LocationServlet extends SipServlet {
  private static final long serialVersionUID = 1L;
  private static final String METHODS = "SUBSCRIBE, NOTIFY, PUBLISH, OPTIONS, REGISTER";

  private final transient Trust trust;
  private final transient ShardRouter placement;
  private final transient EventPackages events;
  private final transient @Nullable HomeSubscriptionAgent agent;

  /** The agent is null on a node without that role. */
  public LocationServlet(
      Trust trust,
      ShardRouter placement,
      @Nullable HomeSubscriptionAgent agent,
      EventPackages events) {
    this.agent = agent;
    this.trust = trust;
    this.placement = placement;
    this.events = events;
  }

  /** Takes every method here, so that none is served before its sender is known to be trusted. */
  @Override
  protected void doRequest(SipServletRequest request) {
    Responder responder = new Responder(request);
    try {
      RequestContext arrival = RequestContext.of(request);
      Origin origin = trust.admit(request, arrival, responder).orElse(null);
      if (origin == null) {
        return;
      }
      placement.checkReady();
      HomeSubscriptionAgent home = origin.equals(Origin.OWN_NETWORK) ? agent : null;
      // The agent runs where a subscription is served, as it sees its end only in the NOTIFYs.
      boolean proxied = home != null && home.wouldSendOn(request, arrival);
      if (!placement.passesOn(request, arrival, proxied, responder)
          && (home == null || !home.sendsOn(request, arrival, responder))) {
        serve(request, origin, responder);
      }
    } catch (SipRefusal refusal) {
      responder.refuse(refusal);
    } catch (IOException | RuntimeException fault) {
      responder.fail(fault);
    }
  }

  private void serve(SipServletRequest request, Origin origin, Responder responder)
      throws SipRefusal, IOException {
    String method = request.getMethod();
    if (!request.isInitial() || method.equals("SUBSCRIBE") || method.equals("PUBLISH")) {
      events.serve(request, origin, responder);
    } else if (method.equals("OPTIONS")) {
      Map<String, String> headers = new HashMap<>(events.capabilities());
      headers.put("Allow", METHODS);
      responder.ok(headers);
    } else if (method.equals("REGISTER")) {
      // The S-CSCF tells of registrations, and a phone registers before it does anything else.
      // Locations do not depend on either, so no binding is kept.
      responder.ok(registered(Headers.of(request)));
    } else {
      throw new SipRefusal(405, method + " is not served", Map.of("Allow", METHODS));
    }
  }

  /** RFC 3261 10.3: a phone looks for its own Contact in the answer. */
  private static Map<String, String> registered(Headers headers) {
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
