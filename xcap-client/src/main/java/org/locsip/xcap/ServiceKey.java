package org.locsip.xcap;

import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.Users;

/**
 * The canonical form of an RLS service's URI (RFC 4826 5). Unlike a user, a service keeps its
 * parameters: clients name a list like {@code sip:alice@example.com;pres-list=rcs}.
 */
public final class ServiceKey {

  /** The longest key that the built-in XDMS stores. */
  public static final int MAX_LENGTH = 512;

  /** These say how to reach an address, or are part of the user already. */
  private static final Set<String> NOT_NAMING =
      Set.of(
          "transport",
          "maddr",
          "ttl",
          "lr",
          "comp",
          "method",
          "user",
          "ext",
          "isub",
          "phone-context");

  private ServiceKey() {}

  /** Equal for every spelling of one service. The XDMS stores it, so its form must not change. */
  public static String of(String uri, Users users) {
    String text = uri.strip();
    return users.parse(text).map(user -> user.uri() + parameters(text)).orElse(text);
  }

  private static String parameters(String uri) {
    if (uri.indexOf(';') < 0) {
      return "";
    }
    String afterUser = uri.substring(uri.indexOf('@') + 1).split("\\?", 2)[0];
    return Arrays.stream(afterUser.split(";"))
        .skip(1)
        .map(ServiceKey::canonical)
        .filter(parameter -> !parameter.isEmpty())
        .filter(parameter -> !NOT_NAMING.contains(parameter.split("=", 2)[0]))
        .sorted()
        .map(parameter -> ";" + parameter)
        .collect(Collectors.joining());
  }

  private static String canonical(String parameter) {
    String decoded = PercentEncoding.decodeLeniently(parameter.toLowerCase(Locale.ROOT));
    return PercentEncoding.encode(decoded.toLowerCase(Locale.ROOT), "!$&'()*+,=:@");
  }
}
