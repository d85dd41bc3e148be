package org.locsip.notifier;

import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterState;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.policy.Watcher;

/**
 * A subscription as it is stored.
 *
 * @param entity the Request-URI, as the watcher wrote it (LOCSIP 5.2.1.7)
 * @param passesRules whether it is a listed emergency client's, in an emergency
 * @param filterState the filter's memory when the last NOTIFY was answered
 * @param lastSent the last location that the watcher was given
 */
public record Subscription(
    Dialog dialog,
    UserId target,
    String entity,
    Watcher watcher,
    boolean passesRules,
    Terms terms,
    FilterState filterState,
    @Nullable Fix lastSent) {

  Subscription with(Dialog changed, Terms agreed) {
    return new Subscription(
        changed, target, entity, watcher, passesRules, agreed, filterState, lastSent);
  }

  Subscription after(Notice sent) {
    return new Subscription(
        dialog, target, entity, watcher, passesRules, terms, sent.filterState(), sent.lastSent());
  }
}
