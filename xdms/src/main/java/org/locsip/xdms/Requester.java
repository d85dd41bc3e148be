package org.locsip.xdms;

import java.util.Set;
import org.locsip.location.identity.UserId;

/** Who has been found to be asking, and so what they may reach (RFC 4825 5.7). */
public sealed interface Requester {

  /** Whether the documents in this user's home directory are theirs to read. */
  default boolean mayRead(UserId owner) {
    return !(this instanceof User user) || user.identities().contains(owner);
  }

  default boolean mayWrite(UserId owner) {
    return !(this instanceof Server) && mayRead(owner);
  }

  /** One user, who may be known by both a SIP and a tel URI. */
  record User(Set<UserId> identities) implements Requester {}

  record Operator() implements Requester {}

  /** This location server itself. */
  record Server() implements Requester {}
}
