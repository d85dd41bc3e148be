package org.locsip.notifier.rls;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.runtime.SerialExecutor;

/** Follows the edits to a stored list. Only the answer to the latest fetch counts. */
public final class ListEditFollower {
  private static final Duration POLL = Duration.ofSeconds(30);

  private final ListFetcher fetcher;
  private final boolean polls;
  private final SerialExecutor executor;
  private final Consumer<Optional<FlattenedList>> found;
  private @Nullable Instant dueAt;
  private long fetches;

  /** What is {@code found} is empty for a list that is gone. */
  public ListEditFollower(
      ListFetcher fetcher,
      boolean polls,
      SerialExecutor executor,
      Consumer<Optional<FlattenedList>> found) {
    this.fetcher = fetcher;
    this.polls = polls;
    this.executor = executor;
    this.found = found;
  }

  /** When to {@link #fetch} again without word of an edit. */
  public @Nullable Instant dueAt() {
    return dueAt;
  }

  /** A list without an owner is not stored, and never changes. */
  public void fetch(String uri, @Nullable UserId owner) {
    if (owner != null) {
      long number = ++fetches;
      dueAt = null;
      var unused =
          fetcher
              .fetch(uri, owner)
              .whenComplete((result, failure) -> executor.execute(() -> take(number, result)));
    }
  }

  public void fetchLater() {
    dueAt = executor.now().plus(POLL);
  }

  public void stop() {
    fetches++;
    dueAt = null;
  }

  @SuppressWarnings("NullableOptional") // Null is a failure.
  private void take(long number, @Nullable Optional<FlattenedList> result) {
    if (number != fetches) {
      return;
    }
    if (result == null || polls) {
      fetchLater();
    }
    if (result != null) {
      found.accept(result);
    }
  }
}
