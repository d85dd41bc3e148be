package org.locsip.enablers.positioning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.http.Samples.NUMBER;
import static org.locsip.enablers.http.Samples.PIDF;
import static org.locsip.enablers.http.Samples.XML;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.locsip.enablers.held.Held;
import org.locsip.enablers.http.FakeXmlService;
import org.locsip.enablers.http.Samples;
import org.locsip.enablers.mlp.Mlp;
import org.locsip.location.Fix;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.qos.Qos;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.QueryClient;

@Timeout(120)
class LocatorTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  @AutoClose private final FakeXmlService lis = new FakeXmlService();
  @AutoClose private final FakeXmlService gmlc = new FakeXmlService();
  @AutoClose private final QueryClient toLis = client(lis);
  @AutoClose private final QueryClient toGmlc = client(gmlc);

  private static QueryClient client(FakeXmlService neighbour) {
    return new QueryClient(
        new QueryClient.Address(neighbour.url(), null, null),
        HttpLimits.DEFAULT.withTimeout(Locator.LONGEST));
  }

  private PositioningSource held(QueryLimiter limiter) {
    return new PositioningSource(
        "HELD", new Held(XML, PIDF), toLis, limiter, meters, Clock.systemUTC());
  }

  private PositioningSource mlp() {
    Mlp mlp = new Mlp(new Mlp.Client("ls", "", ""), "3.4.0", XML, PIDF);
    return new PositioningSource(
        "MLP", mlp, toGmlc, new QueryLimiter(100, 10), meters, Clock.systemUTC());
  }

  private static CompletableFuture<Optional<Fix>> locate(Qos qos, PositioningSource... sources) {
    return new Locator(List.of(sources), TIMEOUT, TIMEOUT)
        .locate(NUMBER, qos, false)
        .toCompletableFuture();
  }

  @Test
  void theSecondSystemIsAskedOnlyWhenTheFirstHasNothing() {
    PositioningSource[] both = {held(new QueryLimiter(100, 10)), mlp()};
    lis.answer(Samples.heldAnswer("<gml:Point><gml:pos>1 2</gml:pos></gml:Point>"));
    gmlc.answer(Samples.mlpAnswer("<shape><Point><coord><X>3</X><Y>4</Y></coord></Point></shape>"));
    assertThat(locate(Qos.NONE, both).join().map(Fix::shape))
        .contains(new Shape.Point(new Position(1, 2)));
    assertThat(gmlc.asked).isEmpty();

    lis.answer("<error xmlns='urn:ietf:params:xml:ns:geopriv:held' code='notLocatable'/>");
    assertThat(locate(Qos.NONE, both).join().map(Fix::shape))
        .contains(new Shape.Point(new Position(3, 4)));
    assertThat(lis.last().method()).isEqualTo("POST");
    assertThat(lis.last().headers().get("Content-Type")).containsExactly("application/held+xml");
    assertThat(lis.last().headers().get("Accept")).containsExactly("application/held+xml");
    assertThat(gmlc.last().headers()).containsKey("Content-length").doesNotContainKey("Expect");
  }

  @Test
  void theSystemIsToldHowLongItMayTake() {
    PositioningSource source = held(new QueryLimiter(100, 10));
    locate(Qos.NONE, source).join();
    assertThat(lis.last().body()).contains("responseTime=\"16000\"");
    locate(Samples.EVERY_PARAMETER, source).join();
    assertThat(lis.last().body()).contains("responseTime=\"4000\"");
    Qos emergency = new Qos(Qos.QosClass.EMERGENCY, Set.of(), List.of(), null, null, Set.of());
    locate(emergency, source).join();
    assertThat(lis.last().body()).contains("responseTime=\"emergencyDispatch\"");
  }

  @Test
  void pastTheLimitsAQueryGivesNothingAtOnce() {
    lis.handle(exchange -> {});
    PositioningSource source = held(new QueryLimiter(1, 1, () -> 0, (nanos, task) -> {}));
    for (int i = 0; i < 6; i++) {
      assertThat(locate(Qos.NONE, source)).isNotDone();
    }
    assertThat(locate(Qos.NONE, source)).isCompletedWithValue(Optional.empty());
    assertThat(meters.get("locsip.positioning.running").gauge().value()).isOne();
    assertThat(meters.get("locsip.positioning.waiting").gauge().value()).isEqualTo(5);
    assertThat(meters.get("locsip.neighbour.queries").tag("outcome", "overloaded").timer().count())
        .isOne();
  }
}
