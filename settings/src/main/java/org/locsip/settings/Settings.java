package org.locsip.settings;

import static org.locsip.settings.Parsers.either;
import static org.locsip.settings.Parsers.list;
import static org.locsip.settings.Parsers.number;
import static org.locsip.settings.Parsers.optional;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.Config;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.SafeXml;

/**
 * The values of all settings, and the definitions of the general ones. Classes such as {@link
 * StoreSettings} define the others, and {@link #all} lists them all. Every value is checked on
 * construction, so {@link #get} cannot fail later. docs/settings.md says what each one means.
 */
public final class Settings {
  private static final List<Setting<?>> ALL = new ArrayList<>();

  public static final Setting<Path> DATA = define("data", "data", Path::of);
  public static final Setting<InetAddress> BIND = define("bind", "127.0.0.1", Parsers::address);
  public static final Setting<Integer> SIP_PORT = define("sip.port", "5060", number(1, 65_535));
  public static final Setting<Integer> HTTP_PORT = define("http.port", "8080", number(1, 65_535));
  public static final Setting<String> LOG_LEVEL = define("log.level", "INFO", Settings::logLevel);

  public static final Setting<Optional<Integer>> SIP_TLS_PORT = optionalPort("sip.tls.port");
  public static final Setting<Optional<Path>> SIP_TLS_CERTIFICATE =
      define("sip.tls.certificate", "", optional(Path::of));
  public static final Setting<Optional<Path>> SIP_TLS_KEY =
      define("sip.tls.key", "", optional(Path::of));
  public static final Setting<Optional<Path>> SIP_TLS_CA_FILE =
      define("sip.tls.ca.file", "", optional(Path::of));
  public static final Setting<Optional<String>> SIP_ADVERTISED_HOST =
      define("sip.advertised.host", "", optional(Parsers::host));
  public static final Setting<Optional<Integer>> SIP_ADVERTISED_PORT =
      optionalPort("sip.advertised.port");
  public static final Setting<Optional<Integer>> SIP_ADVERTISED_TLS_PORT =
      optionalPort("sip.advertised.tls.port");
  public static final Setting<List<String>> SIP_ALIASES =
      define("sip.aliases", "", list(Parsers::host));
  public static final Setting<List<InetSocketAddress>> DNS_SERVERS =
      define("dns.servers", "", list(Parsers::nameServer));

  public static final Setting<AddressBlocks> TRUSTED_PEERS =
      define("trusted.peers", "", AddressBlocks::parse);
  public static final Setting<AddressBlocks> HTTP_TRUSTED_PEERS =
      define("http.trusted.peers", "", AddressBlocks::parse);
  public static final Setting<List<String>> SIP_DIGEST_ALGORITHMS =
      define("sip.digest.algorithms", "SHA-256,MD5", Settings::digestAlgorithms);
  public static final Setting<Boolean> REQUIRE_FEATURE_TAG =
      define("require.feature.tag", "true", either("true", "false"));
  public static final Setting<List<String>> LOCAL_DOMAINS =
      define("local.domains", "", list(Parsers::domain));
  public static final Setting<List<String>> POSITIONING_SOURCES =
      define("positioning.sources", "", list(Parsers::userUri));

  public static final Setting<Set<NodeRole>> ROLES =
      define("roles", "ls,rls,hsa", NodeRole::parseAll);
  public static final Setting<Map<String, String>> PEER_DOMAINS =
      define("peer.domains", "", Parsers::routesByDomain);
  public static final Setting<Optional<String>> CORE_ROUTE =
      define("core.route", "", optional(Parsers::sipUri));

  public static final Setting<List<String>> HSA_USERS =
      define("hsa.users", "", list(Parsers::userOrDomain));
  public static final Setting<List<String>> HSA_BARRED =
      define("hsa.barred", "", list(Parsers::userOrDomain));
  public static final Setting<Integer> LIMIT_USER_SUBSCRIPTIONS =
      limit("user.subscriptions", 1_000);
  public static final Setting<Integer> LIMIT_USER_RATE = limit("user.rate", 600);

  public static final Setting<Boolean> ALLOW_BY_DEFAULT =
      define("policy.default", "block", either("allow", "block"));
  public static final Setting<List<String>> EMERGENCY_CLIENTS =
      define("emergency.clients", "", list(Parsers::userUri));
  public static final Setting<Optional<URI>> XCAP_ROOT =
      confidential("xcap.root", optional(Parsers::httpUrl));
  public static final Setting<String> XCAP_USER = define("xcap.user", "", text -> text);
  public static final Setting<String> XCAP_PASSWORD = confidential("xcap.password", text -> text);
  public static final Setting<Optional<Path>> XCAP_CA_FILE =
      define("xcap.ca.file", "", optional(Path::of));
  public static final Setting<Optional<URI>> XCAP_PUBLIC_ROOT =
      confidential("xcap.public.root", optional(Parsers::httpUrl));
  public static final Setting<Optional<String>> XCAP_DIFF_ROUTE =
      define("xcap.diff.route", "", optional(Parsers::sipUri));
  public static final Setting<List<URI>> ALLOWED_URLS =
      confidential("allowed.urls", list(Parsers::httpUrl));

