package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.ALICE;
import static org.locsip.filters.Documents.BOB;
import static org.locsip.filters.Documents.filter;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.HOME;
import static org.locsip.filters.Fixes.START;
import static org.locsip.filters.Fixes.address;
import static org.locsip.filters.Fixes.around;
import static org.locsip.filters.Fixes.east;
import static org.locsip.filters.Fixes.moving;
import static org.locsip.filters.Fixes.speed;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Distances moved, speeds and ranges. */
class MovementTest {

  private static final String MOVED = triggers("<lf:moved>300</lf:moved>");
  private static final String SPEED = locsip("<speedExceeds>10</speedExceeds>");
  private static final String BOB_WITHIN_500 =
      "<entry uri='pres:bob@EXAMPLE.com'/><distance>500</distance>";
  private static final String IN_RANGE = locsip("<inRange>" + BOB_WITHIN_500 + "</inRange>");
  private static final String OUT_OF_RANGE =
      locsip("<outOfRange>" + BOB_WITHIN_500 + "</outOfRange>");

  @Test
  void distanceCountsFromTheLastLocationSentAndFiresAtTheThreshold() throws Exception {
    FilterDriver watcher = FilterDriver.of(MOVED, east(0));
    assertThat(watcher.seesEach(east(299.99), east(-200), east(40))).containsOnly("");
    assertThat(watcher.explanation()).isEqualTo("moved 40 m of 300");
    assertThat(watcher.seesEach(east(300), east(599), east(601)))
        .containsExactly("moved", "", "moved");
  }

  @Test
  void distanceIsBetweenCentroids() throws Exception {
    Position centre = Geodesy.destination(HOME, 90, 290);
    Shape square =
        new Shape.Polygon(
            IntStream.range(0, 4).mapToObj(i -> Geodesy.destination(centre, 90 * i, 900)).toList());
    assertThat(
            FilterDriver.of(MOVED, around(0, 5000))
                .seesEach(Fix.of(START, square), around(301, 900)))
        .containsExactly("", "moved");
  }

  @Test
  void movedIncludesHeightWhereBothFixesHaveOne() throws Exception {
    assertThat(
            FilterDriver.of(MOVED, east(0, 20)).seesEach(east(240, 199), east(240), east(240, 201)))
        .containsExactly("", "", "moved");
    assertThat(FilterDriver.of(MOVED, east(0)).sees(east(240, 5000))).isEmpty();
  }

  @Test
  void aGapOrAnAddressIsNoMovementButTheFirstCoordinatesAreSent() throws Exception {
    Fix civic = address("country", "DE");
    assertThat(FilterDriver.of(MOVED, east(0)).seesEach(null, civic, east(10), null, east(400)))
        .containsExactly("", "", "", "", "moved");
    assertThat(FilterDriver.of(MOVED, civic).seesEach(east(0), east(10)))
        .containsExactly("moved", "");
  }

  @Test
  void zeroAsksForAnyMovement() throws Exception {
    assertThat(
            FilterDriver.of(triggers("<lf:moved>0</lf:moved>"), east(0))
                .seesEach(east(0), east(0.1)))
        .containsExactly("", "moved");
  }

  @Test
  void heightCountsFromTheFirstOneSeenUntilOneIsSent() throws Exception {
    FilterDriver watcher = FilterDriver.of(locsip("<movedVert>3</movedVert>"), east(0));
    assertThat(watcher.seesEach(east(0, 5.2), east(900, 7), east(0), east(0, 8.2), east(0, 6)))
        .containsExactly("", "", "", "moved", "");
    assertThat(watcher.explanation()).isEqualTo("moved vertically 2.2 m of 3");
  }

  @ParameterizedTest
  @CsvSource({
    "urn:ogc:def:uom:EPSG::9001, 2",
    "urn:ogc:def:uom:EPSG::9002, 0.6096",
    "http://www.opengis.net/def/uom/EPSG/0/9036, 2000",
    "http://aurora.regenstrief.org/~ucum/ucum.html#[mi_i], 3218.688",
    "nmi, 3704"
  })
  void lengthsHaveUnits(String unit, double metres) throws Exception {
    FilterDriver watcher =
        FilterDriver.of(locsip("<movedHoriz uom='" + unit + "'>2</movedHoriz>"), east(0));
    assertThat(watcher.seesEach(east(metres - 0.01), east(metres))).containsExactly("", "moved");
  }

  @ParameterizedTest
  @CsvSource({"urn:ogc:def:uom:EPSG::1026, 36", "km/h, 10", "[mi_i]/h, 16.093", "kn, 18.52"})
  void speedsHaveUnits(String unit, double speed) throws Exception {
    String document = locsip("<speedExceeds uom='" + unit + "'>36</speedExceeds>");
    assertThat(
            FilterDriver.of(document, east(0)).seesEach(moving(speed - 0.01), moving(speed + 0.01)))
        .containsExactly("", "speed");
  }

