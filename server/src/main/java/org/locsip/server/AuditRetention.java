package org.locsip.server;

import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.function.Consumer;
import org.locsip.accounts.AuditFiles;
import org.locsip.accounts.AuditLine;
import org.locsip.settings.AuditSettings;
import org.locsip.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes the audit log's files once they are older than the retention. */
final class AuditRetention implements Runnable {
  static final Duration INTERVAL = Duration.ofDays(1);

  private static final Logger LOG = LoggerFactory.getLogger(AuditRetention.class);

  private final AuditFiles files;
  private final Duration retention;
  private final InstantSource clock;
  private final Consumer<AuditLine> audit;

  /** Make it before the server writes to the audit log. */
  AuditRetention(Settings settings, InstantSource clock, Consumer<AuditLine> audit) {
    this.clock = clock;
    this.audit = audit;
    files = new AuditFiles(settings.get(Settings.DATA));
    try {
      files.markIfNew();
    } catch (IOException e) {
      LOG.warn("Cannot mark the audit log as new: {}", e.toString());
    }
    retention = settings.get(AuditSettings.RETENTION).orElseGet(files::defaultRetention);
    if (keepsAll() && settings.get(AuditSettings.RETENTION).isEmpty()) {
      LOG.info(
          "An earlier release began the audit log, so all of it is kept until {} is set",
          AuditSettings.RETENTION.variable());
    }
  }

  private boolean keepsAll() {
    return retention.equals(AuditSettings.FOREVER);
  }

  /**
   * Its own line also makes an idle server rotate the log, so that no line stays in it for ever.
   */
  @Override
  public void run() {
    if (keepsAll()) {
      return;
    }
    try {
      int deleted = files.deleteOlderThan(clock.instant().minus(retention));
      audit.accept(
          new AuditLine("retention").with("days", retention.toDays()).with("deleted", deleted));
    } catch (IOException e) {
      LOG.warn("Cannot delete the audit log's old files: {}", e.toString());
    }
  }
}
