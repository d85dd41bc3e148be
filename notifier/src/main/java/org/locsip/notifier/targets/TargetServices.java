package org.locsip.notifier.targets;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.locsip.notifier.runtime.RetryingStore;

/** What all the Targets of a node share. */
public record TargetServices(
    NotifierContext context,
    RetryingStore store,
    NotifierMetrics metrics,
    RulesPrefetchQueue prefetch,
    AliasIndex aliases,
    Set<String> withdrawnSources) {

  static TargetServices of(NotifierContext context, Supplier<Number> targetCount) {
    RetryingStore store = new RetryingStore(context.store(), context.scheduler());
    NotifierMetrics metrics =
        new NotifierMetrics(context.meters(), targetCount, store::unconfirmedWrites);
    return new TargetServices(
        context,
        store,
        metrics,
        new RulesPrefetchQueue(),
        new AliasIndex(),
        ConcurrentHashMap.newKeySet());
  }
}
