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
    // A stored subscription may spell them with a final dot, and must not escape a block by that.
    identities =
        identities.stream().allMatch(UserId::isCanonical)
            ? Set.copyOf(identities)
            : Set.copyOf(identities.stream().map(UserId::withoutFinalDot).toList());
    anonymous = anonymous || identities.isEmpty();
  }

  public static Watcher of(UserId identity) {
    return new Watcher(Set.of(identity), false);
  }
}
