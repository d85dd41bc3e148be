package org.locsip.notifier.model;

import static org.locsip.location.memory.HeapBytes.sum;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FilterSet;
import org.locsip.location.Fix;
import org.locsip.location.memory.HeapBytes;
import org.locsip.qos.Qos;

/**
 * Estimates the bytes of heap that live state takes, with the objects that serve it, for the memory
 * budget. {@code HeapEstimateTest} in the module {@code stress} holds them against a real heap, and
 * fails when a new field calls for a higher number here.
 */
public final class HeapCost {
  /** A publication with an ordinary fix, its view and its document. */
  public static final int PUBLICATION = 1_500;

  /** With room for one publication, so that a watched Target's first fix is never refused. */
  public static final int TARGET = 1_500 + PUBLICATION;

  /** A member's subscription at its Target, without what its filter adds. */
  public static final int MEMBER = 1_300;

  /** A subscription of ours to another server, with the state that it has last brought. */
  public static final int BACK_END = 5_000;

  /** A subscription with an executor and a timer of its own. */
  public static final int STANDALONE = 1_500;

  /** A crossing, or the side of a collection's fence that a Target is in, with its evidence. */
  public static final int FENCE = 200;

  private static final int DEREFERENCE = 400;
  private static final int SUBSCRIPTION = 850;

  /** A watch at the other Target of a range filter, which it may have to bring into use. */
  private static final int RANGE_WATCH = 1_000 + TARGET;

  /** Up to these sizes nothing is added, so that ordinary updates never ask for memory. */
  private static final int ORDINARY_FIX = 800;

  private static final int ORDINARY_ENTITY_TAG = 128;

  /** Members share their list's filters, but each has a copy of small ones after a restart. */
  private static final int UNSHARED_FILTERS = 800;

  private HeapCost() {}

  public static long of(Subscription subscription) {
    SubscriptionParameters parameters = subscription.parameters();
    FilterSet filters = parameters.filters();
    long progress =
        sum(
            filters.installed().entries(),
            it ->
                24L * it.filter().triggers().size()
                    + (long) RANGE_WATCH * it.filter().otherTargets().size());
    return progress
        + (subscription.list() == null
            ? SUBSCRIPTION
                + ofDialog(subscription)
                + of(parameters)
                + subscription.entity().length()
            : MEMBER + Math.min(UNSHARED_FILTERS, filters.heapBytes()) + of(parameters.qos()));
  }

  public static long of(SubscriptionParameters parameters) {
    return parameters.filters().heapBytes()
        + of(parameters.qos())
        + (parameters.key() == null ? 0 : 200);
  }

  /** The headers that dialogs may share are counted all the same. */
  public static long ofDialog(SubscriptionData<?> subscription) {
    Dialog dialog = subscription.dialog();
    DialogId id = dialog.id();
    return sum(List.of(id.callId(), id.localTag(), id.remoteTag()), HeapBytes::of)
        + sum(List.of(dialog.local(), dialog.remote(), dialog.remoteTarget()), HeapBytes::of)
        + sum(dialog.routeSet(), HeapBytes::of)
        + dialog.event().length()
        + HeapBytes.of(dialog.priority())
        + HeapBytes.of(dialog.chargingVector())
        + (dialog.dereference() == null ? 0 : DEREFERENCE)
        + (dialog.servedUser() == null ? 0 : 24 + HeapBytes.of(dialog.servedUser().uri()))
        + sum(subscription.watcher().identities(), HeapBytes::of)
        + Math.max(0, HeapBytes.of(subscription.suppressIfMatch()) - ORDINARY_ENTITY_TAG);
  }

  /** What a fix has beyond the ordinary is there twice: as objects, and in its document. */
  public static long ofPublication(LocationContent content) {
    return PUBLICATION
        + 2 * Math.max(0, HeapBytes.of(content.fix()) - ORDINARY_FIX)
        + sum(content.attachments(), HeapCost::of);
  }

  public static long of(Part part) {
    return 48
        + HeapBytes.of(part.contentType())
        + HeapBytes.of(part.contentId())
        + part.content().length;
  }

  /** The fences of collections that a Target's watchers follow it in. */
  public static long ofFences(TargetRecord record) {
    return FENCE * sum(record.progress(), it -> it.baseline().state().collectionFences());
  }

  /** The large fixes that a Target has replaced, and that its watchers still compare with. */
  public static long ofEarlierFixes(TargetRecord record) {
    LargeValues values = new LargeValues();
    record.publications().forEach(publication -> values.add(publication.content()));
    long present = values.bytes;
    for (Progress progress : record.progress()) {
      values.add(progress.evaluated());
      values.add(progress.baseline().shown());
      values.add(progress.baseline().previous());
      values.add(progress.baseline().lastSent());
      progress.baseline().evidence().values().forEach(values::add);
      Progress.State acknowledged = progress.backlog().acknowledged();
      if (acknowledged != null) {
        values.add(acknowledged.view());
      }
    }
    record.rangeWatches().forEach(watch -> values.add(watch.shown()));
    return values.bytes - present;
  }

  private static long of(Qos qos) {
    return qos.equals(Qos.NONE)
        ? 0
        : 200
            + 80L * qos.maxUncertainty().size()
            + sum(qos.requiredCivic(), it -> 40 + HeapBytes.of(it.name()));
  }

  /** Adds up the large parts of fixes, each once however many views share it. */
  private static final class LargeValues {
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private long bytes;

    void add(View view) {
      add(view.source());
      add(view.content());
    }

    void add(LocationContent content) {
      add(content.fix());
      content.attachments().forEach(part -> add(part, HeapCost::of));
    }

    void add(@Nullable Fix fix) {
      if (fix != null) {
        add(fix.shape(), HeapBytes::of);
        add(fix.civic(), HeapBytes::of);
        add(fix.provenance(), HeapBytes::of);
      }
    }

    private <T> void add(@Nullable T value, ToLongFunction<T> size) {
      if (value != null && seen.add(value)) {
        bytes += Math.max(0, size.applyAsLong(value) - ORDINARY_FIX);
      }
    }
  }
}
