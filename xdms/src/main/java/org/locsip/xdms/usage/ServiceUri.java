package org.locsip.xdms.usage;

import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.xdms.document.PercentEncoding;

/**
 * The URI of an RLS service. Unlike a user, it keeps its parameters: clients name a list like
 * {@code sip:alice@example.com;pres-list=rcs}.
 *
 * @param key equal for every spelling of one service (RFC 4826 5). It is stored.
 * @param user whom the URI would name without its parameters
 */
public record ServiceUri(String key, @Nullable UserId user) {
  /** The longest key that the database holds. */
  static final int MAX_LENGTH = 512;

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

  public static ServiceUri of(String uri, Users users) {
    String text = uri.strip();
    UserId user = users.parse(text).orElse(null);
    if (user == null) {
      return new ServiceUri(text, null);
    }
    String afterUser = text.substring(text.indexOf('@') + 1).split("\\?", 2)[0];
    String parameters =
        Arrays.stream(afterUser.split(";"))
            .skip(1)
            .map(parameter -> PercentEncoding.decode(parameter).orElse(parameter))
            .map(parameter -> PercentEncoding.encode(parameter.toLowerCase(Locale.ROOT)))
            .filter(parameter -> !parameter.isEmpty())
            .filter(parameter -> !NOT_NAMING.contains(parameter.split("=", 2)[0]))
            .sorted()
            .map(parameter -> ";" + parameter)
            .collect(Collectors.joining());
    return new ServiceUri(user.uri() + parameters, user);
  }

  /** Whether a SUBSCRIBE to this URI would otherwise be one to that user. */
  boolean isAddressOf(UserId someone) {
    return key.equals(someone.uri());
  }

  /** A URI in the owner's own name, which is free but for a one in four billion chance. */
  static String suggestion(UserId owner) {
    return owner.uri() + ";list=" + UUID.randomUUID().toString().substring(0, 8);
  }
}
