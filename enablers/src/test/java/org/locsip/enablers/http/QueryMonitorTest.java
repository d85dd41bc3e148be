package org.locsip.enablers.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.http.Samples.ALICE;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.slf4j.event.Level;

class QueryMonitorTest {
  private final List<String> lines = new ArrayList<>();
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private Instant now = Samples.NOW;
  private final QueryMonitor monitor =
      new QueryMonitor(
          "HELD",
          meters,
          () -> now,
          (level, line) -> {
            if (level != Level.DEBUG) {
              lines.add(level + " " + line);
            }
          });

  private void fail(Kind kind, String reason) {
    monitor.failed(ALICE, now, new NoAnswerException(kind, reason));
  }

  @Test
  void manyFailuresAreCountedAndLoggedOnceWithoutHidingAnotherKind() {
    for (int i = 0; i < 1000; i++) {
      fail(Kind.UNKNOWN, "error locationUnknown");
    }
    fail(Kind.UNREACHABLE, "refused by 127.0.0.1:9");
    now = now.plus(QueryMonitor.LOG_INTERVAL);
    fail(Kind.UNKNOWN, "error notLocatable");
    assertThat(lines)
        .containsExactly(
            "INFO HELD gave nothing for sip:alice@example.com: error locationUnknown",
            "WARN HELD gave nothing for sip:alice@example.com: refused by 127.0.0.1:9",
            "INFO HELD gave nothing for sip:alice@example.com: error notLocatable"
                + " (and 999 like it since the last such line)");
    assertThat(meters.get("locsip.neighbour.queries").tag("outcome", "unknown").timer().count())
        .isEqualTo(1001);
  }

  @Test
  void coordinatesThatAParserQuotesStayOutOfTheLog() {
    fail(Kind.UNREACHABLE, "Invalid header: <pos>48.2082 -16.3738</pos><X>51 03 07.25N");
    assertThat(lines).singleElement().asString().endsWith("<pos># -#</pos><X>#N");
  }
}
