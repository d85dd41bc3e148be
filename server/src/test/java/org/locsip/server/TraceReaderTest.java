package org.locsip.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.TraceLine;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.server.TraceReader.Cursor;

class TraceReaderTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");

  private Instant now = Instant.EPOCH;
  private final Tracer first = new Tracer(() -> now);
  private final Tracer second = new Tracer(() -> now);
  private List<Tracer> answering = List.of(first, second);
  private Cursor cursor = Cursor.ofNewTrace();

  @Test
  void theNodesLinesComeOnceAndInTheOrderOfTheirTimes() {
    assertThat(news()).isEmpty();
    write(second, "a");
    write(first, "b");
    write(second, "c");
    assertThat(news()).containsExactly("a", "b", "c");
    assertThat(news()).isEmpty();
  }

  @Test
  void aSilentNodeIsReportedOnceAndItsLinesFollow() {
    news();
    write(second, "a");
    news();
    answering = List.of(first);
    write(second, "b");
    assertThat(news()).singleElement().asString().contains("a node does not answer");
    assertThat(news()).isEmpty();
    answering = List.of(first, second);
    assertThat(news()).containsExactly("all nodes answer again", "b");
  }

  @Test
  void aReaderIsToldWhatItHasMissed() {
    news();
    for (int i = 0; i < 1_003; i++) {
      write(first, "line");
    }
    assertThat(news()).first().asString().startsWith("dropped 3 lines");
    now = now.plus(Tracer.LEASE);
    assertThat(news()).singleElement().asString().contains("interrupted");
  }

  @Test
  void aMadeUpCursorIsRefused() {
    for (String text : List.of("", "id", "id.0.1", "id.0.9999999999999999999-1", "a b.0")) {
      assertThatIllegalArgumentException().isThrownBy(() -> Cursor.parse(text));
    }
  }

  private void write(Tracer node, String text) {
    now = now.plusMillis(1);
    node.about(ALICE, null, null).add(TraceLine.Kind.REQUEST, text);
  }

  private List<String> news() {
    TraceReader reader =
        new TraceReader(
            query ->
                new ClusterInspector.Answers<>(
                    answering.stream()
                        .map(node -> node.read((NodeQuery.ReadTrace) query, List.of()))
                        .toList(),
                    answering.size() == 2),
            () -> now);
    TraceReader.Page page = reader.read(ALICE, null, false, cursor);
    cursor = Cursor.parse(page.cursor());
    return page.lines().stream().map(TraceLine::text).toList();
  }
}
