package org.locsip.notifier.xcapdiff;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.event.EventSource;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.NotifierSubscription;
import org.locsip.notifier.event.PendingSubscribe;
import org.locsip.notifier.event.SubscriptionState;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The documents that one xcap-diff subscription watches (RFC 5875 4.7). When a notification may be
 * sent, it reads them, stores the versions that it is about to report, and reports the differences.
 */
final class DiffSource implements EventSource {
  private static final Logger LOG = LoggerFactory.getLogger(DiffSource.class);

  /** Less than RFC 5875 4.10 advises: a subscriber may obey old rules until it is notified. */
  private static final Duration MIN_INTERVAL = Duration.ofSeconds(1);

  private static final int MAX_FAILED_READS = 3;

  private final NotifierSubscription<DiffSubscription, DiffSource> subscription;
  private final DiffContext context;

  /** Something may have changed that no read has seen. Any thread sets it. */
  private final AtomicBoolean stale;

  private boolean owesFullState;
  private boolean reading;
  private int failedReads;
  private @Nullable Instant heldUntil;

  /** The next notification, once its versions are stored. */
  private @Nullable Notification prepared;

  private boolean sendingFullState;

  DiffSource(
      NotifierSubscription<DiffSubscription, DiffSource> subscription,
      DiffContext context,
      AtomicBoolean stale) {
    this.subscription = subscription;
    this.context = context;
    this.stale = stale;
    owesFullState = record().owesFullState();
  }

  @Override
  public void started(PendingSubscribe request) {
    subscription.activate();
    request.accept(false);
  }

  void refresh(DiffSubscribeRequest asked, PendingSubscribe request) {
    if (subscription.transmitter().withdraw()) {
      putBack(); // It should go to the new Contact.
    }
    Instant now = context.scheduler().now();
    DiffSubscription next = record().renewed(asked, now);
    if (!next.selections().equals(record().selections())) {
      stale.set(true);
    }
    boolean upToDate = !stale.get() && !reading && !owesFullState;
    boolean suppressed = next.isPaused() || (upToDate && subscriberHolds(next, next.offered()));
    subscription.commit(
        request,
        current -> current.renewed(asked, now).owing(current.owesFullState() || !suppressed),
        () -> {
          owesFullState |= !suppressed;
          if (request.isLast() && suppressed) {
            subscription.finish();
          }
          request.accept(suppressed);
        });
  }

  @Override
  public void expired(Instant now) {
    owesFullState = true;
  }

  @Override
  public @Nullable Instant nextEventAt(Instant now) {
    if (prepared != null || subscription.state() == SubscriptionState.ABORTING) {
      return now;
    } else if (reading || !(owesFullState || (stale.get() && !record().isPaused()))) {
      return null;
    }
    return owesFullState && failedReads == 0 ? now : DeadlineTimer.later(now, heldUntil);
  }

  @Override
  public @Nullable Notification take(Instant now) {
    if (subscription.state() == SubscriptionState.ABORTING) {
      return notification(null, List.of());
    }
    Notification next = prepared;
    prepared = null;
    if (next == null) {
      read();
    }
    return next;
  }

  @Override
  public void abort(TerminationReason reason) {
    subscription.abort(reason);
  }

  private void read() {
    Set<Selection> selections = record().selections();
    boolean full = owesFullState;
    reading = true;
    stale.set(false);
    var unused =
        context
            .reader()
            .read(selections)
            .whenComplete(
                (found, failure) ->
                    subscription.post(
                        self -> {
                          reading = false;
                          if (failure != null) {
                            readFailed(failure);
                          } else if (isStillWanted(selections, full)) {
                            compare(found, full);
                          } else {
                            stale.set(true);
                          }
                        }));
  }

  /** A SUBSCRIBE may have come during the read. */
  private boolean isStillWanted(Set<Selection> selections, boolean full) {
    return selections.equals(record().selections())
        && (full || !(owesFullState || record().isPaused()));
  }

  /** A subscriber takes silence to mean that nothing changes, so it must not last. */
  private void readFailed(Throwable failure) {
    stale.set(true);
    heldUntil = context.scheduler().now().plus(MIN_INTERVAL);
    if (++failedReads >= MAX_FAILED_READS) {
      LOG.warn("An xcap-diff subscription ends, as the XDMS fails: {}", failure.getMessage());
      subscription.abort(TerminationReason.PROBATION);
    }
  }

  private void compare(List<SelectedResource> found, boolean full) {
    failedReads = 0;
    Map<SelectedResource.Name, String> present = Differences.versions(found);
    Map<SelectedResource.Name, String> known = record().baselineFor(present);
    if (full && subscriberHolds(record(), present)) {
      prepare(current -> current.withVersions(known, present), present, List.of()); // RFC 5839 6.2
      return;
    }
    heldUntil = full ? heldUntil : context.scheduler().now().plus(MIN_INTERVAL);
    Differences report = Differences.of(context.xcapRoot(), full ? Map.of() : known, found);
    if (!report.complete()) {
      stale.set(true);
    }
    if (full || !report.state().equals(known)) {
      prepare(
          current -> current.unconditional().withVersions(known, report.state()),
          report.state(),
          List.of(report.body()));
    }
  }

  /** The record goes first. Without the store, NOTIFYs go on for as long as their CSeqs last. */
  private void prepare(
      UnaryOperator<DiffSubscription> change,
      Map<SelectedResource.Name, String> versions,
      List<Part> body) {
    subscription.commit(
        change,
        stored -> {
          if (!stored) {
            subscription.amend(change.apply(record()));
          }
          prepared = notification(entityTag(record(), versions), body);
          sendingFullState = owesFullState;
          owesFullState = false;
        });
  }

  private Notification notification(@Nullable String entityTag, List<Part> body) {
    return new Notification(
        subscription.state().isOver(), entityTag, null, new Notification.Content(body), null);
  }

  @Override
  public void completed(Delivery delivery, Instant now) {
    if (delivery == Delivery.DELIVERED) {
      DiffSubscription record = record();
      subscription.amend(
          record.withVersions(record.offered(), record.offered()).owing(owesFullState));
    } else if (delivery == Delivery.REFUSED) {
      // RFC 5875 4.7: nothing may follow a NOTIFY that failed.
      subscription.finish(EndCause.FAILURE);
    } else if (delivery != Delivery.GONE) {
      putBack();
    }
  }

  private void putBack() {
    owesFullState |= sendingFullState;
    stale.set(true);
    subscription.amend(record().withVersions(record().delivered(), record().delivered()));
  }

  private boolean subscriberHolds(
      DiffSubscription record, Map<SelectedResource.Name, String> versions) {
    return record.suppressIfMatch() != null && record.suppresses(entityTag(record, versions));
  }

  private String entityTag(DiffSubscription record, Map<SelectedResource.Name, String> versions) {
    return context.entityTags().apply(Differences.entity(record.selections(), versions));
  }

  private DiffSubscription record() {
    return subscription.record();
  }
}
