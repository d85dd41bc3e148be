package org.locsip.notifier.rls;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.backend.BackEndRequest;
import org.locsip.notifier.backend.BackEndRequest.Route;

/**
 * What the operator has decided about lists, and about who serves which Target.
 *
 * @param locationServer whether the local domains' Targets are served in this process
 * @param localNumbers how this operator's global numbers begin; none means that all are ours
 * @param peers the route to each other domain's Location Server
 * @param coreRoute the way to all other Targets that are not served here
 * @param pollLists whether a list can change without the notifier being informed
 */
public record ListPolicy(
    Users users,
    boolean locationServer,
    List<String> localNumbers,
    Map<String, String> peers,
    @Nullable String coreRoute,
    int maxMembers,
    boolean pollLists) {

  public boolean servesHere(UserId target) {
    return locationServer && isOurs(target);
  }

  /** Whether it is this operator's. A local number (RFC 3966 5.1.5) always is. */
  private boolean isOurs(UserId target) {
    String domain = target.domain();
    if (domain != null) {
      return users.isLocal(domain) && !peers.containsKey(domain);
    }
    return localNumbers.isEmpty()
        || !target.uri().startsWith("tel:+")
        || localNumbers.stream().anyMatch(prefix -> target.uri().startsWith("tel:" + prefix));
  }

  BackEndRequest.Lists listsAt(UserId member) {
    return isOurs(member) ? BackEndRequest.Lists.IF_REQUIRED : BackEndRequest.Lists.OFFERED;
  }

  /** The way to a Target that is not served here, if there is one. */
  public @Nullable Route routeTo(UserId target) {
    String domain = target.domain();
    String peer = domain == null ? null : peers.get(domain);
    if (peer != null) {
      return new Route(peer, domain);
    }
    return coreRoute == null ? null : new Route(coreRoute, null);
  }
}
