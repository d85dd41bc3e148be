package org.locsip.sip.server;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Admission;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One line for each decision on who may watch whom. No value holds a space or a line end. */
final class AuditLog {
  private static final Logger LOG = LoggerFactory.getLogger("org.locsip.audit");

  private AuditLog() {}

  static void write(Admission admission) {
    LOG.info(line(admission));
  }

  static String line(Admission admission) {
    return admission.verdict().name().toLowerCase(Locale.ROOT)
        + " target="
        + admission.target()
        + " watcher="
        + list(admission.watcher().identities().stream().map(UserId::uri).sorted())
        + " anonymous="
        + admission.watcher().anonymous()
        + " rules="
        + list(
            admission.ruleIds().stream().map(id -> URLEncoder.encode(id, StandardCharsets.UTF_8)));
  }

  private static String list(Stream<String> values) {
    String joined = values.collect(Collectors.joining("|"));
    return joined.isEmpty() ? "-" : joined;
  }
}
