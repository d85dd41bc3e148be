package org.locsip.cli.sip;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.locsip.client.LocationEvent;
import org.locsip.client.LocationEvent.Entered;
import org.locsip.client.LocationEvent.Exited;
import org.locsip.client.LocationEvent.Gap;
import org.locsip.location.Fix;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class EventTextTest {
  private static final Instant NOW = Instant.parse("2027-01-02T14:00:00Z");
  private static final Fix FIX = Fix.of(NOW, new Shape.Point(new Position(1, 2)));
  private static final Exited OLD_EXIT =
      new Exited("a", "home", FIX, NOW.minusSeconds(600), false, Optional.of(Duration.ofHours(2)));

  @Test
  void aCrossingSaysItsAgeAndTheStayFromAMinuteUp() {
    assertThat(
            text(
                new Exited(
                    "a",
                    "home",
                    FIX,
                    NOW.minusSeconds(59),
                    false,
                    Optional.of(Duration.ofSeconds(59)))))
        .isEqualTo("a left home, at 1.00000, 2.00000");
    assertThat(text(OLD_EXIT))
        .isEqualTo("a left home 10 min ago, after a stay of 2 h, at 1.00000, 2.00000");
    assertThat(text(new Entered("a", "home", FIX, NOW.minusSeconds(600), true)))
        .isEqualTo("a entered home 10 min ago, at 1.00000, 2.00000, as late fixes show");
  }

  @Test
  void aGapSaysHowManyAreLostIfThatIsKnown() {
    assertThat(text(new Gap("a", 2))).isEqualTo("a has a gap: 2 events are lost");
    assertThat(text(new Gap("a", 0))).contains("may be lost");
  }

  @Test
  void jsonHasThemAsValues() {
    assertThat(new Gson().toJson(EventJson.of(OLD_EXIT, NOW)))
        .contains(
            "\"event\":\"exited\"",
            "\"crossedAt\":\"2027-01-02T13:50:00Z\",\"late\":false,\"stayed\":7200");
    assertThat(new Gson().toJson(EventJson.of(new Gap("a", 2), NOW)))
        .isEqualTo(
            "{\"event\":\"gap\",\"time\":\"2027-01-02T14:00:00Z\",\"target\":\"a\",\"lost\":2}");
  }

  private static String text(LocationEvent event) {
    return EventText.of(event, false, NOW).orElseThrow();
  }
}
