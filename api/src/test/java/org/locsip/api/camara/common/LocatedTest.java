package org.locsip.api.camara.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class LocatedTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00.5Z");
  private static final Shape CIRCLE = new Shape.Circle(new Position(1, 2), 100);

  @Test
  void aFixMustBeAsRecentAsAsked() {
    Fix fix = Fix.of(NOW.minusSeconds(60), CIRCLE);

    assertThat(Located.of(fix, Duration.ofSeconds(60), NOW, "API").shape()).isEqualTo(CIRCLE);
    assertRefused(fix, Duration.ofSeconds(59), "API.UNABLE_TO_FULFILL_MAX_AGE");
    assertRefused(fix, Duration.ZERO, "API.UNABLE_TO_FULFILL_MAX_AGE");
    assertRefused(null, Duration.ofSeconds(60), "API.UNABLE_TO_FULFILL_MAX_AGE");
    assertRefused(null, null, "API.UNABLE_TO_LOCATE");
  }

  @Test
  void aShapeOfLowConfidenceGrows() {
    Confidence low = new Confidence(67, Confidence.Distribution.NORMAL);
    Fix fix = new Fix(NOW, CIRCLE, low, null, null, UsageRules.NONE, Provenance.NONE);

    assertThat(((Shape.Circle) Located.of(fix, null, NOW, "API").shape()).radius())
        .isBetween(160.0, 175.0);
  }

  private static void assertRefused(Fix fix, Duration maxAge, String code) {
    assertThatThrownBy(() -> Located.of(fix, maxAge, NOW, "API"))
        .isInstanceOfSatisfying(CamaraException.class, it -> assertThat(it.code()).isEqualTo(code));
  }
}
