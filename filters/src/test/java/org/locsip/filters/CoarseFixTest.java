package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.enterOrExit;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.polygon;
import static org.locsip.filters.Documents.rfc;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.HOME;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.shape.Shape;

class CoarseFixTest {
  private static final String HOUSE = circle(HOME, 100);
  private static final Fix AT_HOME = phone(0, 12);

  private static Fix phone(double metresEast, double accuracy) {
    return Fixes.stating(Fixes.around(metresEast, accuracy), 68, Confidence.Distribution.NORMAL);
  }

  private static String fence(String shape) {
    return locsip("<enter>%s</enter><exit>%1$s</exit>".formatted(shape));
  }

  @Test
  void aFixTooLargeToBeInsideLeavesASleeperAtHome() throws Exception {
    Fix oval = Fix.of(Fixes.START, new Shape.Ellipse(HOME, 900, 40, 30));
    Fix cell = Fix.of(Fixes.START, new Shape.ArcBand(HOME, 0, 2_000, 0, 120));
    for (String document : List.of(fence(HOUSE), rfc(enterOrExit(HOUSE)))) {
      FilterDriver watcher = FilterDriver.of(document, AT_HOME);
      assertThat(watcher.seesEach(phone(0, 100), AT_HOME, phone(300, 1400), oval, cell, AT_HOME))
          .containsOnly("");
    }
  }

  @Test
  void inRfc6447ItIsOutside() throws Exception {
    FilterDriver watcher = FilterDriver.of(triggers(enterOrExit(HOUSE)), AT_HOME);
    assertThat(watcher.seesEach(phone(0, 100), AT_HOME)).containsExactly("exit", "enter");
  }

  @Test
  void aCoarseFixThatIsClearOfTheRegionAndAFineOneThatOverlapsItAreOutside() throws Exception {
    FilterDriver watcher = FilterDriver.of(fence(HOUSE), AT_HOME);
    assertThat(watcher.seesEach(phone(5_000, 1400), AT_HOME, phone(110, 12)))
        .containsExactly("exit", "enter", "exit");
  }

  @Test
  void aRoadIsTooNarrowForAFixWhoseAreaItExceeds() throws Exception {
    // 40 m by 2 km
    String road = polygon("52.51 13.3997 52.51 13.4003 52.53 13.4003 52.53 13.3997");
    FilterDriver watcher = FilterDriver.of(fence(road), AT_HOME);
    assertThat(watcher.seesEach(phone(0, 60), phone(30, 12))).containsExactly("", "exit");
  }

  @Test
  void theMiddleOfARegionIsNotInItsHole() throws Exception {
    String hole =
        "<gml:interior><gml:LinearRing><gml:posList>52.51 13.39 52.51 13.41 52.53 13.41 52.53 13.39</gml:posList></gml:LinearRing></gml:interior>";
    String park =
        polygon("52.5 13.37 52.5 13.43 52.54 13.43 52.54 13.37")
            .replace("</gml:Polygon>", hole + "</gml:Polygon>");
    FilterDriver watcher = FilterDriver.of(fence(park), AT_HOME);
    assertThat(watcher.seesEach(phone(1_200, 12), phone(650, 50))).containsExactly("enter", "exit");
  }
}