  @Test
  void speedFiresWhenItComesToExceedTheLimit() throws Exception {
    FilterDriver watcher = FilterDriver.of(SPEED, moving(10));
    assertThat(watcher.explanation()).isEqualTo("speed 10 m/s of 10");
    assertThat(watcher.seesEach(moving(11), moving(30), moving(2), moving(12), null, moving(12)))
        .containsExactly("speed", "", "", "speed", "", "speed");
  }

  @Test
  void onlyTheHorizontalPartOfASpeedCounts() throws Exception {
    assertThat(
            FilterDriver.of(SPEED, east(0)).seesEach(moving(19, 0.0, 60.0), moving(21, 0.0, 60.0)))
        .containsExactly("", "speed");
  }

  @Test
  void anUnreportedSpeedComesFromTheLastTwoFixes() throws Exception {
    FilterDriver watcher = FilterDriver.of(SPEED, east(0));
    assertThat(watcher.sees(east(90).at(START.plusSeconds(10)))).isEmpty();
    assertThat(watcher.sees(east(96).at(START.plusMillis(10_500)))).isEqualTo("speed");
    assertThat(watcher.wakes()).isEmpty();
    assertThat(watcher.sees(east(300).at(START.plusSeconds(20)))).isEmpty();
    assertThat(FilterDriver.of(SPEED, east(0)).sees(east(5000))).isEmpty();
  }

  @Test
  void aRangeFiresWhenEitherTargetMakesItTrue() throws Exception {
    assertThat(filter(IN_RANGE).otherTargets()).containsExactly(BOB);
    FilterDriver watcher = FilterDriver.of(IN_RANGE, east(0));
    assertThat(watcher.seesOther(BOB, east(600))).isEmpty();
    assertThat(watcher.explanation()).isEqualTo("600 m from sip:bob@example.com, range 500");
    assertThat(watcher.seesOther(BOB, east(499))).isEqualTo("in-range");
    assertThat(watcher.seesEach(east(100), east(-100), east(100)))
        .containsExactly("", "", "in-range");
  }

  @Test
  void aHiddenTargetIsNeitherInRangeNorOutOfIt() throws Exception {
    FilterDriver watcher = FilterDriver.of(OUT_OF_RANGE, east(0));
    assertThat(watcher.seesOther(BOB, east(100))).isEmpty();
    assertThat(watcher.seesOther(BOB, null)).isEmpty();
    assertThat(watcher.seesOther(BOB, address("country", "NZ"))).isEmpty();
    assertThat(watcher.seesOther(ALICE, east(9000))).isEmpty();
    assertThat(watcher.seesOther(BOB, east(501))).isEqualTo("out-of-range");
    assertThat(FilterDriver.of(IN_RANGE, null).seesOther(BOB, east(0))).isEmpty();
  }

  @Test
  void fixesFurtherApartInTimeThanMaxAgeDoNotMatch() throws Exception {
    FilterDriver watcher = FilterDriver.of(IN_RANGE, east(0));
    watcher.maxAge = Duration.ofSeconds(30);
    assertThat(watcher.seesOther(BOB, east(5).at(START.minusSeconds(31)))).isEmpty();
    assertThat(watcher.seesOther(BOB, east(5).at(START.plusSeconds(31)))).isEmpty();
    assertThat(watcher.seesOther(BOB, east(5).at(START.plusSeconds(30)))).isEqualTo("in-range");
  }

  @Test
  void eachEntryOfARangeFiresForItself() throws Exception {
    String two = locsip("<inRange><entry uri='tel:+15550100'/>" + BOB_WITHIN_500 + "</inRange>");
    FilterDriver watcher = FilterDriver.of(two, east(0));
    assertThat(watcher.seesOther(BOB, east(5))).isEqualTo("in-range");
    assertThat(watcher.seesOther(new UserId("tel:+15550100"), east(5))).isEqualTo("in-range");
  }

  @Test
  void motionAloneDrivesSpeedFiltersAndNoOthers() throws Exception {
    Fix[] fixes = {speed(6), speed(11), speed(12)};
    String changed = triggers("<changed by='3'>//dyn:speed</changed>");
    String fence = triggers(Documents.enterOrExit(Documents.circle(HOME, 100)));

    assertThat(FilterDriver.of(SPEED, speed(5)).seesEach(fixes)).containsExactly("", "speed", "");
    assertThat(FilterDriver.of(changed, speed(5)).seesEach(fixes))
        .containsExactly("", "changed", "");
    assertThat(FilterDriver.of(MOVED, east(0)).seesEach(fixes)).containsOnly("");
    assertThat(FilterDriver.of(fence, east(0)).seesEach(speed(6), east(500)))
        .containsExactly("", "exit");
  }
}
