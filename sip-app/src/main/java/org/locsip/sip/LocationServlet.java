package org.locsip.sip;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.container.RequestContext;
import org.locsip.sip.hsa.HomeSubscriptionAgent;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipRefusal;

/**
 * The entry point of every SIP request (LOCSIP 5.2). In order: {@link TrustDomain} authenticates
 * the sender, {@link ShardRouter} passes the request to another node if its shard is there, the
 * {@link HomeSubscriptionAgent} authorizes and may forward it, and {@link EventPackages} serves it.
 * A SUBSCRIBE to a location URI goes to {@link DereferenceHandler} instead.
 *
 * <p>Each request gets exactly one final response, through its {@link Responder}. The servlet runs
 * on a socket's thread, and never waits for a peer, the store or the XDMS.
 */
public final class LocationServlet extends SipServlet {
  private static final long serialVersionUID = 1L;
  private static final String METHODS = "SUBSCRIBE, NOTIFY, PUBLISH, OPTIONS, REGISTER";

  private final transient TrustDomain trust;
  private final transient ShardRouter shards;
  private final transient EventPackages events;
  private final transient RegisterHandler registers;
  private final transient DereferenceHandler dereferences;
  private final String ioi;
  private final transient @Nullable HomeSubscriptionAgent agent;

  /** The agent is null on a node without that role. */
  public LocationServlet(
      TrustDomain trust,
      ShardRouter shards,
      @Nullable HomeSubscriptionAgent agent,
      EventPackages events,
      RegisterHandler registers,
      DereferenceHandler dereferences,
      String ioi) {
    this.dereferences = dereferences;
    this.ioi = ioi;
    this.agent = agent;
    this.trust = trust;
    this.shards = shards;
    this.events = events;
    this.registers = registers;
  }

  /** Takes every method here, so that none is served before its sender is known to be trusted. */
  @Override
  protected void doRequest(SipServletRequest request) {
    Responder responder = new Responder(request, ioi);
    try {
      RequestContext context = RequestContext.of(request);
      if (DereferenceHandler.takes(request, context)) {
        dereferences.serve(request, context, shards, responder);
        return;
      }
      RequestOrigin origin = trust.admit(request, context, responder).orElse(null);
      if (origin == null) {
        return;
      }
      shards.checkReady();
      HomeSubscriptionAgent home = origin.equals(RequestOrigin.OWN_NETWORK) ? agent : null;
      // The agent runs where a subscription is served, as it sees its end only in the NOTIFYs.
      boolean proxied = home != null && home.wouldForward(request, context);
      String tagPrefix = home == null || proxied ? "" : home.tagPrefix(request, context);
      if (shards.passesOn(request, context, proxied, tagPrefix, responder)) {
        return;
      }
      if (home == null) {
        serve(request, origin, responder);
      } else {
        home.handle(request, context, responder, () -> serve(request, origin, responder));
      }
    } catch (SipRefusal refusal) {
      responder.refuse(refusal);
    } catch (IOException | RuntimeException fault) {
      responder.fail(fault);
    }
  }

  private void serve(SipServletRequest request, RequestOrigin origin, Responder responder)
      throws SipRefusal, IOException {
    String method = request.getMethod();
    if (!request.isInitial() || method.equals("SUBSCRIBE") || method.equals("PUBLISH")) {
      events.serve(request, origin, responder);
    } else if (method.equals("OPTIONS")) {
      Map<String, String> headers = new HashMap<>(events.capabilities());
      headers.put("Allow", METHODS);
      responder.ok(headers);
    } else if (method.equals("REGISTER")) {
      registers.register(request, responder);
    } else {
      throw new SipRefusal(405, method + " is not served", Map.of("Allow", METHODS));
    }
  }
}
