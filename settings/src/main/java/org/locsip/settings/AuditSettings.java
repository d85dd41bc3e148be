package org.locsip.settings;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** The audit log. */
public final class AuditSettings {
  /** The value of {@link #RETENTION} that deletes nothing. */
  public static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();

  /** If it is not set, the default depends on the release that began the data folder's log. */
  public static final Setting<Optional<Duration>> RETENTION =
      Setting.of("audit.retention.days", "", Parsers.optional(AuditSettings::retention));

  private AuditSettings() {}

  /** 0 is refused, since it means "keep all" to some operators and "keep none" to others. */
  private static Duration retention(String text) {
    if (text.equalsIgnoreCase("forever")) {
      return FOREVER;
    }
    if (!text.matches("[1-9]\\d{0,4}")) {
      throw new IllegalArgumentException("expected a number of days from 1 to 99999, or forever");
    }
    return Duration.ofDays(Integer.parseInt(text));
  }
}
