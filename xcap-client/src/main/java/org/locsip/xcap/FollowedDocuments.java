package org.locsip.xcap;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.Backoff;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies of documents that follow their XDMS: see {@link XcapClient#follow}. Thread-safe.
 *
 * <p>It has one thread, which subscribes, fetches and calls the listener. When the subscription or
 * a fetch fails, it subscribes anew after a pause that grows, and so catches up with what it
 * missed.
 */
public final class FollowedDocuments implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FollowedDocuments.class);
  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(3);

  /** The refusals below 500 that may pass. */
  private static final Set<Integer> TEMPORARY = Set.of(408, 429, 480, 481, 486);

  interface Connector {
    DiffDialog connect() throws IOException;
  }

  private final Connector connector;
  private final DocumentCopies copies;
  private final Thread thread = new Thread(this::run, "xcap-diff");
  private final CompletableFuture<FollowedDocuments> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable DiffDialog dialog;
  private volatile boolean current;
  private int failures;

  private FollowedDocuments(Connector connector, DocumentCopies copies) {
    this.connector = connector;
    this.copies = copies;
  }

  static CompletableFuture<FollowedDocuments> start(Connector connector, DocumentCopies copies) {
    FollowedDocuments followed = new FollowedDocuments(connector, copies);
    followed.thread.setDaemon(true);
    followed.thread.start();
    return followed.started;
  }

  /**
   * The latest copy, without a request. Empty if the document does not exist.
   *
   * @throws IllegalArgumentException if it is not followed
   */
  public Optional<Resource> get(XcapUri document) {
    return copies.get(document);
  }

  /**
   * False while the subscription is down, and after its end: the copies may then be out of date.
   */
  public boolean isCurrent() {
    return current;
  }

  /**
   * Completes after {@link #close}, or with an {@link XcapException} at a refusal that is final.
   */
  public CompletableFuture<Void> ended() {
    return ended.copy();
  }

  /** Unsubscribes. It waits a few seconds at most for the notifier. */
  @Override
  public void close() {
    closed.countDown();
    try (DiffDialog last = dialog) {
      if (last != null && last.unsubscribe() && !Thread.currentThread().equals(thread)) {
        thread.join(CLOSE_TIMEOUT.toMillis());
      }
    } catch (IOException e) {
      LOG.debug("The subscription had ended already", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      do {
        followUntilInterrupted();
      } while (!closed.await(BACKOFF.delay(failures++).toMillis(), TimeUnit.MILLISECONDS));
      ended.complete(null);
    } catch (XcapException | InterruptedException | RuntimeException e) {
      started.completeExceptionally(e);
      ended.completeExceptionally(e);
    }
  }

  /** Throws if another try is of no use, or if the first has failed. */
  private void followUntilInterrupted() throws XcapException {
    try (DiffDialog opened = connector.connect()) {
      dialog = opened;
      copies.resubscribed();
      while (!isClosed()) {
        copies.notified(opened.next());
        current = true;
        failures = 0;
        if (!started.complete(this) && started.isCompletedExceptionally()) {
          close(); // The caller has given up waiting, so nobody else could close this.
        }
      }
    } catch (IOException e) {
      XcapException failure =
          e instanceof XcapException known
              ? known
              : new XcapException("cannot follow changes: " + e.getMessage(), e);
      int status = failure.status();
      if (isClosed()) {
        return;
      } else if (!started.isDone()
          || started.isCompletedExceptionally()
          || (status != 0 && status / 100 != 5 && !TEMPORARY.contains(status))) {
        throw failure;
      }
      LOG.info("Subscribing to xcap-diff again: {}", failure.getMessage());
    } finally {
      current = false;
    }
  }

  private boolean isClosed() {
    return closed.getCount() == 0;
  }
}
