package org.locsip.notifier.model;

import java.util.Set;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Watcher;

/**
 * What the operator has decided.
 *
 * @param allowByDefault what holds where no rule matches
 * @param positioningSources who may publish for any Target
 * @param maxSubscriptions to one Target
 * @param maxPublications of one Target
 * @param maxRate NOTIFYs a second for one subscription, or infinity
 * @param pollRules whether rules can change without the notifier being informed
 */
public record OperatorPolicy(
    boolean allowByDefault,
    Set<UserId> emergencyClients,
    Set<UserId> positioningSources,
    int maxSubscriptions,
    int maxPublications,
    double maxRate,
    boolean pollRules) {

  /** The holder of a location URI is not its requester, so only a certificate counts there. */
  public boolean bypassesRules(Dialog dialog, Watcher watcher) {
    Dereference dereference = dialog.dereference();
    if (dereference != null) {
      return dereference.certified();
    }
    return dialog.isEmergency()
        && watcher.identities().stream().anyMatch(emergencyClients::contains);
  }
}
