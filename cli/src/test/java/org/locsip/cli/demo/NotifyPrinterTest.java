package org.locsip.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.cli.common.HumanText;
import org.locsip.client.LocationEvent;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationEvent.Side;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class NotifyPrinterTest {
  private static final Instant START = Instant.parse("2025-01-01T00:00:00Z");
  private static final Position HOME = new Position(46, 14);

  private final StringWriter out = new StringWriter();
  private final NotifyPrinter printer = new NotifyPrinter(new PrintWriter(out), START);

  @Test
  void aLineDescribesWhatTheNotifySaid() {
    hear(DemoUser.MOVEMENT, "subscribe", 1, new Shape.Point(HOME));
    hear(DemoUser.MOVEMENT, "moved", 12, new Shape.Point(Geodesy.destination(HOME, 0, 1_250)));
    hear(DemoUser.OBSCURED, "update", 13, new Shape.Circle(HOME, 2_000));
    Fix fix = Fix.of(START.plusSeconds(13), new Shape.Point(HOME));
    printer.print(
        DemoUser.GEOFENCE,
        new Located("", fix, List.of("exit", "enter"), Map.of("fence", Side.INSIDE)));
    printer.print(DemoUser.BLOCKED_LATER, new LocationEvent.Ended("rejected"));

    assertThat(out.toString().lines().map(line -> line.strip().replaceAll(" +", " ")))
        .containsExactly(
            "fix 1 Bob Alice is at 46.00000, 14.00000",
            "fix 12 Bob Alice has moved 1.25 km, to 46.01125, 14.00000",
            "fix 13 Dave Alice is somewhere within 2 km of 46.00000, 14.00000",
            "fix 14 Carol Alice has crossed the fence both ways, and is now inside",
            "Erin the server ends the subscription: rejected");
  }

  @Test
  void everyNotifyIsCountedThoughFewAreShownAndARefreshIsNeither() {
    for (int fix = 1; fix <= 100; fix++) {
      hear(DemoUser.MOVEMENT, fix == 1 ? "subscribe" : "moved", fix, new Shape.Point(HOME));
    }
    hear(DemoUser.MOVEMENT, "subscribe", 100, new Shape.Point(HOME));
    assertThat(printer.notifies(DemoUser.MOVEMENT)).isEqualTo(100);
    assertThat(printer.notifies(DemoUser.STRANGER)).isZero();
    assertThat(out.toString()).hasLineCount(NotifyPrinter.MAX_LINES + 1).contains("not shown");
  }

  @ParameterizedTest
  @CsvSource({"0, 0 m", "999.4, 999 m", "999.6, 1 km", "1204, 1.2 km", "100000, 100 km"})
  void distancesAreRounded(double metres, String words) {
    assertThat(HumanText.distance(metres)).isEqualTo(words);
  }

  private void hear(DemoUser watcher, String reason, int number, Shape shape) {
    Fix fix = Fix.of(START.plusSeconds(number - 1), shape);
    printer.print(watcher, new Located("", fix, List.of(reason), Map.of()));
  }
}
