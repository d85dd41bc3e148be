package org.locsip.enablers.charging;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.micrometer.core.instrument.Counter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.locsip.enablers.charging.Spool.Entry;
import org.locsip.enablers.charging.SpooledRequest.Verdict;
import org.locsip.enablers.diameter.DiameterReply;
import org.locsip.enablers.diameter.Peer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the spool's records in order and in batches, until each is settled: accepted or permanently
 * refused. After any failure the batch size is 1, and it doubles with each success. So a charging
 * function that recovers gets the oldest record first.
 */
final class SpoolSender implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SpoolSender.class);
  private static final long IDLE_MILLIS = 100;

  private final Spool spool;
  private final Function<JsonObject, SpooledRequest> reader;
  private final ResendFiles resend;
  private final ChargingFunctions functions;
  private final int maxWindow;
  private final RefusedRecords refused;
  private final Counter accepted;
  private final ThrottledLog stalled;
  private final ThrottledLog diskFault;
  private final Worker worker = new Worker("locsip-charging-send");

  private final List<Unsettled> unsettled = new ArrayList<>();
  private int window = 1;

  private record Unsettled(Entry entry, SpooledRequest record, boolean possibleDuplicate) {
    /** A refused record was not accepted, but an unanswered one may have been (RFC 6733 3). */
    Unsettled after(DiameterReply reply) {
      return reply instanceof DiameterReply.None none && none.sent()
          ? new Unsettled(entry, record, true)
          : this;
    }
  }

  /** The reader throws for a line that it cannot read. The folder takes the refused records. */
  SpoolSender(
      Spool spool,
      Function<JsonObject, SpooledRequest> reader,
      ChargingFunctions functions,
      int maxWindow,
      Path folder,
      Clock clock,
      SpoolMetrics metrics) {
    this.spool = spool;
    this.functions = functions;
    this.maxWindow = maxWindow;
    this.reader = reader;
    refused = new RefusedRecords(folder, clock, metrics);
    resend = new ResendFiles(folder);
    accepted = metrics.records("accepted");
    stalled = new ThrottledLog(clock, LOG::warn);
    diskFault = new ThrottledLog(clock, LOG::error);
    worker.start(this::step);
  }

  /** Waits for the answers that are due, so that a clean stop repeats no record. */
  @Override
  public void close() throws IOException {
    worker.close();
    try (resend) {
      refused.close();
    }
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
      if (unsettled.isEmpty() && spool.waiting() <= maxWindow) {
        resend.moveSomeTo(spool);
      }
    } catch (IOException e) {
      diskFault.log("The charging spool cannot be read or marked: " + e);
      worker.pause(IDLE_MILLIS);
    }
  }

  private void readAhead() throws IOException {
    for (Entry entry : spool.read(window - unsettled.size())) {
      try {
        SpooledRequest record =
            reader.apply(JsonParser.parseString(entry.line()).getAsJsonObject());
        unsettled.add(new Unsettled(entry, record, entry.maybeSent()));
      } catch (RuntimeException e) {
        // Gson reports a missing or mistyped member in many unchecked ways.
        refused.addUnreadable(entry.line());
      }
    }
  }

  private void send(Peer peer) throws IOException {
    List<Unsettled> batch = unsettled.subList(0, Math.min(window, unsettled.size()));
    spool.sending(batch.get(batch.size() - 1).entry().number());
    List<CompletableFuture<DiameterReply>> replies =
        batch.stream()
            .map(item -> item.record().send(peer, item.entry().number(), item.possibleDuplicate()))
            .toList();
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

  private boolean settles(DiameterReply reply, SpooledRequest record) {
    if (!(reply instanceof DiameterReply.Answer answer)) {
      return false;
    }
    Verdict verdict = record.judge(answer);
    if (verdict == Verdict.ACCEPTED) {
      accepted.increment();
    } else if (verdict == Verdict.REFUSED) {
      refused.add(record, answer.result());
    }
    return verdict != Verdict.SEND_AGAIN;
  }
}
