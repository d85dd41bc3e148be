package org.locsip.enablers.charging;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.diameter.Peer;
import org.locsip.notifier.enabler.ChargingSpool;
import org.locsip.notifier.model.Chargeable;

/**
 * Offline charging (LOCSIP 7). It accepts events from any thread, and never blocks. A record that
 * has reached the spool is sent at least once, and a possible repeat has the T flag.
 *
 * <pre>
 * event ▶ RecordWriter ▶ Spool ▶ SpoolSender ▶ charging function
 *                      ▶ RotatedFiles
 * </pre>
 */
public final class Charging implements ChargingSpool, AutoCloseable {
  private static final String METRICS = "locsip.charging";

  private final String ioi;
  private final RecordWriter writer;
  private final @Nullable SpoolSender sender;

  /**
   * How records go over Rf.
   *
   * @param peers the charging function, then its backups
   * @param window the most records that may wait for their answers
   * @param pause how long to wait before a record that was not taken is sent again
   */
  public record Rf(List<Peer> peers, int window, Duration pause, long spoolBytes) {}

  private Charging(String ioi, RecordWriter writer, @Nullable SpoolSender sender) {
    this.ioi = ioi;
    this.writer = writer;
    this.sender = sender;
  }

  /** Sends records over Rf. The folder keeps those that wait, and those permanently refused. */
  public static Charging overRf(Rf rf, String ioi, Path folder, Clock clock, MeterRegistry meters)
      throws IOException {
    SpoolMetrics metrics = new SpoolMetrics(METRICS, meters);
    Spool spool = metrics.watch(new Spool(folder.resolve("spool"), rf.spoolBytes()));
    return new Charging(
        ioi,
        new RecordWriter(spool, clock, metrics),
        new SpoolSender(
            spool,
            json -> new AccountingRequest(EventRecord.read(json)),
            new ChargingFunctions(rf.peers(), rf.pause(), clock),
            rf.window(),
            folder,
            clock,
            metrics));
  }

  /** Writes records to JSON Lines files in a folder that exists. */
  public static Charging toFiles(String ioi, Path folder, Clock clock, MeterRegistry meters) {
    Journal files = new RotatedFiles(folder, "records", RotatedFiles.FILE_BYTES, clock);
    return new Charging(
        ioi, new RecordWriter(files, clock, new SpoolMetrics(METRICS, meters)), null);
  }

  @Override
  public CompletionStage<Void> write(Chargeable event) {
    return writer.write(() -> EventRecord.of(event, ioi).toJson());
  }

  @Override
  public void close() throws IOException {
    try (writer) {
      if (sender != null) {
        sender.close();
      }
    }
  }
}
