package org.locsip.enablers.charging;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.locsip.enablers.charging.CreditRequest.Action;
import org.locsip.enablers.charging.CreditRequest.Result;
import org.locsip.enablers.diameter.DiameterReply;
import org.locsip.enablers.diameter.Peer;
import org.locsip.notifier.enabler.Credit;
import org.locsip.notifier.enabler.CreditControl;
import org.locsip.notifier.model.Chargeable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Online charging over Diameter Ro, by direct debiting (RFC 8506 6.3). A debit goes to each open
 * peer in turn, until one decides. Refunds, and debits that no peer has decided, go through a spool
 * like offline records.
 */
public final class OnlineCharging implements CreditControl, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OnlineCharging.class);
  private static final String METRICS = "locsip.credit";

  /** The spool's share of the requests that a peer takes at once. */
  private static final int SPOOL_WINDOW = 32;

  /**
   * How credit is asked for.
   *
   * @param peers the charging system, then its backups
   * @param allowWhenDown whether the service is given, and debited later, while none decides
   * @param timeout how long a debit may wait for its turn, or for the disk
   * @param pause how long to wait before a spooled request is sent again
   */
  public record Ro(
      List<Peer> peers, boolean allowWhenDown, Duration timeout, Duration pause, long spoolBytes) {}

  /** How a debit has ended, and whether a peer may have made it without saying so. */
  private record Attempt(Result result, boolean maybeDebited, String cause) {}

  private final Ro ro;
  private final String ioi;
  private final MeterRegistry meters;
  private final ChargingFunctions functions;
  private final RequestLimiter limiter;
  private final RecordWriter writer;
  private final SpoolSender sender;
  private final ThrottledLog outage;
  private final AtomicLong numbers = new AtomicLong(ThreadLocalRandom.current().nextInt(1 << 30));

  /** The folder keeps the requests that wait, and those permanently refused. */
  public OnlineCharging(Ro ro, String ioi, Path folder, Clock clock, MeterRegistry meters)
      throws IOException {
    this.ro = ro;
    this.ioi = ioi;
    this.meters = meters;
    functions = new ChargingFunctions(ro.peers(), ro.pause(), clock);
    limiter = new RequestLimiter(Peer.MAX_WAITING - SPOOL_WINDOW, ro.timeout(), clock);
    outage = new ThrottledLog(clock, LOG::warn);
    SpoolMetrics metrics = new SpoolMetrics(METRICS, meters);
    Spool spool = metrics.watch(new Spool(folder.resolve("spool"), ro.spoolBytes()));
    writer = new RecordWriter(spool, clock, metrics);
    sender =
        new SpoolSender(
            spool, CreditRequest::read, functions, SPOOL_WINDOW, folder, clock, metrics);
  }

  @Override
  public CompletionStage<Credit> debit(Chargeable event) {
    CreditRequest request =
        new CreditRequest(Action.DEBIT, EventRecord.of(event, ioi), numbers.addAndGet(2));
    Attempt none = new Attempt(Result.TEMPORARY_FAILURE, false, "no peer is open");
    return limiter
        .run(
            () -> ask(request, functions.inOrder(), none),
            new Attempt(Result.TEMPORARY_FAILURE, false, "too many debits wait"))
        .thenCompose(attempt -> decide(request, attempt));
  }

  private CompletableFuture<Attempt> ask(CreditRequest request, List<Peer> peers, Attempt last) {
    if (peers.isEmpty() || last.result() != Result.TEMPORARY_FAILURE) {
      return completedFuture(last);
    }
    Peer peer = peers.get(0);
    return request
        .debit(peer, last.maybeDebited())
        .thenCompose(
            reply -> {
              Result result = CreditRequest.resultOf(reply);
              if (result == Result.TEMPORARY_FAILURE) {
                functions.failed(peer);
              } else {
                functions.succeeded(peer);
              }
              boolean unanswered = reply instanceof DiameterReply.None lost && lost.sent();
              Attempt attempt =
                  new Attempt(result, last.maybeDebited() || unanswered, reply.describe());
              return ask(request, peers.subList(1, peers.size()), attempt);
            });
  }

  private CompletionStage<Credit> decide(CreditRequest request, Attempt attempt) {
    return switch (attempt.result()) {
      case SUCCESS ->
          counted("granted", new Credit.Granted(() -> spool(request.as(Action.REFUND))));
      case FREE -> counted("granted", Credit.FREE);
      case DENIED -> counted("denied", Credit.Refused.DENIED);
      case TEMPORARY_FAILURE, PERMANENT_FAILURE -> undecided(request, attempt);
    };
  }

  private CompletionStage<Credit> undecided(CreditRequest request, Attempt attempt) {
    synchronized (outage) {
      outage.log(
          "The online charging system does not decide (%s), so service is %s"
              .formatted(
                  attempt.cause(), ro.allowWhenDown() ? "given and debited later" : "refused"));
    }
    Runnable reverse = () -> spool(request.as(Action.REVERSE));
    if (ro.allowWhenDown()) {
      return writer
          .write(request::toJson)
          .completeOnTimeout(null, ro.timeout().toMillis(), MILLISECONDS)
          .thenCompose(stored -> counted("deferred", new Credit.Granted(reverse)));
    }
    if (attempt.maybeDebited()) {
      reverse.run();
    }
    return counted("unavailable", Credit.Refused.UNAVAILABLE);
  }

  private void spool(CreditRequest request) {
    var unused = writer.write(request::toJson);
  }

  private CompletionStage<Credit> counted(String outcome, Credit credit) {
    meters.counter(METRICS + ".debits", "outcome", outcome).increment();
    return completedFuture(credit);
  }

  @Override
  public void close() throws IOException {
    try (writer) {
      sender.close();
    }
  }
}
