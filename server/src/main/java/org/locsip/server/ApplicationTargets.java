package org.locsip.server;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.rls.ListPolicy;

/** Says which Targets an application's request may be passed to. Each method gives null for yes. */
record ApplicationTargets(ListPolicy policy, Set<UserId> positioningSources) {
  /** The Target's rules then decide what the application sees. */
  @Nullable Refused refusalToAsk(UserId target) {
    return policy.servesHere(target)
        ? null
        : new Refused(Refused.Kind.FORBIDDEN, "this server does not serve that Target");
  }

  /** It may publish for its domains, and for those that its watcher could PUBLISH for. */
  @Nullable Refused refusalToPublish(Application application, UserId target) {
    UserId watcher = application.watcher();
    return application.publishesFor(target)
            || watcher.equals(target)
            || positioningSources.contains(watcher)
        ? refusalToAsk(target)
        : new Refused(Refused.Kind.FORBIDDEN, "the application may not publish for this Target");
  }
}
