package org.locsip.notifier.diff;

import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.policy.Watcher;

/**
 * A subscription to documents, as it is stored.
 *
 * @param selections only the subscriber's own; any other is dropped (RFC 5875 4.7)
 * @param told the version of each resource when the last NOTIFY was answered
 */
public record DiffSubscription(
    Dialog dialog,
    Watcher subscriber,
    Set<Selection> selections,
    Instant expires,
    @Nullable String suppressIfMatch,
    Map<Found.Name, String> told) {

  public DiffSubscription {
    // The source reads with the server's own rights, so this is what keeps users apart.
    Watcher reader = subscriber;
    selections =
        selections.stream()
            .filter(selection -> reader.identities().contains(selection.owner()))
            .collect(Collectors.toUnmodifiableSet());
    told = Map.copyOf(told);
  }

  /** RFC 5839 6.3. */
  boolean isPaused() {
    return "*".equals(suppressIfMatch);
  }

  DiffSubscription renewed(Dialog refreshed, DiffAsked asked, Instant now) {
    return new DiffSubscription(
        refreshed,
        subscriber,
        asked.selections() == null ? selections : asked.selections(),
        now.plus(asked.expires()),
        asked.suppressIfMatch(),
        told);
  }

  DiffSubscription with(Dialog changed) {
    return new DiffSubscription(changed, subscriber, selections, expires, suppressIfMatch, told);
  }

  DiffSubscription unconditional() {
    return new DiffSubscription(dialog, subscriber, selections, expires, null, told);
  }

  DiffSubscription afterTelling(Map<Found.Name, String> state) {
    return new DiffSubscription(dialog, subscriber, selections, expires, suppressIfMatch, state);
  }
}
