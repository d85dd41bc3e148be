package org.locsip.notifier.targets;

import java.util.function.Supplier;
import org.locsip.notifier.runtime.RetryingStore;

/** What all the Targets of a node share. */
public final class TargetServices {
  final RulesPrefetchQueue prefetch = new RulesPrefetchQueue();
  final AliasIndex aliases = new AliasIndex();
  private final NotifierContext context;
  private final RetryingStore store;
  private final NotifierMetrics metrics;

  TargetServices(NotifierContext context, Supplier<Number> targetCount) {
    this.context = context;
    store = new RetryingStore(context.store(), context.scheduler());
    metrics = new NotifierMetrics(context.meters(), targetCount, store::unconfirmedWrites);
  }

  public NotifierContext context() {
    return context;
  }

  public RetryingStore store() {
    return store;
  }

  public NotifierMetrics metrics() {
    return metrics;
  }
}
