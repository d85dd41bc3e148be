package org.locsip.notifier.targets;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.SerialExecutor;

/** The watchers of one Target, and the timer that they share. */
public final class Watches {
  private final SerialExecutor executor;
  private final DeadlineTimer timer;

  /** Emergencies first. It is replaced and never changed, so a watch may leave during a loop. */
  private List<Watch> all = List.of();

  private @Nullable ViewCache cache;

  Watches(SerialExecutor executor) {
    this.executor = executor;
    timer = executor.timer(this::wakeThoseDue);
  }

  List<Watch> all() {
    return all;
  }

  boolean isEmpty() {
    return all.isEmpty();
  }

  public <T extends Watch> Stream<T> ofKind(Class<T> kind) {
    return all.stream().filter(kind::isInstance).map(kind::cast);
  }

  /** One with room for another watcher. */
  public ViewCache viewCache() {
    if (cache == null || cache.isFull()) {
      cache = new ViewCache();
    }
    return cache;
  }

  /** Makes sure that the watch is woken by then. Null asks for nothing. */
  public void wakeBy(Watch watch, @Nullable Instant deadline) {
    if (deadline != null && (watch.wakeAt == null || deadline.isBefore(watch.wakeAt))) {
      watch.wakeAt = deadline;
      timer.fireBy(deadline);
    }
  }

  public void add(Watch watch, boolean emergency) {
    List<Watch> more = new ArrayList<>(all.size() + 1);
    more.addAll(all);
    more.add(emergency ? 0 : more.size(), watch);
    all = more;
  }

  void remove(Watch watch) {
    watch.wakeAt = null;
    List<Watch> fewer = new ArrayList<>(all);
    fewer.remove(watch);
    all = fewer;
    if (all.isEmpty()) {
      cache = null;
      timer.cancel();
    }
  }

  /** A fault in one watcher's work must not cost the others their notifications. */
  void forEach(Consumer<Watch> event) {
    for (Watch watch : all) {
      executor.guarded(event, watch);
    }
  }

  void release() {
    forEach(Watch::release);
    timer.cancel();
  }

  private void wakeThoseDue() {
    Instant now = executor.now();
    forEach(
        watch -> {
          if (DeadlineTimer.isDue(watch.wakeAt, now)) {
            watch.wakeAt = null;
            watch.wake();
          } else {
            timer.fireBy(watch.wakeAt);
          }
        });
  }
}
