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

/**
 * Counts how one neighbour's questions end, and tells the operator of each kind of failure without
 * a line for each of a million Targets.
 */
public final class Outcomes {
  static final Duration QUIET = Duration.ofSeconds(30);

  /** A parser's complaint may quote what it read. */
  private static final Pattern COORDINATE =
      Pattern.compile("(?<![\\d.])\\d++(?: \\d++){0,2}[.,]\\d++(?!\\.\\d)");

  private final String neighbour;
  private final InstantSource clock;
  private final BiConsumer<Level, String> log;
  private final Timer answered;
  private final Map<Kind, Timer> failed = new EnumMap<>(Kind.class);
  private final Map<Kind, Instant> quietUntil = new EnumMap<>(Kind.class);
  private final Map<Kind, Long> untold = new EnumMap<>(Kind.class);

  /** The neighbour's name is that of its protocol, such as {@code HELD}. */
  public Outcomes(String neighbour, MeterRegistry meters, InstantSource clock) {
    this(
        neighbour,
        meters,
        clock,
        (level, line) -> LoggerFactory.getLogger(Outcomes.class).atLevel(level).log(line));
  }

  Outcomes(
      String neighbour, MeterRegistry meters, InstantSource clock, BiConsumer<Level, String> log) {
    this.neighbour = neighbour;
    this.clock = clock;
    this.log = log;
    answered = timer(meters, neighbour, "answered");
    for (Kind kind : Kind.values()) {
      failed.put(kind, timer(meters, neighbour, kind.name()));
    }
  }

  Instant now() {
    return clock.instant();
  }

  void answered(Instant asked) {
    answered.record(since(asked));
  }

  /** For a question that was given up before it was sent. */
  public void notAsked(UserId target, NoAnswerException failure) {
    failed(target, now(), failure);
  }

  synchronized void failed(UserId target, Instant asked, NoAnswerException failure) {
    Kind kind = failure.kind();
    Objects.requireNonNull(failed.get(kind)).record(since(asked));
    String reason = COORDINATE.matcher(String.valueOf(failure.getMessage())).replaceAll("#");
    String line = neighbour + " gave nothing for " + target + ": " + reason;
    if (now().isBefore(quietUntil.getOrDefault(kind, Instant.MIN))) {
      untold.merge(kind, 1L, Long::sum);
      log.accept(Level.DEBUG, line);
      return;
    }
    quietUntil.put(kind, now().plus(QUIET));
    Long others = untold.remove(kind);
    log.accept(
        kind == Kind.UNKNOWN ? Level.INFO : Level.WARN,
        others == null ? line : line + " (and " + others + " like it since the last such line)");
  }

  /** A timer ignores a negative time, as when the clock is set back. */
  private Duration since(Instant asked) {
    Duration taken = Duration.between(asked, now());
    return taken.isNegative() ? Duration.ZERO : taken;
  }

  private static Timer timer(MeterRegistry meters, String neighbour, String outcome) {
    return Timer.builder("locsip.neighbour.queries")
        .description("Questions to a HELD server, a GMLC or a GPM, by how they ended")
        .tag("neighbour", neighbour.toLowerCase(Locale.ROOT))
        .tag("outcome", outcome.toLowerCase(Locale.ROOT))
        .register(meters);
  }
}
