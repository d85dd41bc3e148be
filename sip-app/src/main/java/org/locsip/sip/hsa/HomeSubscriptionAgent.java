package org.locsip.sip.hsa;

import java.io.IOException;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.container.Forwarder;
import org.locsip.container.RequestContext;
import org.locsip.container.RequestSender;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.QuotaMessage;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.settings.NodeRole;
import org.locsip.settings.Settings;
import org.locsip.sip.hsa.SubscriptionTracker.Answer;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/**
 * The Home Subscription Agent (LOCSIP 5.8): decides whether a user may start a subscription, before
 * the request goes on towards its Target. It decides at once, on the thread that read the request,
 * unless another node counts the user. An emergency is not counted, and so never waits.
 *
 * <p>It shares no back-end subscription. RFC 4662 7.2 forbids that between watchers, and two
 * subscriptions of one watcher each have their own filter state, event numbers and key.
 */
public final class HomeSubscriptionAgent {
  /** The next step for a request, which may come on another thread. */
  @FunctionalInterface
  public interface Step {
    void run() throws SipRefusal, IOException;
  }

  private final ServiceUsers users;
  private final ClusterQuota quota;
  private final RestoredSubscriptions restored;
  private final SubscriptionTracker tracker;
  private final ProxyForwarder proxy;
  private final Set<NodeRole> roles;
  private final List<String> coreRoute;
  private final boolean requireFeatureTag;

  public HomeSubscriptionAgent(
      Settings settings,
      Supplier<byte[]> secret,
      InstantSource clock,
      Forwarder forwarder,
      Cluster cluster) {
    Signer signer = new Signer(secret);
    users =
        new ServiceUsers(
            settings.users(), settings.get(Settings.HSA_USERS), settings.get(Settings.HSA_BARRED));
    SubscriptionQuota local =
        new SubscriptionQuota(
            clock,
            settings.get(Settings.LIMIT_USER_SUBSCRIPTIONS),
            settings.get(Settings.LIMIT_USER_RATE));
    quota = new ClusterQuota(cluster, local);
    tracker = new SubscriptionTracker(quota, signer);
    restored = new RestoredSubscriptions(tracker, clock);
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
          if (request.method().equals("NOTIFY")) {
            QuotaTag.shardIn(request.headers().getOrDefault("From", ""))
                .ifPresent(
                    shard -> {
                      var unused =
                          response.thenAccept(tracker.notifying(request.headers()::get, shard));
                    });
          }
        });
  }

  /** From an agent on another node. */
  public Message receive(QuotaMessage message) {
    return quota.receive(message);
  }

  /** Notes the subscriptions of a shard that this node loads, for {@link #countRestored}. */
  public void restore(List<Stored> records) {
    restored.add(records);
  }

  /** Only for a node that is ready, and a thread that may wait. */
  public void countRestored() {
    restored.count();
  }

  public void release(int shard) {
    quota.local().forget(shard);
  }

  /** How our tag must begin in the dialog that this request makes, if this server serves it. */
  public String tagPrefix(SipServletRequest request, RequestContext context) throws SipRefusal {
    if (!request.isInitial() || !request.getMethod().equals("SUBSCRIBE")) {
      return "";
    }
    SipHeaders headers = SipHeaders.of(request);
    return isOriginating(headers, context) && !headers.isEmergency()
        ? users.served(headers).map(user -> QuotaTag.prefix(Shards.of(user))).orElse("")
        : "";
  }

  /** Refuses a request from our own core, sends it on, or has this node {@code serve} it. */
  public void handle(
      SipServletRequest request, RequestContext context, Responder responder, Step serve)
      throws SipRefusal, IOException {
    boolean subscribe = request.getMethod().equals("SUBSCRIBE");
    if (subscribe && !request.isInitial()) {
      refresh(request, context, responder, serve);
    } else if (subscribe && isOriginating(SipHeaders.of(request), context)) {
      initial(request, context, responder, serve);
    } else if (request.getMethod().equals("NOTIFY") && proxy.recordRouted(request, context)) {
      notification(request, context, responder);
    } else {
      serve.run();
    }
  }

  /** Whether the request is one that {@link #handle} forwards, if it does not refuse it. */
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

  private void initial(
      SipServletRequest request, RequestContext context, Responder responder, Step serve)
      throws SipRefusal, IOException {
    SipHeaders headers = SipHeaders.of(request);
    if (requireFeatureTag) {
      headers.requireFeatureTag();
    }
    List<String> routes = context.onwardRoutes().isEmpty() ? coreRoute : context.onwardRoutes();
    boolean here = isServedHere(headers, context);
    if (!here) {
      ProxyForwarder.check(request);

      if (routes.isEmpty()) {
        throw new SipRefusal(404, "no Route is left, and no role of this node serves the request");
      }
    }
    UserId user = headers.isEmergency() ? null : users.authorize(headers);
    OptionalInt shard = user == null ? OptionalInt.empty() : OptionalInt.of(Shards.of(user));
    Step proceed =
        () -> {
          Consumer<Answer> listener =
              shard.isEmpty()
                  ? answer -> {}
                  : tracker.reserved(request::getHeader, shard.getAsInt());
          listen(responder, listener);
          if (here) {
            serve.run();
          } else {
            addFeatureTag(headers, context);
            proxy.forward(request, context, routes, shard, responder, relayed(listener));
          }
        };
    if (user == null) {
      proceed.run();
    } else {
      var unused =
          tracker
              .reserve(request::getHeader, user)
              .whenComplete((answer, failure) -> afterReserving(answer, proceed, responder));
    }
  }

  private static void afterReserving(@Nullable Message answer, Step proceed, Responder responder) {
    try {
      if (answer instanceof QuotaMessage.Denied denied) {
        throw new SipRefusal(denied.status(), denied.cause(), denied.headers());
      } else if (answer == null) {
        throw new SipRefusal(
            500,
            "no node can count this user's subscriptions just now",
            Map.of("Retry-After", "2"));
      }
      proceed.run();
    } catch (SipRefusal refusal) {
      responder.refuse(refusal);
    } catch (IOException | RuntimeException fault) {
      responder.fail(fault);
    }
  }

  private void refresh(
      SipServletRequest request, RequestContext context, Responder responder, Step serve)
      throws SipRefusal, IOException {
    if (proxy.recordRouted(request, context)) {
      ProxyForwarder.check(request);
      OptionalInt shard = ProxyForwarder.countedIn(context);
      proxy.forward(
          request,
          context,
          context.onwardRoutes(),
          shard,
          responder,
          relayed(refreshListener(request, shard)));
    } else {
      listen(responder, refreshListener(request, QuotaTag.shardIn(request.getHeader("To"))));
      serve.run();
    }
  }

  private Consumer<Answer> refreshListener(SipServletRequest request, OptionalInt shard)
      throws SipRefusal {
    if (shard.isEmpty()) {
      return answer -> {};
    }
    UserId user =
        users
            .served(SipHeaders.of(request))
            .filter(it -> Shards.of(it) == shard.getAsInt())
            .orElse(null);
    return tracker.refresh(request::getHeader, shard.getAsInt(), user);
  }

  private void notification(SipServletRequest request, RequestContext context, Responder responder)
      throws SipRefusal {
    ProxyForwarder.check(request);
    OptionalInt shard = ProxyForwarder.countedIn(context);
    Consumer<FinalResponse> listener =
        shard.isEmpty() ? response -> {} : tracker.notifying(request::getHeader, shard.getAsInt());
    proxy.forward(request, context, context.onwardRoutes(), shard, responder, listener);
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
