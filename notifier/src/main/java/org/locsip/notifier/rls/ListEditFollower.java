package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.runtime.SerialExecutor;

/** Follows the edits to a stored list. Only the answer to the latest fetch counts. */
final class ListEditFollower {
  private static final Duration POLL = Duration.ofSeconds(30);

  private final ListContext context;
  private final SerialExecutor executor;
  private final Consumer<Optional<FlattenedList>> found;
  private @Nullable Instant dueAt;
  private long fetches;

  /** What is {@code found} is empty for a list that is gone. */
  ListEditFollower(
      ListContext context, SerialExecutor executor, Consumer<Optional<FlattenedList>> found) {
    this.context = context;
    this.executor = executor;
    this.found = found;
  }

  /** When to {@link #fetch} again without word of an edit. */
  @Nullable Instant dueAt() {
    return dueAt;
  }

  void fetch(Subject list) {
    UserId owner = list.owner();
    if (owner != null) {
      long number = ++fetches;
      dueAt = null;
      var unused =
          context
              .fetcher()
              .fetch(list.uri(), owner)
              .whenComplete((result, failure) -> executor.execute(() -> take(number, result)));
    }
  }

  void fetchLater() {
    dueAt = executor.now().plus(POLL);
  }

  void stop() {
    fetches++;
    dueAt = null;
  }

  @SuppressWarnings("NullableOptional") // Null is a failure.
  private void take(long number, @Nullable Optional<FlattenedList> result) {
    if (number != fetches) {
      return;
    }
    if (result == null || context.policy().pollLists()) {
      fetchLater();
    }
    if (result != null) {
      found.accept(result);
    }
  }
}
