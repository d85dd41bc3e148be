package org.locsip.policy;

import java.util.Optional;
import org.locsip.location.identity.UserId;

/** In commands and forms, {@code *@example.com} stands for everybody in that domain. */
public final class Wildcard {
  private Wildcard() {}

  /** Empty if the name is one user's. */
  public static Optional<String> domainOf(UserId name) {
    return name.uri().startsWith("sip:*@") ? Optional.ofNullable(name.domain()) : Optional.empty();
  }
}
