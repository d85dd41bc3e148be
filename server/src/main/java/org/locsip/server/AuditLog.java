package org.locsip.server;

import java.util.Locale;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.AuditEvent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The SIP side's lines of the audit log. */
final class AuditLog {
  private static final Logger LOG = LoggerFactory.getLogger(AuditLine.LOGGER);

  private AuditLog() {}

  static void write(AuditLine line) {
    LOG.info(line.toString());
  }

  /** A decision on who may watch whom. */
  static void write(AuditEvent admission) {
    write(
        new AuditLine(admission.verdict().name().toLowerCase(Locale.ROOT))
            .with("target", admission.target())
            .withAll(
                "watcher",
                admission.watcher().identities().stream().map(UserId::uri).sorted().toList())
            .with("anonymous", admission.watcher().anonymous())
            .withAll("rules", admission.ruleIds().stream().map(AuditLine::encode).toList()));
  }
}
