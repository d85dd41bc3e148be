package org.locsip.settings;

import static org.locsip.settings.Parsers.either;
import static org.locsip.settings.Parsers.list;
import static org.locsip.settings.Parsers.number;
import static org.locsip.settings.Parsers.optional;

import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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

  public static final Setting<Path> DATA = Setting.of("data", "data", Path::of);
  public static final Setting<InetAddress> BIND = Setting.of("bind", "127.0.0.1", Parsers::address);
  public static final Setting<Integer> SIP_PORT = Setting.of("sip.port", "5060", number(1, 65_535));
  public static final Setting<Integer> HTTP_PORT =
      Setting.of("http.port", "8080", number(1, 65_535));
  public static final Setting<String> LOG_LEVEL =
      Setting.of("log.level", "INFO", Settings::logLevel);

  public static final Setting<Optional<Integer>> SIP_TLS_PORT = optionalPort("sip.tls.port");
  public static final Setting<Optional<Path>> SIP_TLS_CERTIFICATE =
      Setting.of("sip.tls.certificate", "", optional(Path::of));
  public static final Setting<Optional<Path>> SIP_TLS_KEY =
      Setting.of("sip.tls.key", "", optional(Path::of));
  public static final Setting<Optional<Path>> SIP_TLS_CA_FILE =
      Setting.of("sip.tls.ca.file", "", optional(Path::of));
  public static final Setting<Optional<String>> SIP_ADVERTISED_HOST =
      Setting.of("sip.advertised.host", "", optional(Parsers::host));
  public static final Setting<Optional<Integer>> SIP_ADVERTISED_PORT =
      optionalPort("sip.advertised.port");
  public static final Setting<Optional<Integer>> SIP_ADVERTISED_TLS_PORT =
      optionalPort("sip.advertised.tls.port");
  public static final Setting<List<String>> SIP_ALIASES =
      Setting.of("sip.aliases", "", list(Parsers::host));
  public static final Setting<List<InetSocketAddress>> DNS_SERVERS =
      Setting.of("dns.servers", "", list(Parsers::nameServer));

  public static final Setting<AddressBlocks> TRUSTED_PEERS =
      Setting.of("trusted.peers", "", AddressBlocks::parse);
  public static final Setting<AddressBlocks> HTTP_TRUSTED_PEERS =
      Setting.of("http.trusted.peers", "", AddressBlocks::parse);
  public static final Setting<List<String>> SIP_DIGEST_ALGORITHMS =
      Setting.of("sip.digest.algorithms", "SHA-256,MD5", Settings::digestAlgorithms);
  public static final Setting<Boolean> REQUIRE_FEATURE_TAG =
      Setting.of("require.feature.tag", "true", either("true", "false"));
  public static final Setting<List<String>> LOCAL_DOMAINS =
      Setting.of("local.domains", "", list(Parsers::domain));
  public static final Setting<List<String>> LOCAL_NUMBERS =
      Setting.of("local.numbers", "", list(Parsers::numberPrefix));
  public static final Setting<List<String>> POSITIONING_SOURCES =
      Setting.of("positioning.sources", "", list(Parsers::userUri));

  public static final Setting<Set<NodeRole>> ROLES =
      Setting.of("roles", "ls,rls,hsa", NodeRole::parseAll);
  public static final Setting<Map<String, String>> PEER_DOMAINS =
      Setting.of("peer.domains", "", Parsers::routesByDomain);
  public static final Setting<Optional<String>> CORE_ROUTE =
      Setting.of("core.route", "", optional(Parsers::sipUri));

  public static final Setting<List<String>> HSA_USERS =
      Setting.of("hsa.users", "", list(Parsers::userOrDomain));
  public static final Setting<List<String>> HSA_BARRED =
      Setting.of("hsa.barred", "", list(Parsers::userOrDomain));
  public static final Setting<Integer> LIMIT_USER_SUBSCRIPTIONS =
      limit("user.subscriptions", 1_000);
  public static final Setting<Integer> LIMIT_USER_RATE = limit("user.rate", 600);

  public static final Setting<Boolean> ALLOW_BY_DEFAULT =
      Setting.of("policy.default", "block", either("allow", "block"));
  public static final Setting<List<String>> EMERGENCY_CLIENTS =
      Setting.of("emergency.clients", "", list(Parsers::userUri));
  public static final Setting<Optional<URI>> XCAP_ROOT =
      Setting.confidential("xcap.root", optional(Parsers::httpUrl));
  public static final Setting<String> XCAP_USER = Setting.of("xcap.user", "", text -> text);
  public static final Setting<String> XCAP_PASSWORD =
      Setting.confidential("xcap.password", text -> text);
  public static final Setting<Optional<Path>> XCAP_CA_FILE =
      Setting.of("xcap.ca.file", "", optional(Path::of));
  public static final Setting<Optional<URI>> XCAP_PUBLIC_ROOT =
      Setting.confidential("xcap.public.root", optional(Parsers::httpUrl));
  public static final Setting<Optional<String>> XCAP_DIFF_ROUTE =
      Setting.of("xcap.diff.route", "", optional(Parsers::sipUri));
  public static final Setting<List<URI>> ALLOWED_URLS =
      Setting.confidential("allowed.urls", list(Parsers::httpUrl));

  public static final Setting<Optional<String>> XDMS_JDBC_URL =
      Setting.confidential("xdms.jdbc.url", optional(Parsers::postgresqlUrl));
  public static final Setting<String> XDMS_JDBC_USER =
      Setting.of("xdms.jdbc.user", "", text -> text);
  public static final Setting<String> XDMS_JDBC_PASSWORD =
      Setting.confidential("xdms.jdbc.password", text -> text);

  public static final Setting<Integer> MAX_EXPIRES =
      Setting.of("max.expires", "86400", number(5, Integer.MAX_VALUE));
  public static final Setting<Double> MAX_RATE = Setting.of("max.rate", "", Settings::rate);

  public static final Setting<Integer> LIMIT_SIP_BODY = limit("sip.body", 256 * 1024);
  public static final Setting<Integer> LIMIT_XML_DEPTH =
      Setting.of("limit.xml.depth", "" + SafeXml.DEFAULT_MAX_DEPTH, number(16, 512));
  public static final Setting<Integer> LIMIT_VERTICES = limit("vertices", 5_000);
  public static final Setting<Integer> LIMIT_TRIGGERS = limit("triggers", 256);
  public static final Setting<Integer> LIMIT_FENCES = limit("fences", 100_000);
  public static final Setting<Integer> LIMIT_FENCE_COLLECTIONS = limit("fence.collections", 100);
  public static final Setting<Integer> LIMIT_XCAP_DOCUMENT = limit("xcap.document", 4 << 20);
  public static final Setting<Integer> LIMIT_USER_DOCUMENTS = limit("user.documents", 100);
  public static final Setting<Integer> LIMIT_RLS_SERVICES =
      Setting.of("limit.rls.services", "1000", number(1, 50_000));
  public static final Setting<Integer> LIMIT_SUBSCRIPTIONS = limit("subscriptions", 1_000);
  public static final Setting<Integer> LIMIT_LIST_MEMBERS = limit("list.members", 1_000);
  public static final Setting<Integer> LIMIT_PUBLICATIONS = limit("publications", 16);
  public static final Setting<Integer> LIMIT_STATE_HEAP_PERCENT =
      Setting.of("limit.state.heap.percent", "60", number(1, 90));
  public static final Setting<Integer> LIMIT_WAITING_EVENTS = limit("waiting.events", 1_000);
  public static final Setting<Duration> LIMIT_WAITING_SECONDS =
      Setting.of("limit.waiting.seconds", "86400", Parsers.seconds(30 * 86_400));
  public static final Setting<Integer> LIMIT_WAITING_TOTAL = limit("waiting.total", 5_000_000);
  public static final Setting<Integer> LIMIT_WAITING_HEAP_PERCENT =
      Setting.of("limit.waiting.heap.percent", "20", number(1, 80));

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

  /** Every setting: the public constants of these classes. */
  public static List<Setting<?>> all() {
    return Stream.of(
            Settings.class,
            PositioningSettings.class,
            GpmSettings.class,
            EncryptionSettings.class,
            DiameterSettings.class,
            StoreSettings.class,
            CommandSettings.class,
            ConsoleSettings.class,
            HttpSettings.class,
            ApiSettings.class,
            HeldSettings.class,
            CamaraSettings.class,
            AuditSettings.class)
        .flatMap(subject -> Stream.of(subject.getFields()))
        .filter(field -> field.getType() == Setting.class)
        .<Setting<?>>map(Settings::constant)
        .toList();
  }

  private static Setting<?> constant(Field field) {
    try {
      return (Setting<?>) field.get(null);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(field + " is public", e);
    }
  }

  /** Parses the value anew, so callers read it once and keep it. */
  public <T> T get(Setting<T> setting) {
    return setting.from(config);
  }

  /** The value as it was written. */
  public String text(Setting<?> setting) {
    return setting.text(config);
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
    return Setting.of(name, "", optional(number(1, 65_535)));
  }

  static Setting<Integer> limit(String name, int defaultValue) {
    return Setting.of("limit." + name, Integer.toString(defaultValue), number(1, 1 << 30));
  }
}
