package org.locsip.notifier.model;

import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * A PUBLISH (RFC 3903 4).
 *
 * @param publisher the identities asserted for its sender
 * @param ifMatch the tag of the publication to refresh, modify or remove
 * @param content null without a body
 * @param emergency whether it has {@code Priority: emergency}
 */
public record PublishRequest(
    UserId target,
    Set<UserId> publisher,
    @Nullable String ifMatch,
    Duration expires,
    @Nullable LocationContent content,
    boolean emergency) {

  public PublishRequest(
      UserId target,
      Set<UserId> publisher,
      @Nullable String ifMatch,
      Duration expires,
      @Nullable LocationContent content) {
    this(target, publisher, ifMatch, expires, content, false);
  }

  /** The Target's other form, if the network asserts a SIP and a tel URI for it together. */
  public @Nullable UserId alias() {
    return publisher.size() == 2 && publisher.contains(target)
        ? publisher.stream().filter(id -> id.isTel() != target.isTel()).findAny().orElse(null)
        : null;
  }
}
