package org.locsip.notifier.xcapdiff;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.memory.HeapBytes;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Erased;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionData;
import org.locsip.policy.Watcher;

/**
 * A subscription to documents, as it is stored.
 *
 * @param selections only the watcher's own; any other is dropped (RFC 5875 4.7)
 * @param delivered the version of each resource when the last NOTIFY was answered
 * @param offered the same once the NOTIFY in flight arrives
 * @param owesFullState whether a SUBSCRIBE has yet to get its NOTIFY
 */
public record DiffSubscription(
    Dialog dialog,
    Watcher watcher,
    Set<Selection> selections,
    Instant expires,
    @Nullable String suppressIfMatch,
    Map<SelectedResource.Name, String> delivered,
    Map<SelectedResource.Name, String> offered,
    boolean owesFullState)
    implements Stored, SubscriptionData<DiffSubscription> {
  public DiffSubscription {
    // Documents are read with the server's own rights, so this is what keeps users apart.
    Watcher reader = watcher;
    selections =
        selections.stream()
            .filter(selection -> reader.identities().contains(selection.owner()))
            .collect(Collectors.toUnmodifiableSet());
    delivered = Map.copyOf(delivered);
    offered = offered.equals(delivered) ? delivered : Map.copyOf(offered);
  }

  @Override
  public Key key() {
    return Key.of(ShardKey.of(dialog.id()), dialog.id());
  }

  @Override
  public Rates rates() {
    return Rates.NONE;
  }

  /** This event package has a fixed rate. */
  @Override
  public DiffSubscription with(Rates agreed) {
    return this;
  }

  @Override
  public DiffSubscription with(Dialog changed) {
    return new DiffSubscription(
        changed, watcher, selections, expires, suppressIfMatch, delivered, offered, owesFullState);
  }

  @Override
  public DiffSubscription unconditional() {
    return new DiffSubscription(
        dialog, watcher, selections, expires, null, delivered, offered, owesFullState);
  }

  /** It does not say when it was stored, so it counts as old. */
  public boolean isErased(Erased erased) {
    return erased.covers(watcher, Instant.EPOCH);
  }

  DiffSubscription renewed(DiffSubscribeRequest asked, Instant now) {
    return new DiffSubscription(
        dialog,
        watcher,
        asked.selections() == null ? selections : asked.selections(),
        now.plus(asked.expires()),
        asked.suppressIfMatch(),
        delivered,
        offered,
        owesFullState);
  }

  DiffSubscription owing(boolean fullState) {
    return new DiffSubscription(
        dialog, watcher, selections, expires, suppressIfMatch, delivered, offered, fullState);
  }

  DiffSubscription withVersions(
      Map<SelectedResource.Name, String> known, Map<SelectedResource.Name, String> inFlight) {
    return new DiffSubscription(
        dialog, watcher, selections, expires, suppressIfMatch, known, inFlight, owesFullState);
  }

  /**
   * What to report the differences from. After a restart nobody knows whether the last NOTIFY came,
   * so a resource that is back as it was before that one counts as changed.
   */
  Map<SelectedResource.Name, String> baselineFor(Map<SelectedResource.Name, String> present) {
    Map<SelectedResource.Name, String> baseline = new HashMap<>(delivered);
    Stream.concat(delivered.keySet().stream(), offered.keySet().stream())
        .filter(name -> Objects.equals(delivered.get(name), present.get(name)))
        .forEach(name -> baseline.compute(name, (same, version) -> offered.get(name)));
    return baseline;
  }

  /** A selection's URI is there as it was written, and in its parts. */
  long heapBytes() {
    long uris =
        HeapBytes.sum(
            selections, it -> it instanceof Selection.Single one ? HeapBytes.of(one.sel()) : 0);
    long versions = HeapBytes.sum(offered.keySet(), name -> 150 + HeapBytes.of(name.sel()));
    return 300L * selections.size() + 2 * uris + 2 * versions;
  }
}
