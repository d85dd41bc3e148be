package org.locsip.server;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.rls.ListPolicy;

/**
 * Says whose fixes an application may send: those of its domains, and those that its watcher could
 * PUBLISH.
 */
record PublishPermission(ListPolicy policy, Set<UserId> positioningSources) {
  /** Null if it may. */
  @Nullable Refused refusal(Application application, UserId target) {
    UserId watcher = application.watcher();
    if (!application.publishesFor(target)
        && !watcher.equals(target)
        && !positioningSources.contains(watcher)) {
      return new Refused(Refused.Kind.FORBIDDEN, "the application may not publish for this Target");
    }
    return policy.servesHere(target)
        ? null
        : new Refused(Refused.Kind.FORBIDDEN, "this server does not serve the Target's domain");
  }
}
