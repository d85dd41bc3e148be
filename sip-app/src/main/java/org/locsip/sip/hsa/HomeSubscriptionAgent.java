package org.locsip.sip.hsa;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.servlet.sip.SipServletRequest;
import org.locsip.container.Forwarder;
import org.locsip.container.RequestContext;
import org.locsip.container.RequestSender;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.location.identity.UserId;
import org.locsip.settings.NodeRole;
import org.locsip.settings.Settings;
import org.locsip.sip.hsa.SubscriptionTracker.Answer;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/**
 * The Home Subscription Agent (LOCSIP 5.8): decides whether a user may start a subscription, before
 * the request goes on towards its Target. It decides at once, on the thread that read the request,
 * so there is no queue for an emergency to wait in.
 */
public final class HomeSubscriptionAgent {
  private final ServiceUsers users;
  private final SubscriptionTracker tracker;
  private final ProxyForwarder proxy;
  private final Set<NodeRole> roles;
  private final List<String> coreRoute;
  private final boolean requireFeatureTag;

  public HomeSubscriptionAgent(
      Settings settings, Supplier<byte[]> secret, InstantSource clock, Forwarder forwarder) {
    Signer signer = new Signer(secret);
    users =
        new ServiceUsers(
            settings.users(), settings.get(Settings.HSA_USERS), settings.get(Settings.HSA_BARRED));
    SubscriptionQuota quota =
        new SubscriptionQuota(
            clock,
            settings.get(Settings.LIMIT_USER_SUBSCRIPTIONS),
            settings.get(Settings.LIMIT_USER_RATE));
    tracker = new SubscriptionTracker(quota, signer);
    proxy = new ProxyForwarder(forwarder, signer);
    roles = settings.get(Settings.ROLES);
    coreRoute =
        settings.get(Settings.CORE_ROUTE).stream()
            .map(uri -> "<" + uri + (uri.matches("(?i).*;lr([;=].*)?") ? ">" : ";lr>"))
            .toList();
    requireFeatureTag = settings.get(Settings.REQUIRE_FEATURE_TAG);
  }

  /** A subscription that is served on this node shows its end only in the NOTIFYs we send. */
  public void follow(RequestSender sender) {
    sender.observe(
        (request, response) -> {
          if (request.method().equals("NOTIFY") && tracker.followsAny()) {
            var unused = response.thenAccept(tracker.notifying(request.headers()::get));
          }
        });
  }

  /**
   * Looks at a request from our own core.
   *
   * @return true if it has been sent on, false if this node is to serve it
   */
  public boolean forwards(SipServletRequest request, RequestContext context, Responder responder)
      throws SipRefusal {
    return switch (request.getMethod()) {
      case "SUBSCRIBE" ->
          request.isInitial()
              ? isOriginating(SipHeaders.of(request), context)
                  && initial(request, context, responder)
              : refresh(request, context, responder);
      case "NOTIFY" -> notification(request, context, responder);
      default -> false;
    };
  }

  /** Whether the request is one that {@link #forwards} forwards, if it does not refuse it. */
  public boolean wouldForward(SipServletRequest request, RequestContext context) {
    if (!request.isInitial()) {
      return proxy.recordRouted(request, context);
    }
    SipHeaders headers = SipHeaders.of(request);
    return request.getMethod().equals("SUBSCRIBE")
        && isOriginating(headers, context)
        && !isServedHere(headers, context);
  }

  private static boolean isOriginating(SipHeaders headers, RequestContext context) {
    boolean marked =
        context.ownRouteParameter("orig").isPresent()
            || headers
                .first("P-Served-User")
                .filter(served -> "orig".equalsIgnoreCase(served.parameter("sescase")))
                .isPresent();
    return marked && headers.first("Event").filter(e -> e.value().equals("presence")).isPresent();
  }

  private boolean initial(SipServletRequest request, RequestContext context, Responder responder)
      throws SipRefusal {
    SipHeaders headers = SipHeaders.of(request);
    if (requireFeatureTag && !headers.hasFeatureTag()) {
      throw new SipRefusal(
          403, "the " + SipHeaders.FEATURE_TAG + " feature tag is missing from Accept-Contact");
    }
    List<String> routes = context.onwardRoutes();
    boolean here = isServedHere(headers, context);
    if (!here) {
      ProxyForwarder.check(request);
      routes = routes.isEmpty() ? coreRoute : routes;
      if (routes.isEmpty()) {
        throw new SipRefusal(404, "no Route is left, and no role of this node serves the request");
      }
    }
    Consumer<Answer> listener =
        headers.isEmergency()
            ? answer -> {}
            : tracker.begin(request::getHeader, users.authorize(headers));
    listen(responder, listener);
    if (!here) {
      addFeatureTag(headers, context);
      proxy.forward(request, context, routes, responder, relayed(listener));
    }
    return !here;
  }

  private boolean refresh(SipServletRequest request, RequestContext context, Responder responder)
      throws SipRefusal {
    if (!proxy.recordRouted(request, context)) {
      listen(responder, tracker.refresh(request::getHeader, null));
      return false;
    }
    ProxyForwarder.check(request);
    SipHeaders headers = SipHeaders.of(request);
    UserId user = headers.isEmergency() ? null : users.served(headers).orElse(null);
    Consumer<FinalResponse> listener = relayed(tracker.refresh(request::getHeader, user));
    proxy.forward(request, context, context.onwardRoutes(), responder, listener);
    return true;
  }

  private boolean notification(
      SipServletRequest request, RequestContext context, Responder responder) throws SipRefusal {
    if (!proxy.recordRouted(request, context)) {
      return false;
    }
    ProxyForwarder.check(request);
    Consumer<FinalResponse> listener = tracker.notifying(request::getHeader);
    proxy.forward(request, context, context.onwardRoutes(), responder, listener);
    return true;
  }

  private boolean isServedHere(SipHeaders headers, RequestContext context) {
    boolean mayBeAList =
        headers.all("Supported").contains("eventlist")
            || headers.all("Require").contains("recipient-list-subscribe");
    return context.onwardRoutes().isEmpty()
        && (roles.contains(NodeRole.LS) || (roles.contains(NodeRole.RLS) && mayBeAList));
  }

  /** The terminating filter criteria look for it in Accept-Contact, wherever the client put it. */
  private static void addFeatureTag(SipHeaders headers, RequestContext context) {
    if (headers.elements("Accept-Contact").stream()
        .allMatch(preference -> preference.parameter(SipHeaders.FEATURE_TAG) == null)) {
      List<String> preferences = new ArrayList<>(headers.all("Accept-Contact"));
      preferences.add("*;" + SipHeaders.FEATURE_TAG);
      context.rewrite("Accept-Contact", preferences);
    }
  }

  private static void listen(Responder responder, Consumer<Answer> listener) {
    responder.beforeAnswering(
        response -> listener.accept(new Answer(response.getStatus(), response::getHeader)));
  }

  private static Consumer<FinalResponse> relayed(Consumer<Answer> listener) {
    return response ->
        listener.accept(new Answer(response.status(), name -> response.header(name).orElse(null)));
  }
}
