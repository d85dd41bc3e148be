package org.locsip.xdms.usage;

import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.xcap.ServiceKey;

/**
 * The URI of an RLS service. Unlike a user, it keeps its parameters: clients name a list like
 * {@code sip:alice@example.com;pres-list=rcs}.
 *
 * @param key equal for every spelling of one service (RFC 4826 5). It is stored.
 * @param user whom the URI would name without its parameters
 */
public record ServiceUri(String key, @Nullable UserId user) {

  public static ServiceUri of(String uri, Users users) {
    return new ServiceUri(ServiceKey.of(uri, users), users.parse(uri).orElse(null));
  }

  /** Whether a SUBSCRIBE to this URI would otherwise be one to that user. */
  boolean isAddressOf(UserId someone) {
    return key.equals(someone.uri());
  }

  /** A URI in the owner's own name, which is free except for a one in four billion chance. */
  static String suggestion(UserId owner) {
    return owner.uri() + ";list=" + UUID.randomUUID().toString().substring(0, 8);
  }
}