  public static final Setting<Optional<String>> XDMS_JDBC_URL =
      confidential("xdms.jdbc.url", optional(Parsers::postgresqlUrl));
  public static final Setting<String> XDMS_JDBC_USER = define("xdms.jdbc.user", "", text -> text);
  public static final Setting<String> XDMS_JDBC_PASSWORD =
      confidential("xdms.jdbc.password", text -> text);

  public static final Setting<Integer> MAX_EXPIRES =
      define("max.expires", "86400", number(5, Integer.MAX_VALUE));
  public static final Setting<Double> MAX_RATE = define("max.rate", "", Settings::rate);

  public static final Setting<Integer> LIMIT_SIP_BODY = limit("sip.body", 256 * 1024);
  public static final Setting<Integer> LIMIT_XML_DEPTH =
      define("limit.xml.depth", "" + SafeXml.DEFAULT_MAX_DEPTH, number(16, 512));
  public static final Setting<Integer> LIMIT_VERTICES = limit("vertices", 5_000);
  public static final Setting<Integer> LIMIT_TRIGGERS = limit("triggers", 256);
  public static final Setting<Integer> LIMIT_XCAP_DOCUMENT = limit("xcap.document", 4 << 20);
  public static final Setting<Integer> LIMIT_USER_DOCUMENTS = limit("user.documents", 100);
  public static final Setting<Integer> LIMIT_RLS_SERVICES =
      define("limit.rls.services", "1000", number(1, 50_000));
  public static final Setting<Integer> LIMIT_SUBSCRIPTIONS = limit("subscriptions", 1_000);
  public static final Setting<Integer> LIMIT_LIST_MEMBERS = limit("list.members", 1_000);
  public static final Setting<Integer> LIMIT_PUBLICATIONS = limit("publications", 16);

  private final Config config;

  /**
   * Checks every setting at once.
   *
   * @throws BadSettingException for the first that is wrong
   */
  public Settings(Config config) {
    this.config = config;
    all().forEach(setting -> setting.from(config));
  }

  public static List<Setting<?>> all() {
    return Stream.of(
            ALL,
            PositioningSettings.ALL,
            GpmSettings.ALL,
            EncryptionSettings.ALL,
            DiameterSettings.ALL,
            StoreSettings.ALL,
            ConsoleSettings.ALL,
            HttpSettings.ALL,
            AuditSettings.ALL)
        .flatMap(List::stream)
        .toList();
  }

  /** Parses the value anew, so callers read it once and keep it. */
  public <T> T get(Setting<T> setting) {
    return setting.from(config);
  }

  public Users users() {
    return new Users(Set.copyOf(get(LOCAL_DOMAINS)));
  }

  /** The users that a setting lists. */
  public Set<UserId> users(Setting<List<String>> setting) {
    Users users = users();
    return get(setting).stream()
        .flatMap(uri -> users.parse(uri).stream())
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Where a program on this machine reaches the server. */
  public InetAddress localAddress() {
    InetAddress bind = get(BIND);
    return bind.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bind;
  }

  /** The URL of an HTTP route for a program on this machine. */
  public URI localUrl(String path) {
    InetAddress bind = get(HttpSettings.HTTP_BIND);
    String host =
        (bind.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bind).getHostAddress();
    return URI.create(
        "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + get(HTTP_PORT) + path);
  }

  private static double rate(String text) {
    if (text.isEmpty()) {
      return Double.POSITIVE_INFINITY;
    }
    if (!text.matches("\\d{1,6}(\\.\\d{1,6})?") || Double.parseDouble(text) == 0) {
      throw new IllegalArgumentException("expected notifications a second, such as 2 or 0.1");
    }
    return Double.parseDouble(text);
  }

  private static List<String> digestAlgorithms(String text) {
    List<String> named = list(name -> name.toUpperCase(Locale.ROOT)).apply(text);
    if (named.isEmpty() || !Set.of("SHA-256", "MD5").containsAll(named)) {
      throw new IllegalArgumentException("expected SHA-256, MD5 or both");
    }
    return named.stream().distinct().toList();
  }

  private static String logLevel(String text) {
    if (!text.matches("(?i)ERROR|WARN|INFO|DEBUG|TRACE")) {
      throw new IllegalArgumentException("expected ERROR, WARN, INFO, DEBUG or TRACE");
    }
    return text.toUpperCase(Locale.ROOT);
  }

  private static Setting<Optional<Integer>> optionalPort(String name) {
    return define(name, "", optional(number(1, 65_535)));
  }

  private static Setting<Integer> limit(String name, int defaultValue) {
    return define("limit." + name, Integer.toString(defaultValue), number(1, 1 << 30));
  }

  private static <T> Setting<T> define(String name, String fallback, Function<String, T> parser) {
    return add(Setting.of(name, fallback, parser));
  }

  private static <T> Setting<T> confidential(String name, Function<String, T> parser) {
    return add(Setting.confidential(name, parser));
  }

  private static <T> Setting<T> add(Setting<T> setting) {
    ALL.add(setting);
    return setting;
  }
}
