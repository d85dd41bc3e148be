package org.locsip.notifier.rls;

import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.backend.BackEnd;
import org.locsip.notifier.backend.BackEndListener;
import org.locsip.notifier.backend.BackEndRequest;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.DeadlineTimer;

/**
 * Follows the grant behind another server's answer to a one-time fetch, while that answer waits for
 * slower members or for the watcher. That server reports a change only in a lasting subscription,
 * so one is made if the answer is still here after a moment. Its documents are never passed on.
 */
final class FetchedGrantWatch implements BackEndListener {

  private static final Duration UNWATCHED = Duration.ofSeconds(1);

  private final Predicate<ReceivedNotify> narrows;
  private final Runnable onNarrowing;
  private final DeadlineTimer start;
  private @Nullable BackEnd backEnd;
  private boolean stopped;

  /** {@code onNarrowing} runs at most once, on that thread. */
  FetchedGrantWatch(
      ListContext context,
      ShardKey key,
      BackEndRequest fetch,
      Predicate<ReceivedNotify> narrows,
      Runnable onNarrowing) {
    this.narrows = narrows;
    this.onNarrowing = onNarrowing;
    start =
        new DeadlineTimer(
            context.notifier().scheduler(),
            key,
            () -> backEnd = context.backEnds().open(key, fetch.lastingWithoutDocuments(), this));
    start.fireBy(context.notifier().scheduler().now().plus(UNWATCHED));
  }

  @Override
  public void notified(ReceivedNotify notify) {
    if (narrows.test(notify)) {
      narrowed();
    }
  }

  @Override
  public void ended(int status, String cause) {
    backEnd = null;
    narrowed();
  }

  private void narrowed() {
    if (!stopped) {
      stop();
      onNarrowing.run();
    }
  }

  void stop() {
    stopped = true;
    start.cancel();
    if (backEnd != null) {
      backEnd.stop();
      backEnd = null;
    }
  }
}
