package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class BuildersTest {
  private static final Shape CIRCLE = new Shape.Circle(new Position(0.00001, -2), 1e7);

  @Test
  void whatCannotBeSentIsRefusedWhereItIsGiven() {
    List<ThrowingCallable> misuses =
        List.of(
            () -> Query.of("alice@example.com"),
            () -> Query.of("sip:alice@example.com\r\nPriority: emergency"),
            () -> Query.of("sip:a>;tag=1@example.com"),
            () -> Query.ofAll(List.of()),
            () -> Filter.empty().moved(Double.NaN),
            () -> Filter.empty().fence("a", CIRCLE).fence("a", CIRCLE),
            () -> Filter.empty().fence("a\nb", CIRCLE),
            () -> Filter.empty().fence("a", new Shape.Point(new Position(0, 0))),
            () -> Filter.empty().addressChanges("city"),
            () -> Filter.ofDocument("<presence/>".getBytes(UTF_8)),
            () -> Qos.assured().maxAge(Duration.ofSeconds(-1)),
            () -> Rate.any().atMostEvery(Duration.ZERO),
            () -> Rate.any().atMostEvery(Duration.ofSeconds(2)).atLeastEvery(Duration.ofSeconds(1)),
            () -> LocationClient.builder("sips:example.com;transport=udp", "sip:bob@example.com"),
            () -> LocationClient.builder("sip:example.com:70000", "sip:bob@example.com"),
            () -> LocationClient.builder("sip:example.com", "tel:+15550100").login("bob", "x"));
    misuses.forEach(misuse -> assertThatIllegalArgumentException().isThrownBy(misuse));
  }

  @Test
  void namesStayTextAndNumbersArePlain() {
    MimePart part = Filter.empty().fence("\"><&", CIRCLE).part();
    assertThat(new String(part.content(), UTF_8))
        .contains("id=\"&quot;&gt;&lt;&amp;\"", ">0.00001 -2<", ">10000000<");
  }

  @Test
  void lateAndPassingHoldForEveryFence() {
    MimePart part =
        Filter.empty()
            .fence("a", CIRCLE)
            .passing()
            .late()
            .fence("b", CIRCLE, Duration.ofSeconds(5))
            .part();
    assertThat(new String(part.content(), UTF_8))
        .contains(
            "<exit id=\"a\" x:late=\"true\" x:passing=\"true\">",
            "<enter id=\"b\" x:dwell=\"5\" x:late=\"true\" x:passing=\"true\">");
  }

  @Test
  void aDocumentGetsTheTypeOfItsDialect() {
    byte[] unbound = "<filter-set><filter><gs:Circle/></filter></filter-set>".getBytes(UTF_8);
    assertThat(Filter.ofDocument(unbound).part().type()).isEqualTo("application/simple-filter+xml");
    assertThat(Filter.empty().part()).isNull();
  }
}
