package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.enterOrExit;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.HOME;
import static org.locsip.filters.Fixes.START;
import static org.locsip.filters.Fixes.address;
import static org.locsip.filters.Fixes.around;
import static org.locsip.filters.Fixes.east;

import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;

class DwellTest {

  private static final String SHAPE = circle(HOME, 1000);
  private static final String MINUTE =
      "<lf:enterOrExit x:dwell='60'>" + SHAPE + "</lf:enterOrExit>";
  private static final Fix IN = east(900);
  private static final Fix OUT = east(1100);

  /** Has just seen the Target cross from outside. */
  private static FilterDriver entering() throws Exception {
    FilterDriver watcher = FilterDriver.of(triggers(MINUTE), OUT);
    assertThat(watcher.seesFresh(IN)).isEmpty();
    return watcher;
  }

  @Test
  void aCrossingFiresWhenTheDwellEndsWithNoFurtherFix() throws Exception {
    FilterDriver watcher = entering();
    assertThat(watcher.last.wakeAt()).isEqualTo(START.plusSeconds(60));
    assertThat(watcher.after(59).wakes()).isEmpty();
    assertThat(watcher.sides()).containsExactly(Side.OUTSIDE);
    assertThat(watcher.explanation()).isEqualTo("inside the region for 59 s of 60");
    assertThat(watcher.after(1).wakes()).isEqualTo("enter");
    assertThat(watcher.last.wakeAt()).isNull();
    assertThat(watcher.sides()).containsExactly(Side.INSIDE);
    assertThat(watcher.after(600).wakes()).isEmpty();
  }

  @Test
  void passingThroughDoesNotFire() throws Exception {
    FilterDriver watcher = entering();
    assertThat(watcher.after(30).seesFresh(OUT)).isEmpty();
    assertThat(watcher.last.wakeAt()).isNull();
    assertThat(watcher.after(40).seesFresh(IN)).isEmpty();
    assertThat(watcher.last.wakeAt()).isEqualTo(START.plusSeconds(130));
  }

  @Test
  void fixesInsideOrOnTheBoundaryLeaveTheTimerRunning() throws Exception {
    FilterDriver watcher = entering();
    watcher.after(20).seesFresh(east(0));
    watcher.after(20).seesFresh(around(1000, 50));
    assertThat(watcher.after(20).wakes()).isEqualTo("enter");
  }

  @Test
  void aStayThatWasLongEnoughCountsThoughTheTimerIsLate() throws Exception {
    FilterDriver watcher = entering();
    assertThat(watcher.after(61).seesFresh(OUT)).isEqualTo("enter");
    assertThat(watcher.after(60).wakes()).isEqualTo("exit");
  }

  @Test
  void losingTheLocationStartsTheWaitAgain() throws Exception {
    FilterDriver watcher = entering();
    assertThat(watcher.after(90).seesFresh(null)).isEmpty();
    assertThat(watcher.last.wakeAt()).isNull();
    assertThat(watcher.seesFresh(IN)).isEmpty();
    assertThat(watcher.after(60).wakes()).isEqualTo("enter");
  }

  @Test
  void anAddressAloneSuspendsTheDwellUntilThereAreCoordinates() throws Exception {
    FilterDriver stays = entering();
    assertThat(stays.after(90).seesFresh(address("country", "DE"))).isEmpty();
    assertThat(stays.last.wakeAt()).isNull();
    assertThat(stays.seesFresh(IN)).isEqualTo("enter");
    FilterDriver leaves = entering();
    leaves.after(10).seesFresh(address("country", "DE"));
    assertThat(leaves.after(90).seesFresh(OUT)).isEmpty();
  }

  @Test
  void theFirstSideNeedsNoWait() throws Exception {
    FilterDriver watcher = FilterDriver.of(triggers(MINUTE), IN);
    assertThat(watcher.sides()).containsExactly(Side.INSIDE);
    assertThat(watcher.last.wakeAt()).isNull();
  }

  @Test
  void aRefreshKeepsTheTimerAndTheEarliestOneWakes() throws Exception {
    FilterDriver watcher = FilterDriver.of(triggers(MINUTE), OUT);
    watcher.seesFresh(IN);
    watcher.after(10).refreshes(triggers(MINUTE.replace("1000", "500"), MINUTE));
    watcher.seesFresh(east(0));
    assertThat(watcher.last.wakeAt()).isEqualTo(START.plusSeconds(60));
    assertThat(watcher.after(50).wakes()).isEqualTo("enter");
    assertThat(watcher.last.wakeAt()).isEqualTo(START.plusSeconds(70));
  }

  @Test
  void theAttributeMayStandOnTheShapeAndInAnyDialect() throws Exception {
    String onShape = SHAPE.replace("<gs:Circle", "<gs:Circle x:dwell='5'");
    for (String document :
        new String[] {
          triggers(enterOrExit(onShape)),
          locsip("<exit><gml:extentOf>" + onShape + "</gml:extentOf></exit>"),
          locsip("<exit x:dwell='5'>" + SHAPE + "</exit>")
        }) {
      FilterDriver watcher = FilterDriver.of(document, IN);
      assertThat(watcher.seesFresh(OUT)).isEmpty();
      assertThat(watcher.after(5).wakes()).isEqualTo("exit");
    }
  }

  private static FilterDriver aDayLater(int dwell) throws Exception {
    return FilterDriver.of(triggers(MINUTE.replace("'60'", "'" + dwell + "'")), OUT).after(86_400);
  }

  @Test
  void aBacklogWithAnHourInsideIsAVisitThoughItArrivesInTwoSeconds() throws Exception {
    FilterDriver watcher = aDayLater(20);
    assertThat(watcher.sees(IN.at(START.plusSeconds(100)))).isEmpty();
    assertThat(watcher.after(1).sees(OUT.at(START.plusSeconds(3_700)))).isEqualTo("enter");
    assertThat(watcher.after(1).sees(OUT.at(START.plusSeconds(3_720)))).isEqualTo("exit");
  }

  @Test
  void twoSecondsInsideAreNoVisitThoughTheirFixesArriveFarApart() throws Exception {
    FilterDriver watcher = aDayLater(10);
    assertThat(watcher.sees(IN.at(START.plusSeconds(100)))).isEmpty();
    assertThat(watcher.after(12).wakes()).isEmpty();
    assertThat(watcher.after(1).sees(OUT.at(START.plusSeconds(102)))).isEmpty();
    assertThat(watcher.last.wakeAt()).isNull();
  }

  @Test
  void afterAnOldFixTheTimerWaitsAMinuteForTheNext() throws Exception {
    FilterDriver watcher = aDayLater(10);
    watcher.sees(IN.at(START.plusSeconds(100)));
    watcher.after(50).sees(IN.at(START.plusSeconds(101)));
    assertThat(watcher.after(59).wakes()).isEmpty();
    assertThat(watcher.after(1).wakes()).isEqualTo("enter");
  }
}
