package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/** Follows the edits to a stored list. Only the answer to the latest question counts. */
final class ListEditFollower {

  private static final Duration POLL = Duration.ofSeconds(30);

  private final Lists lists;
  private final Executor thread;
  private final Consumer<Optional<FlattenedList>> found;

  private @Nullable Instant dueAt;
  private long fetches;

  /** What is {@code found} is empty for a list that is gone. */
  ListEditFollower(Lists lists, Executor thread, Consumer<Optional<FlattenedList>> found) {
    this.lists = lists;
    this.thread = thread;
    this.found = found;
  }

  /** When to {@link #fetch} again without being told to. */
  @Nullable Instant dueAt() {
    return dueAt;
  }

  void fetch(Subject list) {
    UserId owner = list.owner();
    if (owner != null) {
      long number = ++fetches;
      dueAt = null;
      var unused =
          lists
              .rosters()
              .roster(list.uri(), owner)
              .whenComplete((roster, failure) -> thread.execute(() -> take(number, roster)));
    }
  }

  void fetchLater() {
    dueAt = lists.scheduler().now().plus(POLL);
  }

  void stop() {
    fetches++;
    dueAt = null;
  }

  @SuppressWarnings("NullableOptional") // Null is a failure.
  private void take(long number, @Nullable Optional<FlattenedList> roster) {
    if (number != fetches) {
      return;
    }
    if (roster == null || lists.policy().pollLists()) {
      fetchLater();
    }
    if (roster != null) {
      found.accept(roster);
    }
  }
}
