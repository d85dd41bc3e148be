package org.locsip.console.api;

import java.io.IOException;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.server.Server;
import org.locsip.settings.CommandSettings;
import org.locsip.settings.ConsoleSettings;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.XcapClient;
import org.slf4j.LoggerFactory;

/** The routes. All but the login and the ping are for operators alone. */
final class Api implements AutoCloseable {
  private static final Object DONE = Map.of();
  private static final int MAX_NAMES_BYTES = 128 << 10;

  /**
   * What the page needs once it is logged in.
   *
   * @param logoutCookie the page sets this cookie to end the session while no request gets through
   */
  record Session(
      String operator, @Nullable String tiles, String tilesCredit, String logoutCookie) {}

  private final Server server;
  private final InstantSource clock;
  private final UserNames names;
  private final XcapClient xcap;
  private final OperatorAuthenticator authenticator;
  private final TargetsResource targets;
  private final RulesResource rules;
  private final ApplicationsResource applications;
  private final TraceResource traces;
  private final PairsResource pairs;
  private final PersonalDataResource people;
  private final AdminResource admin;
  private final SipLoginResource sipLogins;

  Api(Server server, InstantSource clock) throws IOException {
    this.server = server;
    this.clock = clock;
    Settings settings = server.settings();
    ConsoleAudit audit = new ConsoleAudit(LoggerFactory.getLogger(AuditLine.LOGGER)::info, clock);
    SafeXml xml = new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH));
    int maxDocument = settings.get(Settings.LIMIT_XCAP_DOCUMENT);
    names = new UserNames(settings.users());
    HttpLimits limits = HttpLimits.DEFAULT.withMaxBytes(maxDocument);
    xcap = new XcapClient(server.xdms(), limits);
    authenticator =
        new OperatorAuthenticator(server.accounts(), settings.get(Settings.DATA), audit, clock);
    targets = new TargetsResource(server.inspector(), server.nodes(), names, audit);
    admin = new AdminResource(server, audit);
    sipLogins = new SipLoginResource(server, audit);
    pairs = new PairsResource(server, audit);
    people = new PersonalDataResource(server, xcap, audit);
    traces = new TraceResource(server, audit, clock);
    applications = new ApplicationsResource(server);
    rules =
        new RulesResource(
            xcap,
            new RulesEditor(xml, settings.users()),
            names,
            audit,
            targets::report,
            new RulesHealth(settings, server.xdms(), limits));
  }

  /** The body of the answer. */
  Object answer(ApiRequest call) throws IOException {
    CookieSessions.refuseOtherSites(call);
    String method = call.request().getMethod();
    String uri = call.request().getRequestURI();
    if (method.equals("POST") && uri.equals(ApiRequest.ROOT + "session")) {
      return session(authenticator.logIn(call), call);
    } else if (method.equals("GET") && uri.equals(ApiRequest.ROOT + "ping")) {
      return DONE;
    }
    Operator operator = authenticator.identify(call);
    List<String> path = call.path();
    return switch (method + " " + pattern(path)) {
      case "GET session" -> session(operator, call);
      case "DELETE session" -> done(() -> authenticator.logOut(call));
      case "GET overview" -> Overview.of(server, clock.instant());
      case "GET settings" ->
          CommandSettings.OF_THE_SERVER.stream()
              .collect(Collectors.toMap(Setting::property, server.settings()::text));
      case "POST admin/*" -> admin.run(operator, path.get(1), call);
      case "POST sip-logins/*" -> sipLogins.issue(operator, target(path));
      case "POST paired" ->
          pairs.paired(
              Stream.of(call.body(String[].class, MAX_NAMES_BYTES)).map(names::read).toList());
      case "GET targets/*/pair" -> pairs.find(target(path));
      case "PUT targets/*/pair/*" -> pairs.pair(operator, target(path), names.read(path.get(3)));
      case "DELETE targets/*/pair" -> pairs.unpair(operator, target(path));
      case "GET applications" -> Map.of("rows", applications.list());
      case "GET collections" -> Map.of("rows", applications.collections());
      case "GET collections/*" ->
          applications.fences(
              names.read(call.parameter("watcher").orElse("")),
              path.get(1),
              call.parameter("search").orElse(""));
      case "GET backlogs" -> Backlogs.of(server, clock.instant());
      case "GET targets" -> targets.list(call);
      case "GET targets/*" -> targets.view(operator, target(path));
      case "GET targets/*/preview" -> targets.preview(operator, target(path), call);
      case "DELETE targets/*/subscriptions/*" ->
          done(() -> targets.end(operator, target(path), path.get(3)));
      case "GET targets/*/export" -> people.export(operator, target(path));
      case "GET targets/*/erasure" -> people.plan(target(path));
      case "POST targets/*/erasure" -> people.erase(operator, target(path));
      case "GET targets/*/trace" -> traces.read(operator, target(path), call);
      case "GET targets/*/rules" -> rules.list(target(path));
      case "POST targets/*/rules" ->
          rules.decide(
              operator, target(path), call.body(RuleChange.class), call.header("If-Match"));
      case "DELETE targets/*/rules/*" ->
          rules.remove(
              operator,
              target(path),
              path.get(3),
              call.parameter("storedUnder"),
              call.header("If-Match"));
      default -> throw new ApiException(404, "There is no " + method + " " + pattern(path) + ".");
    };
  }

  /** Collections and their members alternate in a path. Each member becomes a star. */
  private static String pattern(List<String> path) {
    return IntStream.range(0, path.size())
        .mapToObj(i -> i % 2 == 0 ? path.get(i).replace("/", "%2F") : "*")
        .collect(Collectors.joining("/"));
  }

  private UserId target(List<String> path) {
    return names.read(path.get(1));
  }

  private Session session(Operator operator, ApiRequest call) {
    Settings settings = server.settings();
    return new Session(
        operator.name(),
        settings.get(ConsoleSettings.TILES).map(ConsoleSettings.Tiles::template).orElse(null),
        settings.get(ConsoleSettings.TILES_CREDIT),
        CookieSessions.logoutCookie(call));
  }

  private static Object done(Runnable action) {
    action.run();
    return DONE;
  }

  @Override
  public void close() {
    xcap.close();
  }
}
