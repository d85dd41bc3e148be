package org.locsip.enablers.http;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.locsip.location.identity.UserId;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Times one service's queries by outcome, and logs each kind of failure at most once in 30 s. */
public final class QueryMonitor {
  static final Duration LOG_INTERVAL = Duration.ofSeconds(30);

  /** A parser's error message may quote coordinates, which must not be logged. */
  private static final Pattern COORDINATE =
      Pattern.compile("(?<![\\d.])\\d++(?: \\d++){0,2}[.,]\\d++(?!\\.\\d)");

  private final String service;
  private final InstantSource clock;
  private final BiConsumer<Level, String> log;
  private final Timer answered;
  private final Map<Kind, Timer> failed = new EnumMap<>(Kind.class);
  private final Map<Kind, Instant> quietUntil = new EnumMap<>(Kind.class);
  private final Map<Kind, Long> suppressed = new EnumMap<>(Kind.class);

  /** The service is named by its protocol, such as {@code HELD}. */
  public QueryMonitor(String service, MeterRegistry meters, InstantSource clock) {
    this(
        service,
        meters,
        clock,
        (level, line) -> LoggerFactory.getLogger(QueryMonitor.class).atLevel(level).log(line));
  }

  QueryMonitor(
      String service, MeterRegistry meters, InstantSource clock, BiConsumer<Level, String> log) {
    this.service = service;
    this.clock = clock;
    this.log = log;
    answered = timer(meters, service, "answered");
    for (Kind kind : Kind.values()) {
      failed.put(kind, timer(meters, service, kind.name()));
    }
  }

  Instant now() {
    return clock.instant();
  }

  void answered(Instant started) {
    answered.record(since(started));
  }

  /** For a query that was dropped before it was sent. */
  public void notAsked(UserId target, NoAnswerException failure) {
    failed(target, now(), failure);
  }

  synchronized void failed(UserId target, Instant started, NoAnswerException failure) {
    Kind kind = failure.kind();
    Objects.requireNonNull(failed.get(kind)).record(since(started));
    String reason = COORDINATE.matcher(String.valueOf(failure.getMessage())).replaceAll("#");
    String line = service + " gave nothing for " + target + ": " + reason;
    if (now().isBefore(quietUntil.getOrDefault(kind, Instant.MIN))) {
      suppressed.merge(kind, 1L, Long::sum);
      log.accept(Level.DEBUG, line);
      return;
    }
    quietUntil.put(kind, now().plus(LOG_INTERVAL));
    Long others = suppressed.remove(kind);
    log.accept(
        kind == Kind.UNKNOWN ? Level.INFO : Level.WARN,
        others == null ? line : line + " (and " + others + " like it since the last such line)");
  }

  /** A timer ignores a negative time, as when the clock is set back. */
  private Duration since(Instant started) {
    Duration taken = Duration.between(started, now());
    return taken.isNegative() ? Duration.ZERO : taken;
  }

  private static Timer timer(MeterRegistry meters, String service, String outcome) {
    return Timer.builder("locsip.neighbour.queries")
        .description("Questions to a HELD server, a GMLC or a GPM, by how they ended")
        .tag("neighbour", service.toLowerCase(Locale.ROOT))
        .tag("outcome", outcome.toLowerCase(Locale.ROOT))
        .register(meters);
  }
}
