package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.filter;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.polygon;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.HOME;
import static org.locsip.filters.Fixes.START;
import static org.locsip.filters.Fixes.around;
import static org.locsip.filters.Fixes.east;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.Fix;

class VisitsTest {

  private static final String SHAPE = circle(HOME, 105);

  private static String fence(String attributes, String shape) {
    return triggers("<lf:enterOrExit " + attributes + ">" + shape + "</lf:enterOrExit>");
  }

  private static String text(List<Visits.Found> found) {
    return found.stream()
        .map(Visits.Found::crossing)
        .map(it -> (it.entered() ? "+" : "-") + Duration.between(START, it.time()).toSeconds())
        .collect(Collectors.joining(" "));
  }

  /** One fix in 10 s: inside, east or west outside, on the boundary, hidden. Capitals are late. */
  private static String late(String document, String letters) throws Exception {
    List<Fix> track = new ArrayList<>();
    for (char letter : letters.toLowerCase(Locale.ROOT).toCharArray()) {
      Fix fix =
          switch (letter) {
            case 'i' -> east(0);
            case 'e' -> east(500);
            case 'w' -> east(-500);
            case 'b' -> around(105, 5);
            default -> null;
          };
      track.add(fix == null ? null : fix.at(START.plusSeconds(10L * track.size())));
    }
    return text(
        Visits.amongLateFixes(
            filter(document),
            FenceCollection.EMPTY,
            track,
            i -> Character.isUpperCase(letters.charAt(i))));
  }

  @ParameterizedTest
  @CsvSource({
    "0,  EIe,      +10 -20",
    "0,  eIIEIe,   +10 -30 +40 -50",
    "0,  eIbIe,    +10 -40",
    "0,  iEIEi,    +20 -30",
    "0,  eIie,     ''",
    "0,  eiIe,     ''",
    "0,  iEi,      ''",
    "0,  Ie,       ''",
    "0,  BIe,      ''",
    "0,  eI,       ''",
    "0,  eHe,      ''",
    "20, eIEe,     ''",
    "20, eIIe,     +10 -30",
    "20, eIHIe,    ''",
    "20, eIIEIEEe, +10 -50",
    "20, eIIEie,   ''"
  })
  void aLateVisitLiesWhollyAmongLateFixes(int dwell, String track, String told) throws Exception {
    assertThat(late(fence("x:late='true' x:dwell='" + dwell + "'", SHAPE), track)).isEqualTo(told);
  }

  @Test
  void onlyTheConditionsThatAskAreTold() throws Exception {
    String events = "<enter>%s</enter><exit x:late='true'>%s</exit>".formatted(SHAPE, SHAPE);

    assertThat(late(locsip(events), "eIe")).isEqualTo("-20");
  }

  @Test
  void lateFixesCanPassThroughUnlessTheirNeighboursDid() throws Exception {
    String both = fence("x:late='true' x:passing='true'", SHAPE);

    assertThat(late(both, "eWe")).isEqualTo("+3 -6 +13 -16");
    assertThat(late(both, "eIw")).isEmpty();
    assertThat(late(both, "eEw")).isEmpty();
    assertThat(late(both, "ewW")).isEmpty();
  }

  private static String passed(String document, Fix from, Fix to, int seconds) throws Exception {
    FilterState state = FilterDriver.of(document, from).last.state();
    return text(
        Visits.passed(
            filter(document),
            state,
            FenceCollection.EMPTY,
            from,
            to.at(START.plusSeconds(seconds))));
  }

  @Test
  void aLineEntersAndLeavesAtAnEvenSpeed() throws Exception {
    String passing = fence("x:passing='true'", SHAPE);

    assertThat(passed(passing, east(-495), east(504), 100)).isEqualTo("+40 -61");
    assertThat(passed(passing, east(-495), east(504), 300)).isEqualTo("+120 -183");
    assertThat(passed(passing, east(-495), east(504), 301)).isEmpty();
    assertThat(passed(passing, east(200), east(900), 100)).isEmpty();
    assertThat(passed(passing, east(-495), east(0), 100)).isEmpty();
    assertThat(passed(fence("", SHAPE), east(-495), east(504), 100)).isEmpty();
  }

  @Test
  void passingRespectsDwellAndUncertainty() throws Exception {
    String twenty = fence("x:passing='true' x:dwell='20'", SHAPE);

    assertThat(passed(twenty, east(-495), east(504), 50)).isEmpty();
    assertThat(passed(twenty, east(-495), east(504), 200)).isEqualTo("+80 -122");
    assertThat(passed(twenty, east(-495), around(504, 300), 200)).isEmpty();
  }

  @Test
  void aLineCanPassThroughBothArmsOfAPolygon() throws Exception {
    String arms =
        polygon(
            "52.51 13.39 52.51 13.41 52.53 13.41 52.53 13.405 52.515 13.405 52.515 13.395 52.53 13.395 52.53 13.39 52.51 13.39");

    assertThat(passed(fence("x:passing='true'", arms), east(-1000), east(1000), 20))
        .isEqualTo("+3 -6 +13 -16");
  }

  @Test
  void theAttributesAreRefusedWhereTheyCouldNotWork() {
    String beside =
        "<lf:enterOrExit x:late='true'>" + SHAPE + "</lf:enterOrExit><lf:moved>5</lf:moved>";

    assertThatThrownBy(() -> filter(triggers(beside))).hasMessageContaining("of its own");
    assertThatThrownBy(() -> filter(triggers("<lf:moved x:passing='true'>5</lf:moved>")))
        .hasMessageContaining("passing");
    assertThatThrownBy(() -> filter(fence("x:late='yes'", SHAPE))).hasMessageContaining("late");
  }
}
