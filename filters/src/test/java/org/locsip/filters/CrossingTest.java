package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.enterOrExit;
import static org.locsip.filters.Documents.filter;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.HOME;
import static org.locsip.filters.Fixes.START;
import static org.locsip.filters.Fixes.address;
import static org.locsip.filters.Fixes.around;
import static org.locsip.filters.Fixes.east;
import static org.locsip.filters.Fixes.stating;
import static org.locsip.filters.Side.INSIDE;
import static org.locsip.filters.Side.OUTSIDE;
import static org.locsip.filters.Side.UNDECIDED;
import static org.locsip.location.Confidence.Distribution.NORMAL;
import static org.locsip.location.Confidence.Distribution.RECTANGULAR;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class CrossingTest {

  private static final String SHAPE = circle(HOME, 1000);
  private static final String FENCE = triggers(enterOrExit(SHAPE));
  private static final Fix IN = east(900);
  private static final Fix OUT = east(1100);
  private static final Fix ASTRIDE = around(1000, 50);

  @Test
  void theFirstSideIsReportedButIsNoCrossing() throws Exception {
    FilterDriver watcher = FilterDriver.of(FENCE, IN);
    assertThat(watcher.last.fired()).isFalse();
    assertThat(watcher.sides()).containsExactly(INSIDE);
    assertThat(watcher.seesEach(east(0), OUT, east(5000), IN))
        .containsExactly("", "exit", "", "enter");
  }

  @Test
  void regionsHaveTheirShapesAndTheNamesOfTheSides() throws Exception {
    String yard =
        Documents.polygon("0 0 0 1 1 1 0 0").replace("<gml:Polygon", "<gml:Polygon id='a b'");
    Filter filter =
        filter(triggers(enterOrExit(yard), "<lf:moved>5</lf:moved>", enterOrExit(SHAPE)));
    List<Position> corners = List.of(new Position(0, 0), new Position(0, 1), new Position(1, 1));
    assertThat(filter.regions())
        .containsExactly(
            new NamedRegion("a%20b", new Shape.Polygon(corners)),
            new NamedRegion("2", new Shape.Circle(HOME, 1000)));
    assertThat(filter.sides(FilterState.INITIAL))
        .map(RegionSide::name)
        .containsExactly("a%20b", "2");
  }

  @Test
  void watchersOnTheSameSideOfTheirFencesShareOneState() throws Exception {
    FilterDriver stays = FilterDriver.of(FENCE, east(5000));
    FilterDriver leaves = FilterDriver.of(FENCE, east(5000));
    leaves.seesEach(east(0), east(5000));

    assertThat(leaves.last.state()).isSameAs(stays.last.state());
  }

  /** The chance is 95 % of the share, so the share must reach 52.6 %: 2.6 m of this radius. */
  @Test
  void theSideChangesAtHalfAChanceAndOtherwiseStays() throws Exception {
    assertThat(
            FilterDriver.of(FENCE, OUT)
                .seesEach(around(998, 50), around(997, 50), around(1001, 50), around(1002, 50)))
        .containsExactly("", "enter", "", "exit");
  }

  @Test
  void fromAnUndecidedStartOnlyEnteringFires() throws Exception {
    for (Fix start : new Fix[] {ASTRIDE, null, address("country", "DE")}) {
      assertThat(FilterDriver.of(FENCE, start).sides()).containsExactly(UNDECIDED);
      assertThat(FilterDriver.of(FENCE, start).sees(IN)).isEqualTo("enter");
      assertThat(FilterDriver.of(FENCE, start).seesEach(OUT, IN)).containsExactly("", "enter");
    }
  }

  @Test
  void aFilterThatNeverSawTheFirstStateStartsUndecided() throws Exception {
    Observation later = new Observation(IN, null, ASTRIDE, Map.of(), null, START);
    assertThat(filter(FENCE).evaluate(FilterState.INITIAL, later).reasons())
        .containsExactly("enter");
  }

  @Test
  void aFixIsScaledTo95Percent() throws Exception {
    Fix wide = around(0, 1200);
    assertThat(FilterDriver.of(FENCE, wide).sides()).containsExactly(INSIDE);
    assertThat(FilterDriver.of(FENCE, stating(wide, 67, NORMAL)).sides()).containsExactly(OUTSIDE);
    assertThat(FilterDriver.of(FENCE, stating(around(0, 9), 20, NORMAL)).sides())
        .containsExactly(INSIDE);
  }

  @Test
  void aRectangularFixThatCannotBeScaledUpKeepsItsConfidence() throws Exception {
    assertThat(FilterDriver.of(FENCE, stating(around(0, 9), 60, RECTANGULAR)).sides())
        .containsExactly(INSIDE);
    assertThat(FilterDriver.of(FENCE, stating(around(0, 9), 40, RECTANGULAR)).sides())
        .containsExactly(UNDECIDED);
  }

  @Test
  void aCrossingWithoutALocationFiresWhenTheLocationReturns() throws Exception {
    for (Fix gap : new Fix[] {null, address("country", "DE")}) {
      FilterDriver watcher = FilterDriver.of(FENCE, IN);
      assertThat(watcher.sees(gap)).isEmpty();
      assertThat(watcher.sides()).containsExactly(UNDECIDED);
      assertThat(watcher.seesEach(IN, gap, OUT, gap, IN))
          .containsExactly("", "", "exit", "", "enter");
    }
  }

  @Test
  void enterAndExitEachFireInOneDirectionEveryTime() throws Exception {
    assertThat(FilterDriver.of(locsip("<enter>" + SHAPE + "</enter>"), OUT).seesEach(IN, OUT, IN))
        .containsExactly("enter", "", "enter");
    assertThat(
            FilterDriver.of(locsip("<exit>" + SHAPE + "</exit>"), OUT).seesEach(IN, OUT, IN, OUT))
        .containsExactly("", "exit", "", "exit");
  }

  @Test
  void aCrossingWaitsForTheRestOfItsTrigger() throws Exception {
    String both = triggers(enterOrExit(SHAPE) + "<lf:moved>500</lf:moved>");
    assertThat(FilterDriver.of(both, OUT).seesEach(IN, east(550), east(0)))
        .containsExactly("", "enter,moved", "");
    assertThat(FilterDriver.of(both, OUT).seesEach(IN, OUT, east(5000), IN))
        .containsExactly("", "", "", "");
  }

  @Test
  void aSideIsUpdatedWhileAnEarlierConditionFails() throws Exception {
    FilterDriver watcher =
        FilterDriver.of(triggers("<lf:moved>500</lf:moved>" + enterOrExit(SHAPE)), OUT);
    assertThat(watcher.seesEach(east(2000), IN)).containsExactly("", "");
    assertThat(watcher.sides()).containsExactly(INSIDE);
    assertThat(watcher.explanation()).isEqualTo("moved 200 m of 500 and inside the region");
  }

  @Test
  void oneFixMayCrossSeveralRegions() throws Exception {
    FilterDriver watcher =
        FilterDriver.of(triggers(enterOrExit(SHAPE), enterOrExit(circle(HOME, 500))), OUT);
    assertThat(watcher.sees(east(0))).isEqualTo("enter");
    assertThat(watcher.sees(IN)).isEqualTo("exit");
    assertThat(watcher.sides()).containsExactly(INSIDE, OUTSIDE);
  }

  @Test
  void regionsAreNamedByIdOrPositionAndAlwaysWithAToken() throws Exception {
    String named = SHAPE.replace("<gs:Circle", "<gs:Circle gml:id='depot'");
    Filter filter =
        filter(
            locsip(
                "<movedHoriz>5</movedHoriz>"
                    + ("<enter id='no'><gml:extentOf>" + named + "</gml:extentOf></enter>")
                    + ("<exit>" + SHAPE + "</exit>")
                    + ("<exit id='Köln;a=b&#13;&#10;X: y'>" + SHAPE + "</exit>")));
    assertThat(filter.sides(FilterState.INITIAL))
        .extracting(RegionSide::name)
        .containsExactly("depot", "2", "K%C3%B6ln%3Ba%3Db%0D%0AX%3A%20y");
  }

  @Test
  void theStateIsTheSameInstanceUntilSomethingInItChanges() throws Exception {
    FilterDriver watcher =
        FilterDriver.of(triggers(enterOrExit(SHAPE), "<lf:moved>300</lf:moved>"), IN);
    FilterState first = watcher.last.state();
    assertThat(watcher.seesEach(east(800), east(0))).containsExactly("", "moved");
    assertThat(watcher.last.state()).isSameAs(first);
  }

  @Test
  void anUnchangedRegionKeepsItsSideAcrossARefresh() throws Exception {
    FilterDriver watcher = FilterDriver.of(FENCE, IN);
    watcher.sees(ASTRIDE);
    assertThat(watcher.refreshes(triggers(enterOrExit(circle(HOME, 3000)), enterOrExit(SHAPE))))
        .isEmpty();
    assertThat(watcher.sides()).containsExactly(INSIDE, INSIDE);
    assertThat(watcher.sees(OUT)).isEqualTo("exit");
  }
}
