package org.locsip.enablers.charging;

import com.google.gson.JsonObject;
import io.micrometer.core.instrument.Counter;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the records that can never be sent, so that they neither block the rest nor vanish. */
final class RefusedRecords implements Closeable {
  /** The member that holds a damaged line of the spool. */
  static final String UNREADABLE = "unreadable";

  private static final Logger LOG = LoggerFactory.getLogger(RefusedRecords.class);

  private final Path folder;
  private final Journal files;
  private final Counter count;
  private final ThrottledLog errorLog;

  RefusedRecords(Path folder, Clock clock, SpoolMetrics metrics) {
    this.folder = folder;
    files = new RotatedFiles(folder, "refused", RotatedFiles.FILE_BYTES, clock);
    count = metrics.records("refused");
    errorLog = new ThrottledLog(clock, LOG::error);
  }

  void add(SpooledRequest record, int result) {
    JsonObject json = record.toJson();
    json.addProperty("result", result);
    keep(json, "refused for good, with result " + result);
  }

  void addUnreadable(String line) {
    JsonObject json = new JsonObject();
    json.addProperty(UNREADABLE, line);
    keep(json, "unreadable in the spool");
  }

  @Override
  public void close() throws IOException {
    files.close();
  }

  private void keep(JsonObject json, String why) {
    String line = EventRecord.line(json);
    try {
      files.append(List.of(line));
      errorLog.log(
          "A charging record is %s. It is kept in %s for `locsip charging resend`; so far there are %d"
              .formatted(why, folder, (long) count.count() + 1));
    } catch (IOException e) {
      // No retry: that would stall the spool, and draining it may be the only way to free the disk.
      LOG.error("A charging record is {}, and cannot be kept ({}): {}", why, e.toString(), line);
    }
    count.increment();
  }
}
