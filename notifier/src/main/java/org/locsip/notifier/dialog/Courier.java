package org.locsip.notifier.dialog;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.Backoff;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries one dialog's NOTIFYs, one at a time (RFC 6665 4.2.2), and judges their answers. */
public final class Courier {
  private static final Logger LOG = LoggerFactory.getLogger(Courier.class);

  /** With pauses that double from a second, about as long as a transaction would have lasted. */
  private static final int MAX_RETRIES = 5;

  private static final Duration MAX_PAUSE = Duration.ofMinutes(1);
  private static final Backoff BACKOFF = new Backoff(Duration.ofSeconds(1), MAX_PAUSE);
  private static final Duration WHILE_NOT_SERVED = Duration.ofMillis(200);

  /** What became of a NOTIFY. */
  public enum Result {
    /** It was answered, and the next may go. */
    DONE,
    /** The subscriber is busy or out of reach. Send it again from {@link #notBefore}. */
    RETRY,
    /** The subscription is over. */
    GONE
  }

  /** The NOTIFY in flight. The sender's thread and the subscription's both move it on. */
  private enum Transmission {
    QUEUED,
    WITHDRAWN,
    SENT,
    SENT_WITHOUT_RETRANSMISSION
  }

  private long sequence;
  private int retries;
  private @Nullable Instant notBefore;

  private @Nullable AtomicReference<Transmission> inFlight;

  public Courier(Dialog dialog) {
    sequence = dialog.reservedSequence();
  }

  public long nextSequence() {
    return sequence + 1;
  }

  public boolean isBusy() {
    return inFlight != null;
  }

  /** Nothing is in flight, and the pause before a retry is over. */
  public boolean isReady(Instant now) {
    if (DeadlineTimer.isDue(notBefore, now)) {
      notBefore = null;
    }
    return inFlight == null && notBefore == null;
  }

  public @Nullable Instant notBefore() {
    return notBefore;
  }

  public void pauseUntil(Instant time) {
    notBefore = time;
  }

  /** The answer comes back on {@code thread}, and must then go to {@link #judge}. */
  public void send(
      Notify notify, NotifySender sender, Executor thread, Consumer<NotifyResponse> answered) {
    AtomicReference<Transmission> transmission = new AtomicReference<>(Transmission.QUEUED);
    inFlight = transmission;
    sequence = notify.sequence();
    var unused =
        CompletableFuture.completedFuture(notify)
            .thenCompose(it -> sender.send(it, () -> mayTransmit(transmission)))
            .exceptionally(Courier::failed)
            .thenAcceptAsync(
                answer -> {
                  if (transmission.equals(inFlight)) {
                    answered.accept(answer);
                  }
                },
                thread);
  }

  private static boolean mayTransmit(AtomicReference<Transmission> transmission) {
    return transmission.compareAndSet(Transmission.QUEUED, Transmission.SENT)
        || transmission.get() == Transmission.SENT;
  }

  /** Without an answer of some kind, the dialog would wait for ever. */
  private static NotifyResponse failed(Throwable fault) {
    LOG.error("A NOTIFY could not be sent", fault);
    return new NotifyResponse(503, null, null);
  }

  /** Takes back a NOTIFY that still waits for DNS or a connection. False if it has left. */
  public boolean withdraw() {
    if (!moveOn(Transmission.QUEUED, Transmission.WITHDRAWN)) {
      return false;
    }
    inFlight = null;
    sequence--;
    return true;
  }

  /** A NOTIFY that has left is not sent again over UDP. Its answer is still awaited. */
  public void suspendRetransmission() {
    moveOn(Transmission.SENT, Transmission.SENT_WITHOUT_RETRANSMISSION);
  }

  /** Has no effect if a retransmission fell due meanwhile: the sender has then given up. */
  public void resumeRetransmission() {
    moveOn(Transmission.SENT_WITHOUT_RETRANSMISSION, Transmission.SENT);
  }

  private boolean moveOn(Transmission from, Transmission to) {
    return inFlight != null && inFlight.compareAndSet(from, to);
  }

  public Result judge(NotifyResponse answer, Instant now) {
    inFlight = null;
    if (answer.equals(NotifyResponse.HANDED_BACK) || answer.equals(NotifyResponse.CANCELLED)) {
      return Result.RETRY;
    }
    if (answer.equals(NotifyResponse.NOT_YET)) {
      notBefore = now.plus(WHILE_NOT_SERVED);
      return Result.RETRY;
    }
    if (NotifyResponse.endsSubscription(answer.status())
        || (answer.asksForRetry() && retries == MAX_RETRIES)) {
      return Result.GONE;
    }
    if (!answer.asksForRetry()) {
      retries = 0;
      return Result.DONE;
    }
    Duration pause = answer.retryAfter() == null ? BACKOFF.delay(retries) : answer.retryAfter();
    notBefore = now.plus(pause.compareTo(MAX_PAUSE) < 0 ? pause : MAX_PAUSE);
    retries++;
    return Result.RETRY;
  }
}
