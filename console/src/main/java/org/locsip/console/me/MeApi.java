package org.locsip.console.me;

import java.io.IOException;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.locsip.console.api.ApiException;
import org.locsip.console.api.ApiRequest;
import org.locsip.console.api.CookieSessions;
import org.locsip.console.api.RuleChange;
import org.locsip.console.api.UserNames;
import org.locsip.console.me.SubscriberAuthenticator.Caller;
import org.locsip.location.identity.UserId;
import org.locsip.policy.RulesReader;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.server.Server;
import org.locsip.settings.ConsoleSettings;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.XcapClient;

/** The routes of the subscriber's page. */
final class MeApi implements AutoCloseable {
  static final String ROOT = "/me/api/";

  /** A call waits for the XDMS, which needs the same threads. This is half of WildFly's. */
  private static final int MAX_CALLS = 8 * Runtime.getRuntime().availableProcessors();

  /** What the page needs once it is logged in. */
  record Session(
      UserId user,
      boolean asserted,
      @Nullable String tiles,
      String tilesCredit,
      String logoutCookie) {}

  private final Server server;
  private final UserNames names;
  private final SubscriberAuthenticator authenticator;
  private final XcapClient xcap;
  private final RulesClient compiler;
  private final OwnRules rules;
  private final OwnData data;
  private final OwnTracker tracker;
  private final Semaphore calls = new Semaphore(MAX_CALLS);

  MeApi(Server server, InstantSource clock) {
    this.server = server;
    Settings settings = server.settings();
    names = new UserNames(settings.users());
    authenticator = new SubscriberAuthenticator(settings, server.accounts(), clock);
    HttpLimits limits = HttpLimits.DEFAULT.withMaxBytes(settings.get(Settings.LIMIT_XCAP_DOCUMENT));
    xcap = new XcapClient(server.xdms(), limits);
    RulesReader reader =
        new RulesReader(server.xml(), settings.users(), settings.get(Settings.LIMIT_VERTICES));
    compiler = new RulesClient(server.xdms(), settings.get(Settings.ALLOWED_URLS), reader, limits);
    rules =
        new OwnRules(
            settings, new RulesEditor(server.xml(), settings.users()), xcap, compiler, clock);
    data = new OwnData(server, xcap);
    tracker = new OwnTracker(server.tokens(), clock);
  }

  /** The body of the answer. */
  Object answer(ApiRequest call) throws IOException {
    CookieSessions.refuseOtherSites(call);
    String path = call.request().getRequestURI();
    String route =
        call.request().getMethod()
            + " "
            + (path.startsWith(ROOT) ? path.substring(ROOT.length()) : "");
    if (route.equals("POST session")) {
      return session(authenticator.logIn(call), call);
    }
    Caller caller = authenticator.identify(call);
    if (route.equals("DELETE session")) {
      authenticator.logOut(call);
      return Map.of();
    } else if (route.equals("GET session")) {
      return session(caller, call);
    } else if (!server.servesHere(caller.user())) {
      throw new ApiException(403, "Another server keeps your location. Use its page.");
    } else if (!calls.tryAcquire()) {
      call.response().setHeader("Retry-After", "2");
      throw new ApiException(503, "The server is busy. Try again in a moment.");
    }
    try {
      return answer(route, Person.of(caller.user(), server.inspector()), call);
    } finally {
      calls.release();
    }
  }

  /** No write is a POST without JSON, which another site could send without asking first. */
  private Object answer(String route, Person me, ApiRequest call) throws IOException {
    return switch (route) {
      case "GET watchers" -> Watchers.of(me);
      case "GET preview" -> Watchers.preview(me, watcher(call), server.inspector());
      case "GET looks" -> data.looks(me);
      case "GET export" -> data.export(me, call.address());
      case "GET rules" -> rules.list(me);
      case "POST rules" -> decide(me, call.body(RuleChange.class));
      case "DELETE rules" -> rules.remove(me, required(call, "key"));
      case "PUT pause" -> rules.pause(me);
      case "DELETE pause" -> rules.resume(me);
      case "GET tracker" -> tracker.list(me);
      case "POST tracker" -> tracker.issue(me, call.body(OwnTracker.Request.class), call.address());
      case "DELETE tracker/sip" -> tracker.revoke(me, uri -> !uri.isTel(), call.address());
      case "DELETE tracker/tel" -> tracker.revoke(me, UserId::isTel, call.address());
      default -> throw new ApiException(404, "There is no such route.");
    };
  }

  private Object decide(Person me, RuleChange change) {
    UserId watcher = names.readUserOrDomain(change.watcher() == null ? "" : change.watcher());
    return rules.decide(me, watcher, change.grant(), change.schedule());
  }

  private UserId watcher(ApiRequest call) {
    return names.readUserOrDomain(required(call, "watcher"));
  }

  private static String required(ApiRequest call, String name) {
    return call.parameter(name)
        .orElseThrow(() -> new ApiException(400, "The query lacks " + name + "=."));
  }

  private Session session(Caller caller, ApiRequest call) {
    Settings settings = server.settings();
    return new Session(
        caller.user(),
        caller.asserted(),
        settings.get(ConsoleSettings.TILES).map(ConsoleSettings.Tiles::template).orElse(null),
        settings.get(ConsoleSettings.TILES_CREDIT),
        CookieSessions.logoutCookie(call));
  }

  @Override
  public void close() {
    xcap.close();
    compiler.close();
  }
}
