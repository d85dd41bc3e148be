package org.locsip.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.it.harness.Event;

/** The fault run's zeros mean something only if its judge can count. */
class EventLogTest {
  /** Steps 1 to 3 are owed. Each event is its number, its direction and its step. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 exit 1, 2 enter 2, 2 enter 2, 3 exit 3 | []                  | {}
          1 exit 1, 2 enter 2                      | []                  | {3}
          1 exit 1, 3 exit 3                       | [GAP]               | {2}
          1 exit 1, 2 exit 3, 3 enter 2            | [OUT_OF_ORDER]      | {}
          2 enter 2, 1 exit 1, 3 exit 3            | [GAP, OUT_OF_ORDER] | {}
          1 exit 1, 1 enter 2, 2 exit 3            | [AMBIGUOUS]         | {2}
          1 exit 1, 2 exit 1                       | [INVENTED]          | {2, 3}
          1 enter 1                                | [INVENTED]          | {1, 2, 3}
          1 enter 0                                | [INVENTED]          | {1, 2, 3}
          """)
  void eachFlawIsFound(String events, String flaws, String missed) {
    EventLog log = new EventLog();
    IntStream.rangeClosed(1, 3).forEach(log::allow);
    log.owed.set(1, 4);
    for (String text : events.split(", ")) {
      String[] words = text.split(" ");
      Event event = new Event("", Long.parseLong(words[0]), 0, words[1] + "=1;time=any", "");
      Step step = new Step(0, Integer.parseInt(words[2]));
      log.arrived(event, step);
      log.take(event, step);
    }
    assertThat(log.findings.stream().map(EventLog.Finding::flaw).distinct().toList())
        .hasToString(flaws);
    assertThat(log.missed()).hasToString(missed);
  }
}
