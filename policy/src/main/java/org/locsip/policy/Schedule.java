package org.locsip.policy;

import static java.util.stream.Collectors.joining;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Hours that come back each week: our {@code schedule} condition. It holds whenever the clocks of
 * its zone show a time inside one of its periods. So an hour that daylight saving skips never
 * holds, and one that it repeats holds twice.
 */
public final class Schedule {
  static final int MINUTES_A_DAY = 24 * 60;
  private static final int MINUTES_A_WEEK = 7 * MINUTES_A_DAY;
  private static final int MAX_PERIODS = 32;

  /** Daylight saving can skip a week's only period, so the last change may be two weeks ago. */
  private static final Duration LOOK_BACK = Duration.ofDays(15);

  /**
   * The same hours on some days. It includes its start, and not its end.
   *
   * @param days those on which it begins
   * @param from in minutes after midnight
   * @param until the same, up to 24:00. If it is less than {@code from}, it is on the next day
   */
  public record Period(Set<DayOfWeek> days, int from, int until) {
    public Period {
      days = Set.copyOf(days);
      until = until == 0 && from > 0 ? MINUTES_A_DAY : until;
      if (from == MINUTES_A_DAY) {
        throw new IllegalArgumentException("a period cannot begin at 24:00; write 00:00");
      } else if (from == until) {
        throw new IllegalArgumentException(
            "a period must not end when it begins; a whole day is 00:00-24:00");
      }
    }

    @Override
    public String toString() {
      return ScheduleText.ofDays(days)
          + " "
          + ScheduleText.ofTime(from)
          + "-"
          + ScheduleText.ofTime(until);
    }
  }

  /** The time between two changes. Null is an open end. */
  record Interval(@Nullable Instant start, @Nullable Instant end) {}

  private final List<Period> periods;
  private final ZoneId zone;

  /** The minutes of the week at which it begins or ceases to hold, in order. */
  private final int[] edges;

  private final boolean holdsAsWeekEnds;

  Schedule(List<Period> periods, ZoneId zone) {
    if (periods.isEmpty() || periods.size() > MAX_PERIODS) {
      throw new IllegalArgumentException("a schedule needs 1 to " + MAX_PERIODS + " periods");
    }
    this.periods = List.copyOf(periods);
    this.zone = zone;
    BitSet minutes = new BitSet();
    for (Period period : periods) {
      int end = period.until + (period.until < period.from ? MINUTES_A_DAY : 0);
      for (DayOfWeek day : period.days) {
        minutes.set(midnight(day) + period.from, midnight(day) + end);
      }
    }
    // Sunday's night shift ends on Monday.
    minutes.or(minutes.get(MINUTES_A_WEEK, MINUTES_A_WEEK + MINUTES_A_DAY));
    holdsAsWeekEnds = minutes.get(MINUTES_A_WEEK - 1);
    edges = edgesOf(minutes, holdsAsWeekEnds);
  }

  private static int[] edgesOf(BitSet minutes, boolean holdsBefore) {
    IntStream.Builder edges = IntStream.builder();
    int edge = holdsBefore ? minutes.nextClearBit(0) : minutes.nextSetBit(0);
    while (edge >= 0 && edge < MINUTES_A_WEEK) {
      edges.add(edge);
      edge = minutes.get(edge) ? minutes.nextClearBit(edge) : minutes.nextSetBit(edge);
    }
    return edges.build().toArray();
  }

  public List<Period> periods() {
    return periods;
  }

  public ZoneId zone() {
    return zone;
  }

  boolean holdsAt(Instant time) {
    int passed = edgesUpTo(minuteOfWeek(LocalDateTime.ofInstant(time, zone)));
    return holdsAsWeekEnds == (passed % 2 == 0);
  }

  /** From its last change, which may be at that very time, to its next. */
  Interval intervalAround(Instant time) {
    if (edges.length == 0) {
      return new Interval(null, null);
    }
    Instant start = time.minus(LOOK_BACK);
    Instant end = nextChange(start);
    while (!end.isAfter(time)) {
      start = end;
      end = nextChange(start);
    }
    return new Interval(start, end);
  }

  /** It can change only when the clocks reach an edge, or are themselves changed. */
  private Instant nextChange(Instant time) {
    boolean holds = holdsAt(time);
    Instant next = time;
    do {
      LocalDateTime local = LocalDateTime.ofInstant(next, zone);
      int minute = minuteOfWeek(local);
      int passed = edgesUpTo(minute);
      int edge = passed < edges.length ? edges[passed] : edges[0] + MINUTES_A_WEEK;
      LocalDateTime due = local.truncatedTo(ChronoUnit.MINUTES).plusMinutes(edge - minute);
      ZoneOffsetTransition shift = zone.getRules().nextTransition(next);
      next = next.plus(Duration.between(local, due));
      if (shift != null && shift.getInstant().isBefore(next)) {
        next = shift.getInstant();
      }
    } while (holdsAt(next) == holds);
    return next;
  }

  private int edgesUpTo(int minute) {
    int passed = 0;
    while (passed < edges.length && edges[passed] <= minute) {
      passed++;
    }
    return passed;
  }

  private static int minuteOfWeek(LocalDateTime time) {
    return midnight(time.getDayOfWeek()) + time.get(ChronoField.MINUTE_OF_DAY);
  }

  private static int midnight(DayOfWeek day) {
    return (day.getValue() - 1) * MINUTES_A_DAY;
  }

  long heapBytes() {
    return 96 + 80L * periods.size() + 4L * edges.length;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Schedule that && periods.equals(that.periods) && zone.equals(that.zone);
  }

  @Override
  public int hashCode() {
    return Objects.hash(periods, zone);
  }

  /** Such as {@code Mon-Fri 07:00-18:00 Europe/Vienna}, which {@link ScheduleText} reads. */
  @Override
  public String toString() {
    return periods.stream().map(Period::toString).collect(joining(", ")) + " " + zone;
  }
}
