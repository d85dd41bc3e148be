package org.locsip.console.me;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.locsip.console.subscriber.AuditHistory.Line;

class LooksTest {
  private static final String BOB = "sip:bob@example.com";

  @Test
  void linesAreCountedByWhoAskedAndAPreviewIsTheOperators() {
    List<Line> lines =
        List.of(
            line(5, "previewed", BOB),
            line(4, "refused", BOB + "|tel:+15550100"),
            line(3, "emergency", "-"),
            line(2, "admitted", BOB),
            line(1, "admitted", BOB));

    assertThat(Looks.of(lines))
        .containsExactly(
            new Looks(null, true, Instant.ofEpochSecond(5), 0, 0, 0),
            new Looks(BOB, false, Instant.ofEpochSecond(4), 2, 1, 0),
            new Looks(null, false, Instant.ofEpochSecond(3), 0, 0, 1));
  }

  private static Line line(int second, String event, String watcher) {
    return new Line(Instant.ofEpochSecond(second), event, Map.of("watcher", watcher));
  }
}
