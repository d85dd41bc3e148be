package org.locsip.notifier.xcapdiff;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.policy.Watcher;

/**
 * A subscription to documents, as it is stored.
 *
 * @param selections only the subscriber's own; any other is dropped (RFC 5875 4.7)
 * @param told the version of each resource when the last NOTIFY was answered
 * @param offered the same once the NOTIFY on its way arrives
 * @param owesFullState whether a SUBSCRIBE has yet to get its NOTIFY
 */
public record DiffSubscription(
    Dialog dialog,
    Watcher subscriber,
    Set<Selection> selections,
    Instant expires,
    @Nullable String suppressIfMatch,
    Map<SelectedResource.Name, String> told,
    Map<SelectedResource.Name, String> offered,
    boolean owesFullState)
    implements Stored {

  public DiffSubscription {
    // The source reads with the server's own rights, so this is what keeps users apart.
    Watcher reader = subscriber;
    selections =
        selections.stream()
            .filter(selection -> reader.identities().contains(selection.owner()))
            .collect(Collectors.toUnmodifiableSet());
    told = Map.copyOf(told);
    offered = offered.equals(told) ? told : Map.copyOf(offered);
  }

  @Override
  public Key key() {
    return Key.of(ShardKey.of(dialog.id()), dialog.id());
  }

  /** RFC 5839 6.3. */
  boolean isPaused() {
    return "*".equals(suppressIfMatch);
  }

  DiffSubscription renewed(Dialog refreshed, DiffSubscribeRequest asked, Instant now) {
    return new DiffSubscription(
        refreshed,
        subscriber,
        asked.selections() == null ? selections : asked.selections(),
        now.plus(asked.expires()),
        asked.suppressIfMatch(),
        told,
        offered,
        owesFullState);
  }

  DiffSubscription with(Dialog changed) {
    return new DiffSubscription(
        changed, subscriber, selections, expires, suppressIfMatch, told, offered, owesFullState);
  }

  DiffSubscription unconditional() {
    return new DiffSubscription(
        dialog, subscriber, selections, expires, null, told, offered, owesFullState);
  }

  DiffSubscription owing(boolean fullState) {
    return new DiffSubscription(
        dialog, subscriber, selections, expires, suppressIfMatch, told, offered, fullState);
  }

  DiffSubscription telling(
      Map<SelectedResource.Name, String> known, Map<SelectedResource.Name, String> onItsWay) {
    return new DiffSubscription(
        dialog, subscriber, selections, expires, suppressIfMatch, known, onItsWay, owesFullState);
  }

  /**
   * What to tell the differences from. After a restart nobody knows whether the last NOTIFY came,
   * so a resource that is back as it was before that one counts as changed.
   */
  Map<SelectedResource.Name, String> baselineFor(Map<SelectedResource.Name, String> present) {
    Map<SelectedResource.Name, String> baseline = new HashMap<>(told);
    Stream.concat(told.keySet().stream(), offered.keySet().stream())
        .filter(name -> Objects.equals(told.get(name), present.get(name)))
        .forEach(name -> baseline.compute(name, (same, version) -> offered.get(name)));
    return baseline;
  }
}
