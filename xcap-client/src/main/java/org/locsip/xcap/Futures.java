package org.locsip.xcap;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;

/** Lets this package's checked failures pass through {@link CompletableFuture}. */
final class Futures {

  /** What is made of an answer. */
  interface Step<T, R> {
    R apply(T value) throws XcapException, InvalidDocumentException;
  }

  private Futures() {}

  static <T, R> CompletableFuture<R> then(CompletableFuture<T> future, Step<T, R> step) {
    return future.thenApply(
        value -> {
          try {
            return step.apply(value);
          } catch (XcapException | InvalidDocumentException e) {
            throw new CompletionException(e);
          }
        });
  }

  /** The first result, or where that is empty, the next. */
  static <T> CompletableFuture<Optional<T>> orElse(
      CompletableFuture<Optional<T>> first, Supplier<CompletableFuture<Optional<T>>> next) {
    return first.thenCompose(found -> found.isPresent() ? first : next.get());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The action is given the failure.
  static <T> void whenDone(
      CompletableFuture<T> future, BiConsumer<@Nullable T, @Nullable Throwable> action) {
    future.whenComplete(action);
  }

  static <T> void complete(
      CompletableFuture<T> future, @Nullable T value, @Nullable Throwable failure) {
    if (failure == null) {
      future.complete(value);
    } else {
      future.completeExceptionally(failure);
    }
  }
}
