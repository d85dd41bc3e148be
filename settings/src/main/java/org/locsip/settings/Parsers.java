package org.locsip.settings;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.locsip.location.identity.Users;

/** The kinds of value that settings have. Each refusal says what was expected. */
final class Parsers {
  private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

  private Parsers() {}

  static Function<String, Integer> number(int min, int max) {
    return text -> {
      if (!text.matches("\\d{1,10}") || Long.parseLong(text) < min || Long.parseLong(text) > max) {
        throw new IllegalArgumentException("expected a whole number from " + min + " to " + max);
      }
      return Integer.valueOf(text);
    };
  }

  static Function<String, Duration> seconds(int max) {
    return number(1, max).andThen(Duration::ofSeconds);
  }

  static Function<String, Boolean> either(String yes, String no) {
    return text -> {
      if (!text.equalsIgnoreCase(yes) && !text.equalsIgnoreCase(no)) {
        throw new IllegalArgumentException("expected " + yes + " or " + no);
      }
      return text.equalsIgnoreCase(yes);
    };
  }

  static <T> Function<String, List<T>> list(Function<String, T> item) {
    return text ->
        Arrays.stream(text.split(","))
            .map(String::strip)
            .filter(part -> !part.isEmpty())
            .map(item)
            .toList();
  }

  static <T> Function<String, Optional<T>> optional(Function<String, T> value) {
    return text -> text.isEmpty() ? Optional.empty() : Optional.of(value.apply(text));
  }

  /** An IP address. A host name is refused, so that DNS never decides who is trusted. */
  static InetAddress address(String text) {
    String expected = "expected an IP address, not " + text;
    if (!text.matches("(" + OCTET + "\\.){3}" + OCTET + "|\\[?[0-9a-fA-F]*:[0-9a-fA-F:.]+]?")) {
      throw new IllegalArgumentException(expected);
    }
    try {
      return InetAddress.getByName(text);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException(expected, e);
    }
  }

  /** A host name or an IP address, without a port. */
  static String host(String text) {
    if (isAddress(text)) {
      address(text);
      return text;
    }
    return domain(text);
  }

  /** Whether a host is meant as an IP address, and not as a name. */
  static boolean isAddress(String host) {
    return host.contains(":") || host.matches("[0-9.]+");
  }

  /** An IP address, with a port if that is not 53. An IPv6 address then needs brackets. */
  static InetSocketAddress nameServer(String text) {
    int colon = text.lastIndexOf(':');
    return text.matches("([^:]+|\\[.*]):[^:]*")
        ? new InetSocketAddress(
            address(text.substring(0, colon)), number(1, 65_535).apply(text.substring(colon + 1)))
        : new InetSocketAddress(address(text), 53);
  }

  static String userOrDomain(String text) {
    return text.contains(":") || text.contains("@") ? userUri(text) : domain(text);
  }

  /** One with a user or password is refused: they would be logged, and never sent. */
  static URI httpUrl(String text) {
    return url(text)
        .filter(url -> text.matches("(?i)https?://.*"))
        .filter(url -> url.getHost() != null && url.getRawUserInfo() == null)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "expected an http or https URL, without a user or password"));
  }

  /** The driver takes a {@code user:password@} for part of the host, and quotes it in errors. */
  static String postgresqlUrl(String text) {
    String server = "(\\[[^\\]@]+]|[\\w.-]+)(:\\d{1,5})?";
    String servers = "//(" + server + "(," + server + ")*)?/";
    if (!text.matches("jdbc:postgresql:(" + servers + ")?[^@?;/]*(\\?.*)?")) {
      throw new IllegalArgumentException(
          "expected jdbc:postgresql://HOST:PORT/DATABASE; the user and password have settings of"
              + " their own");
    }
    return text;
  }

  /** Drops the cause of a failure, which quotes the text. */
  private static Optional<URI> url(String text) {
    try {
      return Optional.of(new URI(text));
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }

  static String userUri(String text) {
    if (Users.ALL_LOCAL.parse(text).isEmpty()) {
      throw new IllegalArgumentException("expected a sip or tel URI, not " + text);
    }
    return text;
  }

  static String sipUri(String text) {
    if (!text.matches("sips?:[^\\s<>\"]+") || Users.ALL_LOCAL.parse(text).isEmpty()) {
      throw new IllegalArgumentException("expected a SIP URI, not " + text);
    }
    return text;
  }

  /** Other operators are reached only over TLS, so that each side knows who the other is. */
  static Map<String, String> routesByDomain(String text) {
    Map<String, String> routes = new HashMap<>();
    for (String[] pair : list(item -> item.split("=", 2)).apply(text)) {
      if (pair.length < 2 || !pair[1].strip().matches("sips:.*|.*;transport=(?i:tls)(;.*)?")) {
        throw new IllegalArgumentException("expected DOMAIN=sips:HOST:PORT for " + pair[0]);
      }
      routes.put(Users.canonicalHost(domain(pair[0].strip())), sipUri(pair[1].strip()));
    }
    return Map.copyOf(routes);
  }

  /** The beginning of global numbers, without visual separators. */
  static String numberPrefix(String text) {
    String prefix = text.replaceAll("[().-]", "");
    if (!prefix.matches("\\+[0-9]+")) {
      throw new IllegalArgumentException("expected + and digits, such as +1555, not " + text);
    }
    return prefix;
  }

  static String domain(String text) {
    if (!text.matches("[A-Za-z0-9._-]+")) {
      throw new IllegalArgumentException("expected a domain name, not " + text);
    }
    return text;
  }
}
