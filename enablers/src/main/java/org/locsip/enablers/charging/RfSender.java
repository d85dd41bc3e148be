package org.locsip.enablers.charging;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.locsip.enablers.charging.Spool.Entry;
import org.locsip.enablers.diameter.Peer;
import org.locsip.enablers.diameter.Reply;
import org.locsip.enablers.diameter.Request;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the spool's records in order, a batch at a time, until each is taken or refused for good.
 * After any failure a batch is one record, and it doubles with each that goes well. So a charging
 * function that comes back gets the oldest first.
 */
final class RfSender implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RfSender.class);
  private static final long IDLE_MILLIS = 100;

  private final Spool spool;
  private final ChargingFunctions functions;
  private final int maxWindow;
  private final Refusals refusals;
  private final Counter accepted;
  private final Alarm stalled;
  private final Alarm diskFault;
  private final Worker worker = new Worker("locsip-charging-send");

  private final List<Unsettled> unsettled = new ArrayList<>();
  private int window = 1;

  private record Unsettled(Entry entry, EventRecord record, boolean possibleDuplicate) {
    Request request() {
      return new Request(
          record.id(),
          entry.number(),
          possibleDuplicate,
          avps -> AccountingRequest.write(record, avps));
    }

    /** A refusal says that the record was not taken; silence does not (RFC 6733 3). */
    Unsettled after(Reply reply) {
      return reply instanceof Reply.None none && none.sent()
          ? new Unsettled(entry, record, true)
          : this;
    }
  }

  RfSender(
      Spool spool,
      ChargingFunctions functions,
      int maxWindow,
      Refusals refusals,
      Clock clock,
      MeterRegistry meters) {
    this.spool = spool;
    this.functions = functions;
    this.maxWindow = maxWindow;
    this.refusals = refusals;
    accepted = meters.counter("locsip.charging.records", "outcome", "accepted");
    stalled = new Alarm(clock, LOG::warn);
    diskFault = new Alarm(clock, LOG::error);
    worker.start(this::step);
  }

  /** Waits for the answers that are due, so that a clean stop repeats no record. */
  @Override
  public void close() throws IOException {
    worker.close();
    refusals.close();
  }

  private void step() throws InterruptedException {
    if (unsettled.isEmpty()) {
      spool.await(IDLE_MILLIS);
    }
    try {
      readAhead();
      Optional<Peer> peer = functions.choose();
      if (!unsettled.isEmpty() && peer.isPresent()) {
        send(peer.get());
      } else if (!unsettled.isEmpty()) {
        window = 1;
        worker.pause(IDLE_MILLIS);
      }
      spool.settle(unsettled.isEmpty() ? null : unsettled.get(0).entry());
    } catch (IOException e) {
      diskFault.raise("The charging spool cannot be read or marked: " + e);
      worker.pause(IDLE_MILLIS);
    }
  }

  private void readAhead() throws IOException {
    for (Entry entry : spool.read(window - unsettled.size())) {
      EventRecord.fromJson(entry.line())
          .ifPresentOrElse(
              record -> unsettled.add(new Unsettled(entry, record, entry.maybeSent())),
              () -> refusals.unreadable(entry.line()));
    }
  }

  private void send(Peer peer) throws IOException {
    List<Unsettled> batch = unsettled.subList(0, Math.min(window, unsettled.size()));
    spool.sending(batch.get(batch.size() - 1).entry().number());
    List<CompletableFuture<Reply>> replies =
        batch.stream().map(item -> peer.ask(item.request())).toList();
    List<Unsettled> again = new ArrayList<>();
    for (int i = 0; i < replies.size(); i++) {
      Reply reply = replies.get(i).join();
      if (!settles(reply, batch.get(i).record())) {
        again.add(batch.get(i).after(reply));
        stalled.raise(
            "The charging function %s does not take a record (%s). %d wait on disk"
                .formatted(peer, reply.describe(), spool.waiting()));
      }
    }
    batch.clear();
    batch.addAll(again);
    if (again.isEmpty()) {
      functions.succeeded(peer);
      window = Math.min(2 * window, maxWindow);
    } else {
      functions.failed(peer);
      window = 1;
    }
  }

  private boolean settles(Reply reply, EventRecord record) {
    if (!(reply instanceof Reply.Answer answer)) {
      return false;
    }
    if (answer.isSuccess()) {
      accepted.increment();
    } else if (answer.isPermanentFailure()) {
      refusals.refused(record, answer.result());
    }
    return answer.isSuccess() || answer.isPermanentFailure();
  }
}
