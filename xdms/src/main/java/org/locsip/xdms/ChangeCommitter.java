package org.locsip.xdms;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.DocumentId;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.WriteProposed;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.store.StorageException;
import org.locsip.xdms.store.Version;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes each change to a document atomic, and notifies the rest of the server before the writer
 * gets an answer.
 */
final class ChangeCommitter {
  private static final Logger LOG = LoggerFactory.getLogger(ChangeCommitter.class);
  private static final int LOCKS = 1024;
  private static final int WAIT_SECONDS = 10;
  private static final int ATTEMPTS = 100;

  /** What should become of a document. It is asked again if another process wrote meanwhile. */
  @FunctionalInterface
  interface Change {
    Outcome of(@Nullable Version current) throws XcapRefusal, Conflict;
  }

  /**
   * What is to be stored.
   *
   * @param next null to delete the document
   * @param services the RLS services that it defines
   * @param created whether the resource in the request's URI is new
   */
  record Outcome(@Nullable Version next, Set<String> services, boolean created) {
    static final Outcome DELETED = new Outcome(null, Set.of(), false);
  }

  private final DocumentStore store;
  private final Consumer<WriteProposed> proposals;
  private final Consumer<DocumentChanged> observers;

  // The store alone keeps writes atomic. These serialize this process's writers of one
  // document, which saves retries and keeps the observers' events in order.
  private final List<ReentrantLock> locks =
      Stream.generate(() -> new ReentrantLock(true)).limit(LOCKS).toList();

  ChangeCommitter(
      DocumentStore store, Consumer<WriteProposed> proposals, Consumer<DocumentChanged> observers) {
    this.store = store;
    this.proposals = proposals;
    this.observers = observers;
  }

  Outcome apply(DocumentId id, Change change) throws XcapRefusal, Conflict {
    ReentrantLock lock = locks.get(Math.floorMod(id.hashCode(), LOCKS));
    if (!acquire(lock)) {
      throw busy();
    }
    try {
      for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        Version current = store.read(id).orElse(null);
        Outcome outcome = change.of(current);
        propose(proposals, size(outcome.next()) - size(current));
        if (commit(id, etag(current), outcome)) {
          DocumentChanged stored = changed(id, etag(current), etag(outcome.next()));
          if (!notifyObservers(stored)) {
            throw new XcapRefusal(503, "the change is stored, but may not be in force yet");
          }
          store.markApplied(List.of(stored));
          return outcome;
        }
      }
      throw busy();
    } finally {
      lock.unlock();
    }
  }

  static void propose(Consumer<WriteProposed> proposals, int addedBytes) throws XcapRefusal {
    try {
      proposals.accept(new WriteProposed(addedBytes));
    } catch (IllegalStateException e) {
      throw new XcapRefusal(503, e.getMessage() + "; nothing was stored");
    }
  }

  private static int size(@Nullable Version version) {
    return version == null ? 0 : version.content().length;
  }

  private boolean commit(DocumentId id, @Nullable String replaced, Outcome outcome) {
    Version next = outcome.next();
    try {
      return next == null
          ? store.delete(id, Objects.requireNonNull(replaced))
          : store.write(id, replaced, next, outcome.services());
    } catch (StorageException e) {
      // It may have been committed, and then a retry would get 404 or 412 before it is in force.
      notifyObservers(changed(id, replaced, etag(next)));
      throw e;
    }
  }

  /** False if an observer has failed. {@link PendingChanges} then repeats the event. */
  private boolean notifyObservers(DocumentChanged change) {
    try {
      observers.accept(change);
      return true;
    } catch (RuntimeException e) {
      LOG.warn("A change to {} of {} is not in force yet", change.auid(), change.owner(), e);
      return false;
    }
  }

  private static DocumentChanged changed(
      DocumentId id, @Nullable String previous, @Nullable String next) {
    return new DocumentChanged(id.auid(), id.owner(), id.name(), previous, next);
  }

  static @Nullable String etag(@Nullable Version version) {
    return version == null ? null : version.etag();
  }

  private static boolean acquire(ReentrantLock lock) {
    try {
      return lock.tryLock(WAIT_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private static XcapRefusal busy() {
    return new XcapRefusal(503, "too many others are changing the document; nothing was stored");
  }
}
