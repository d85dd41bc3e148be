package org.locsip.policy;

import java.util.Set;
import org.locsip.location.identity.UserId;

/**
 * Who asks for a location.
 *
 * @param identities every asserted identity, also those that the watcher asks to keep private
 * @param anonymous whether the Target must not learn them; always so when there are none
 */
public record Watcher(Set<UserId> identities, boolean anonymous) {

  public Watcher {
    identities = Set.copyOf(identities);
    anonymous = anonymous || identities.isEmpty();
  }

  public static Watcher of(UserId identity) {
    return new Watcher(Set.of(identity), false);
  }
}
