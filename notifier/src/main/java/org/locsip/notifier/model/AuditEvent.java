package org.locsip.notifier.model;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Watcher;

/**
 * One decision on who may watch whom, or the end of a subscription, for the audit log.
 *
 * @param ruleIds the rules that decided; none if the default policy or an emergency did
 * @param cause only for {@link Verdict#ENDED}
 */
public record AuditEvent(
    UserId target,
    Watcher watcher,
    Verdict verdict,
    List<String> ruleIds,
    @Nullable EndCause cause) {

  public AuditEvent(UserId target, Watcher watcher, Verdict verdict, List<String> ruleIds) {
    this(target, watcher, verdict, ruleIds, null);
  }

  /** What was decided. */
  public enum Verdict {
    ADMITTED,
    REFUSED,
    /** A live subscription was ended, as the rules no longer admit its watcher. */
    REVOKED,
    /** An emergency client passed the rules. */
    EMERGENCY,

    /** An application has searched the Targets of one of its subscriptions. */
    SEARCHED,
    /** The server has ended a subscription. */
    ENDED
  }
}
