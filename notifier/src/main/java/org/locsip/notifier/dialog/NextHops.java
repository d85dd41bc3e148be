package org.locsip.notifier.dialog;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.runtime.Scheduler;

/**
 * A circuit breaker for each proxy or watcher that NOTIFYs are sent to. While one is dead, its
 * dialogs wait here with no timer of their own, and one at a time is woken to probe it. Once it
 * answers, the others are woken at a steady rate. Thread-safe.
 */
public final class NextHops {

  /** A hop is dead after so many NOTIFYs in a row without any response, not even a 100. */
  private static final int FAILURES = 3;

  private static final Duration PROBE_INTERVAL = Duration.ofSeconds(1);

  /** Longer than a transaction. A probe that is withdrawn before it leaves never completes. */
  private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(40);

  /** That is 2,000 dialogs a second. */
  private static final int DRAIN_BATCH = 20;

  private static final Duration DRAIN_INTERVAL = Duration.ofMillis(10);
  private static final Duration FORGET_AFTER = Duration.ofMinutes(2);

  private final Scheduler scheduler;

  /** By host and port. A hop that answers, and has no dialogs waiting, is not here. */
  private final Map<String, Hop> failing = new ConcurrentHashMap<>();

  public NextHops(Scheduler scheduler, MeterRegistry meters) {
    this.scheduler = scheduler;
    Gauge.builder("locsip.hops.dead", () -> failing.values().stream().filter(Hop::isDead).count())
        .description("Proxies and watchers that do not respond to NOTIFYs")
        .register(meters);
  }

  /** Whether the dialog may send now. If not, {@code wake} is run when it is to ask again. */
  boolean requestTurn(Dialog dialog, boolean isRetry, Runnable wake) {
    Hop hop = find(dialog);
    return hop == null || hop.requestTurn(dialog.id(), isRetry, wake);
  }

  void cancelTurn(Dialog dialog) {
    Hop hop = find(dialog);
    if (hop != null) {
      hop.cancelTurn(dialog.id());
    }
  }

  void sending(Dialog dialog) {
    Hop hop = find(dialog);
    if (hop != null) {
      hop.sending(dialog.id());
    }
  }

  void completed(Dialog dialog, NotifyResponse response) {
    Hop hop =
        response.hopDown() ? failing.computeIfAbsent(addressOf(dialog), Hop::new) : find(dialog);
    if (hop != null) {
      hop.completed(dialog.id(), response);
    }
  }

  private @Nullable Hop find(Dialog dialog) {
    return failing.isEmpty() ? null : failing.get(addressOf(dialog));
  }

  /** Without the user and the parameters, which differ between the dialogs of one hop. */
  private static String addressOf(Dialog dialog) {
    String hop = dialog.routeSet().isEmpty() ? dialog.remoteTarget() : dialog.routeSet().get(0);
    int start = Math.max(hop.indexOf(':', hop.indexOf('<')), hop.indexOf('@')) + 1;
    int end = start;
    while (end < hop.length() && ";?>".indexOf(hop.charAt(end)) < 0) {
      end++;
    }
    return hop.substring(start, end);
  }

  private final class Hop {
    private final String address;

    /** Those with no failure of their own probe first: the others' watchers may be the dead. */
    private final Map<DialogId, Runnable> firstTries = new LinkedHashMap<>();

    private final Map<DialogId, Runnable> retries = new LinkedHashMap<>();
    private int failures;
    private @Nullable DialogId probe;
    private Instant nextProbe = scheduler.now();
    private boolean waking;

    Hop(String address) {
      this.address = address;
      runAfter(FORGET_AFTER, this::forgetIfUnused);
    }

    synchronized boolean isDead() {
      return failures >= FAILURES;
    }

    synchronized boolean requestTurn(DialogId dialog, boolean isRetry, Runnable wake) {
      if (firstTries.containsKey(dialog) || retries.containsKey(dialog)) {
        return false;
      } else if (!isDead() || dialog.equals(probe)) {
        return true;
      } else if (isUnused() && !scheduler.now().isBefore(nextProbe)) {
        chooseProbe(dialog);
        return true;
      }
      (isRetry ? retries : firstTries).put(dialog, wake);
      wakeLater();
      return false;
    }

    synchronized void cancelTurn(DialogId dialog) {
      firstTries.remove(dialog);
      retries.remove(dialog);
    }

    synchronized void sending(DialogId dialog) {
      if (dialog.equals(probe)) {
        nextProbe = scheduler.now().plus(PROBE_TIMEOUT);
      }
    }

    synchronized void completed(DialogId dialog, NotifyResponse response) {
      if (dialog.equals(probe)) {
        probe = null;
        nextProbe = scheduler.now().plus(PROBE_INTERVAL);
      }
      if (response.hopDown()) {
        failures = Math.min(failures + 1, FAILURES);
      } else if (response.status() >= 200) {
        failures = 0;
        if (isUnused()) {
          failing.remove(address, this);
        }
      }
    }

    /** A list may take some seconds to gather the NOTIFY that it is to probe with. */
    private void chooseProbe(DialogId dialog) {
      probe = dialog;
      nextProbe = scheduler.now().plus(PROBE_INTERVAL.multipliedBy(4));
    }

    private synchronized void wakeSome() {
      waking = false;
      if (!isDead()) {
        for (int i = 0; i < DRAIN_BATCH && !isUnused(); i++) {
          wakeNext();
        }
      } else if (!isUnused() && !scheduler.now().isBefore(nextProbe)) {
        chooseProbe(wakeNext());
      }
      wakeLater();
    }

    private DialogId wakeNext() {
      Map<DialogId, Runnable> from = firstTries.isEmpty() ? retries : firstTries;
      DialogId dialog = from.keySet().iterator().next();
      Objects.requireNonNull(from.remove(dialog)).run();
      return dialog;
    }

    private void wakeLater() {
      if (!waking && !isUnused()) {
        waking = true;
        runAfter(isDead() ? PROBE_INTERVAL : DRAIN_INTERVAL, this::wakeSome);
      }
    }

    private synchronized void forgetIfUnused() {
      if (isUnused() && scheduler.now().isAfter(nextProbe.plus(PROBE_TIMEOUT))) {
        failing.remove(address, this);
      } else if (equals(failing.get(address))) {
        runAfter(FORGET_AFTER, this::forgetIfUnused);
      }
    }

    private boolean isUnused() {
      return firstTries.isEmpty() && retries.isEmpty();
    }

    private void runAfter(Duration delay, Runnable task) {
      scheduler.runAt(scheduler.now().plus(delay), new ShardKey(address), task);
    }
  }
}
