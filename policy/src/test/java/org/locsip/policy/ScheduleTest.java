package org.locsip.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In 2030, Vienna's clocks skip 02:00 to 03:00 on 31 March, and repeat it on 27 October. */
class ScheduleTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Mon-Fri 07:00-18:00 | 2030-03-29T07:00+01:00 | true  | 2030-03-29T07:00+01:00 | 2030-03-29T18:00+01:00
          Mon-Fri 07:00-18:00 | 2030-03-29T18:00+01:00 | false | 2030-03-29T18:00+01:00 | 2030-04-01T07:00+02:00
          Sat 22:00-06:00     | 2030-03-31T05:59+02:00 | true  | 2030-03-30T22:00+01:00 | 2030-03-31T06:00+02:00
          Sat 22:00-06:00     | 2030-10-27T02:30+01:00 | true  | 2030-10-26T22:00+02:00 | 2030-10-27T06:00+01:00
          Sun 22:00-06:00     | 2030-06-03T01:00+02:00 | true  | 2030-06-02T22:00+02:00 | 2030-06-03T06:00+02:00
          Sun 22:00-06:00     | 2030-06-02T01:00+02:00 | false | 2030-05-27T06:00+02:00 | 2030-06-02T22:00+02:00
          Sun 02:30-05:00     | 2030-03-31T03:00+02:00 | true  | 2030-03-31T03:00+02:00 | 2030-03-31T05:00+02:00
          Sun 01:00-02:30     | 2030-03-31T01:59+01:00 | true  | 2030-03-31T01:00+01:00 | 2030-03-31T03:00+02:00
          Sun 02:00-02:30     | 2030-04-07T01:00+02:00 | false | 2030-03-24T02:30+01:00 | 2030-04-07T02:00+02:00
          Sun 01:00-02:30     | 2030-10-27T02:45+02:00 | false | 2030-10-27T02:30+02:00 | 2030-10-27T02:00+01:00
          Sun 01:00-02:30     | 2030-10-27T02:15+01:00 | true  | 2030-10-27T02:00+01:00 | 2030-10-27T02:30+01:00
          Mon-Fri 00:00-24:00 | 2030-06-05T00:00+02:00 | true  | 2030-06-03T00:00+02:00 | 2030-06-08T00:00+02:00
          """)
  void itFollowsTheClocksOfItsZone(
      String hours, OffsetDateTime time, boolean holds, OffsetDateTime start, OffsetDateTime end) {
    Schedule schedule = ScheduleText.parse(hours + " Europe/Vienna");

    assertThat(schedule.holdsAt(time.toInstant())).isEqualTo(holds);
    assertThat(schedule.intervalAround(time.toInstant()))
        .isEqualTo(new Schedule.Interval(start.toInstant(), end.toInstant()));
  }

  @Provide
  Arbitrary<Schedule> schedules() {
    Arbitrary<Integer> times =
        Arbitraries.oneOf(
                Arbitraries.integers().between(0, 12), Arbitraries.integers().between(0, 95))
            .map(quarter -> 15 * quarter);
    Arbitrary<Set<DayOfWeek>> days = Arbitraries.of(DayOfWeek.class).set().ofMinSize(1);
    Arbitrary<Schedule.Period> periods =
        Combinators.combine(days, times, times)
            .filter((unused, from, until) -> !from.equals(until))
            .as(Schedule.Period::new);
    // Clocks that change by an hour, by half an hour, and at midnight.
    Arbitrary<ZoneId> zones =
        Arbitraries.of("Europe/Vienna", "Australia/Lord_Howe", "America/Havana", "America/Santiago")
            .map(ZoneId::of);
    return Combinators.combine(periods.list().ofMinSize(1).ofMaxSize(3), zones).as(Schedule::new);
  }

  @Property(seed = "2030", tries = 200)
  void aroundEachChangeOfTheClocksItAgreesWithReadingThem(
      @ForAll("schedules") Schedule schedule, @ForAll @IntRange(max = 700) int day) {
    Instant some = Instant.parse("2030-01-01T00:00:00Z").plus(Duration.ofDays(day));
    Instant shift = schedule.zone().getRules().nextTransition(some).getInstant();
    for (int quarter = -100; quarter < 100; quarter++) {
      Instant time = shift.plusSeconds(900L * quarter);
      boolean holds = clocksShow(schedule, time);
      Schedule.Interval interval = schedule.intervalAround(time);

      assertThat(schedule.holdsAt(time)).isEqualTo(holds);
      assertThat(time.equals(interval.start()))
          .isEqualTo(holds != clocksShow(schedule, time.minusSeconds(1)));
      assertThat(time.plusSeconds(900).equals(interval.end()))
          .isEqualTo(holds != clocksShow(schedule, time.plusSeconds(900)));
    }
    assertThat(ScheduleText.parse(schedule.toString())).isEqualTo(schedule);
  }

  private static boolean clocksShow(Schedule schedule, Instant time) {
    ZonedDateTime clock = time.atZone(schedule.zone());
    int minute = clock.getHour() * 60 + clock.getMinute();
    List<Schedule.Period> periods = schedule.periods();
    return periods.stream()
        .anyMatch(
            it -> {
              boolean begun = it.days().contains(clock.getDayOfWeek()) && minute >= it.from();
              boolean begunYesterday = it.days().contains(clock.getDayOfWeek().minus(1));
              return it.from() < it.until()
                  ? begun && minute < it.until()
                  : begun || (begunYesterday && minute < it.until());
            });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mon\u2013fri 7:00 \u2013 18:00 europe/vienna | Mon-Fri 07:00-18:00 Europe/Vienna
          Monday to Friday from 7am to 6 p.m. (New York) | Mon-Fri 07:00-18:00 America/New_York
          Mo.-Fr.: 07.30-1800, Vienna             | Mon-Fri 07:30-18:00 Europe/Vienna
          weekdays 8-12 and 13-17; Sat 8h-12h UTC | Mon-Fri 08:00-12:00, Mon-Fri 13:00-17:00, Sat 08:00-12:00 UTC
          Mon, Tues and Thurs 9-17 GMT+1          | Mon-Tue,Thu 09:00-17:00 GMT+01:00
          Sun-Thu 22-6 -05:00                     | Mon-Thu,Sun 22:00-06:00 -05:00
          12am-12pm America/Port-au-Prince        | Mon-Sun 00:00-12:00 America/Port-au-Prince
          daily 16:00-00:00 America/Los_Angeles   | Mon-Sun 16:00-24:00 America/Los_Angeles
          weekends 09:00-05:00 Amsterdam          | Sat-Sun 09:00-05:00 Europe/Amsterdam
          """)
  void itIsReadAsPeopleTypeIt(String typed, String meant) {
    assertThat(ScheduleText.parse(typed)).hasToString(meant);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Mon-Fri 07:00-18:00                 | a time zone must follow
          Mon-Fri Europe/Vienna               | give days, hours and a time zone
          Mon-Fri 9-5 UTC                     | is ambiguous
          Mon-Fri 1-5pm UTC                   | is ambiguous
          07:00-18:00 Mon-Fri UTC             | a time zone must follow
          Mon-Fri 07:00-18:00, Sat UTC        | a time zone must follow
          Mon-Fri 07:00-25:00 UTC             | 25:00 is not a time
          Mon-Fri 07:00-07:00 UTC             | must not end when it begins
          Mon-Fry 07:00-18:00 UTC             | is not a day
          M-F 07:00-18:00 UTC                 | is not a day
          Mon-Fri 07:00-18:00 Europe/Viena    | is not a time zone
          Mon-Fri 07:00-18:00 CEST            | is not a time zone
          """)
  void whatIsUnclearIsRefused(String typed, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ScheduleText.parse(typed))
        .withMessageContaining(cause);
  }
}
