package org.locsip.xdms;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xdms.store.DocumentStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings into force the stored changes that their writer could not, because its node died or was
 * cut off. Every node of a cluster does this, since a repeat is harmless.
 */
public final class PendingChanges implements Runnable {
  public static final Duration INTERVAL = Duration.ofSeconds(2);

  private static final Logger LOG = LoggerFactory.getLogger(PendingChanges.class);
  private static final int AT_ONCE = 1_000;

  private final DocumentStore store;
  private final Consumer<DocumentChanged> observers;
  private Set<DocumentChanged> seen = Set.of();

  public PendingChanges(DocumentStore store, Consumer<DocumentChanged> observers) {
    this.store = store;
    this.observers = observers;
  }

  /** A change is left to its writer until the second run that finds it. */
  @Override
  public void run() {
    try {
      Set<DocumentChanged> overdue = new HashSet<>(seen);
      seen = Set.copyOf(store.pendingChanges(AT_ONCE));
      overdue.retainAll(seen);
      for (DocumentChanged change : overdue) {
        observers.accept(change);
        store.markApplied(List.of(change));
      }
    } catch (RuntimeException e) {
      LOG.debug("Stored changes are not in force yet", e);
    }
  }
}
