package org.locsip.client;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Ended;
import org.locsip.client.LocationEvent.Interrupted;
import org.locsip.client.LocationEvent.Resumed;

/**
 * Takes one subscription's events to its listener, and its progress to its state file.
 *
 * <p>With a state file the order is listener, file, 200, all on the listeners' thread. After a kill
 * before the file is written, the server sends that NOTIFY again and the listener gets it again.
 * After a kill before the 200, the file shows it to be a repeat. So no kill loses an event.
 */
final class EventDelivery {
  /** Less than a close waits, so that the file is free when that returns. */
  private static final int FINISH_SECONDS = 2;

  private final Consumer<? super LocationEvent> listener;
  private final @Nullable EventQueue queue;
  private final @Nullable StateFile file;
  private final CompletableFuture<Boolean> over = new CompletableFuture<>();
  private final CompletableFuture<?> released;

  /** Of the subscribers and the file together, since the listener sees one subscription. */
  private int interruptions;

  private boolean unsaved;

  /** Without a queue, the listener is called at once and must not block. */
  EventDelivery(
      Consumer<? super LocationEvent> listener,
      @Nullable EventQueue queue,
      @Nullable StateFile file) {
    this.listener = listener;
    this.queue = queue;
    this.file = file;
    released = file == null ? over : over.thenRun(file::close);
  }

  boolean hasStateFile() {
    return file != null;
  }

  boolean isFull() {
    return queue != null && queue.isFull();
  }

  /** Completes once the listener will not be called again, and the file is free. */
  CompletableFuture<?> over() {
    return released;
  }

  void tell(LocationEvent event) {
    execute(() -> deliver(event));
  }

  /**
   * Once the listener has had all that was told before, stores this and gives a NOTIFY's status.
   */
  void save(int part, StateFile.Part state, IntConsumer status) {
    execute(
        () -> {
          StateFile target = Objects.requireNonNull(file);
          LocationEvent change;
          try {
            boolean saved = !over.isDone() && target.save(part, state);
            status.accept(saved ? Response.OK : Endpoint.TRY_LATER);
            change = unsaved ? new Resumed() : null;
            unsaved = false;
          } catch (LocationException e) {
            status.accept(Endpoint.TRY_LATER);
            change = unsaved ? null : new Interrupted(String.valueOf(e.getMessage()));
            unsaved = true;
          }
          if (change != null) {
            deliver(change);
          }
        });
  }

  /**
   * With a state file, the listener first gets a moment to finish the NOTIFYs that it has begun,
   * which would otherwise come again.
   */
  CompletableFuture<?> close() {
    if (file == null || queue == null || queue.isCurrentThread()) {
      over.complete(true);
    } else {
      queue.execute(() -> over.complete(true));
      over.completeOnTimeout(true, FINISH_SECONDS, TimeUnit.SECONDS);
    }
    return released;
  }

  private void execute(Runnable task) {
    if (queue == null) {
      task.run();
    } else {
      queue.execute(task);
    }
  }

  private void deliver(LocationEvent event) {
    boolean nested =
        (event instanceof Interrupted && interruptions++ > 0)
            || (event instanceof Resumed && --interruptions > 0);
    try {
      if (!over.isDone() && !nested) {
        listener.accept(event);
      }
    } finally {
      if (event instanceof Ended) {
        over.complete(true);
      }
    }
  }
}
