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
import org.locsip.enablers.diameter.DiameterReply;
import org.locsip.enablers.diameter.DiameterRequest;
import org.locsip.enablers.diameter.Peer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the spool's records in order and in batches, until each is settled: accepted or permanently
 * refused. After any failure the batch size is 1, and it doubles with each success. So a charging
 * function that recovers gets the oldest record first.
 */
final class RfSender implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RfSender.class);
  private static final long IDLE_MILLIS = 100;

  private final Spool spool;
  private final ChargingFunctions functions;
  private final int maxWindow;
  private final RefusedRecords refused;
  private final Counter accepted;
  private final ThrottledLog stalled;
  private final ThrottledLog diskFault;
  private final Worker worker = new Worker("locsip-charging-send");

  private final List<Unsettled> unsettled = new ArrayList<>();
  private int window = 1;

  private record Unsettled(Entry entry, EventRecord record, boolean possibleDuplicate) {
    DiameterRequest request() {
      return new DiameterRequest(
          record.id(),
          entry.number(),
          possibleDuplicate,
          avps -> AccountingRequest.write(record, avps));
    }

    /** A refused record was not accepted, but an unanswered one may have been (RFC 6733 3). */
    Unsettled after(DiameterReply reply) {
      return reply instanceof DiameterReply.None none && none.sent()
          ? new Unsettled(entry, record, true)
          : this;
    }
  }

  RfSender(
      Spool spool,
      ChargingFunctions functions,
      int maxWindow,
      RefusedRecords refused,
      Clock clock,
      MeterRegistry meters) {
    this.spool = spool;
    this.functions = functions;
    this.maxWindow = maxWindow;
    this.refused = refused;
    accepted = meters.counter("locsip.charging.records", "outcome", "accepted");
    stalled = new ThrottledLog(clock, LOG::warn);
    diskFault = new ThrottledLog(clock, LOG::error);
    worker.start(this::step);
  }

  /** Waits for the answers that are due, so that a clean stop repeats no record. */
  @Override
  public void close() throws IOException {
    worker.close();
    refused.close();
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
      diskFault.log("The charging spool cannot be read or marked: " + e);
      worker.pause(IDLE_MILLIS);
    }
  }

  private void readAhead() throws IOException {
    for (Entry entry : spool.read(window - unsettled.size())) {
      EventRecord.fromJson(entry.line())
          .ifPresentOrElse(
              record ->
                  unsettled.add(
                      new Unsettled(
                          entry, record, entry.maybeSent() || record.possibleDuplicate())),
              () -> refused.addUnreadable(entry.line()));
    }
  }

  private void send(Peer peer) throws IOException {
    List<Unsettled> batch = unsettled.subList(0, Math.min(window, unsettled.size()));
    spool.sending(batch.get(batch.size() - 1).entry().number());
    List<CompletableFuture<DiameterReply>> replies =
        batch.stream().map(item -> peer.ask(item.request())).toList();
    List<Unsettled> again = new ArrayList<>();
    for (int i = 0; i < replies.size(); i++) {
      DiameterReply reply = replies.get(i).join();
      if (!settles(reply, batch.get(i).record())) {
        again.add(batch.get(i).after(reply));
        stalled.log(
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

  private boolean settles(DiameterReply reply, EventRecord record) {
    if (!(reply instanceof DiameterReply.Answer answer)) {
      return false;
    }
    if (answer.isSuccess()) {
      accepted.increment();
    } else if (answer.isPermanentFailure()) {
      refused.add(record, answer.result());
    }
    return answer.isSuccess() || answer.isPermanentFailure();
  }
}
