package org.locsip.server;

import java.util.Locale;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.AuditEvent;
import org.locsip.notifier.model.PairEvent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The SIP side's lines of the audit log. */
final class AuditLog {
  private static final Logger LOG = LoggerFactory.getLogger(AuditLine.LOGGER);

  private AuditLog() {}

  static void write(AuditLine line) {
    LOG.info(line.toString());
  }

  /** A decision on who may watch whom, or the end of a subscription. */
  static void write(AuditEvent event) {
    AuditLine line =
        new AuditLine(event.verdict().name().toLowerCase(Locale.ROOT))
            .with("target", event.target())
            .withAll(
                "watcher", event.watcher().identities().stream().map(UserId::uri).sorted().toList())
            .with("anonymous", event.watcher().anonymous());
    write(
        event.cause() == null
            ? line.withAll("rules", event.ruleIds().stream().map(AuditLine::encode).toList())
            : line.with("cause", event.cause().name().toLowerCase(Locale.ROOT)));
  }

  /** The beginning or end of a pair of URIs. */
  static void write(PairEvent event) {
    AuditLine line =
        new AuditLine(event.kind().name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .with("sip", event.sip())
            .with("tel", event.tel());
    write(
        event.basis() == null
            ? line
            : line.with("basis", event.basis().name().toLowerCase(Locale.ROOT)));
  }
}
