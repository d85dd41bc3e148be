package org.locsip.policy;

import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/**
 * Who asks for a location.
 *
 * @param identities every asserted identity, also those that the watcher asks to keep private
 * @param anonymous whether the Target must not learn them; always so when there are none
 * @param numberInSipForm set if one of its numbers was asserted as a SIP URI. It is no further
 *     identity, but gives that number a domain
 */
public record Watcher(Set<UserId> identities, boolean anonymous, @Nullable UserId numberInSipForm) {

  public Watcher {
    // A stored subscription may spell them with a final dot, and must not escape a block by that.
    identities =
        identities.stream().allMatch(UserId::isCanonical)
            ? Set.copyOf(identities)
            : Set.copyOf(identities.stream().map(UserId::withoutFinalDot).toList());
    anonymous = anonymous || identities.isEmpty();
  }

  public Watcher(Set<UserId> identities, boolean anonymous) {
    this(identities, anonymous, null);
  }

  public static Watcher of(UserId identity) {
    return new Watcher(Set.of(identity), false);
  }

  /** The watcher who is asserted by this one URI. Empty if it names no user. */
  public static Optional<Watcher> parse(String uri, Users users) {
    return users
        .parse(uri)
        .map(user -> new Watcher(Set.of(user), false, users.sipFormOfNumber(uri).orElse(null)));
  }

  /** Those of its SIP identities, and of a number in SIP form. */
  public Stream<String> domains() {
    return Stream.concat(identities.stream(), Stream.ofNullable(numberInSipForm))
        .flatMap(user -> Stream.ofNullable(user.domain()));
  }
}
