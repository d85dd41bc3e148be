package org.locsip.notifier.rls;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.backend.BackEndRequest.Route;

/**
 * What the operator has decided about lists, and about who serves which Target.
 *
 * @param locationServer whether the local domains' Targets are served in this process
 * @param peers the route to each other domain's Location Server
 * @param coreRoute where a node that is no Location Server sends the rest
 * @param pollLists whether a list can change without the notifier being informed
 */
public record ListPolicy(
    Users users,
    boolean locationServer,
    Map<String, String> peers,
    @Nullable String coreRoute,
    int maxMembers,
    boolean pollLists) {

  public boolean servesHere(UserId target) {
    String domain = target.domain();
    return locationServer
        && (domain == null || (users.isLocal(domain) && !peers.containsKey(domain)));
  }

  /** The way to a Target that is not served here, if there is one. */
  public @Nullable Route routeTo(UserId target) {
    String domain = target.domain();
    String peer = domain == null ? null : peers.get(domain);
    if (peer != null) {
      return new Route(peer, domain);
    }
    return locationServer || coreRoute == null ? null : new Route(coreRoute, null);
  }
}
