package org.locsip.enablers.tracker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.http.Samples.NOW;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.enablers.http.Samples;
import org.locsip.enablers.tracker.TrackerReport.Cause;
import org.locsip.enablers.tracker.TrackerReport.Located;
import org.locsip.enablers.tracker.TrackerReport.Unusable;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class TrackerMessageTest {
  private static final Position HERE = new Position(48.2, 16.37);
  private static final Instant THEN = Instant.parse("2020-01-31T12:00:00Z");
  private static final Motion EAST = new Motion(10.0, List.of(90.0), List.of());
  private static final String JSON =
      """
      {"device_id":"t","location":{"timestamp":"2020-01-31T12:00:00.000Z","is_moving":true,
       "coords":{"latitude":48.2,"longitude":16.37,"accuracy":12,"speed":10,"heading":90,"altitude":200},
       "battery":{"level":0.5},"extras":{}}}""";

  private static TrackerMessage message(App app, String query, String body) throws Exception {
    return TrackerMessage.read(app, query, body.getBytes(UTF_8));
  }

  private static Optional<Fix> fix(App app, String query, String body) throws Exception {
    return reports(app, query, body).get(0) instanceof Located located
        ? Optional.of(located.fix())
        : Optional.empty();
  }

  private static List<TrackerReport> reports(App app, String query, String body) throws Exception {
    return message(app, query, body).reports(Samples.PIDF, NOW);
  }

  private static Fix query(String query) throws Exception {
    return fix(App.TRACCAR, query, "").orElseThrow();
  }

  @Test
  void eachAppSaysTheSameInItsOwnUnits() throws Exception {
    String traccar =
        "id=t&timestamp=1580472000&lat=48.2&lon=16.37&speed=19.4384&bearing=90.0&altitude=200.0&accuracy=12.0&batt=50.0";
    Fix fix = query(traccar);
    assertThat(fix.timestamp()).isEqualTo(THEN);
    assertThat(fix.shape()).isEqualTo(new Shape.Circle(HERE, 12));
    assertThat(fix.confidence().percent()).isEqualTo(68);
    assertThat(fix.motion()).isEqualTo(EAST);

    String osmAnd =
        "lat=48.2&lon=16.37&timestamp=1580472000000&hdop=12.0&altitude=200.0&speed=10.0&bearing=90.0";
    String ownTracks =
        """
        {"_type":"location","tid":"al","lat":48.2,"lon":16.37,"tst":1580472000,"acc":12,"alt":200,"vel":36,"cog":90}""";
    assertThat(fix(App.TRACCAR, "", traccar + "\r\n")).contains(fix);
    assertThat(fix(App.TRACCAR, "", JSON)).contains(fix);
    assertThat(fix(App.OSMAND, "", "\uFEFF" + JSON)).contains(fix);
    assertThat(fix(App.OSMAND, osmAnd, "")).contains(fix);
    assertThat(fix(App.OWNTRACKS, "", ownTracks)).contains(fix);
    assertThat(fix(App.OWNTRACKS, "", ownTracks.replace("}", ",\"vac\":4}"))).contains(fix);
    assertThat(query(traccar + "&note=100%")).isEqualTo(fix);
  }

  @Test
  void onlyAHeightAboveTheEllipsoidIsKept() throws Exception {
    assertThat(query("lat=48.2&lon=16.37&altitude=200").shape()).isEqualTo(new Shape.Point(HERE));
    String both = JSON.replace("200}", "200,\"ellipsoidal_altitude\":244,\"altitude_accuracy\":4}");
    assertThat(fix(App.TRACCAR, "", both).map(Fix::shape))
        .contains(new Shape.Ellipsoid(new Position(48.2, 16.37, 244), 12, 12, 4, 0));
  }

  @Test
  void speedZeroWithBearingZeroIsUnknown() throws Exception {
    for (String motion : List.of("speed=0.0&bearing=0.0", "speed=0.0")) {
      assertThat(fix(App.OSMAND, "lat=1&lon=2&" + motion, "").orElseThrow().motion()).isNull();
    }
    assertThat(fix(App.OSMAND, "lat=1&lon=2&speed=0&bearing=80", "").orElseThrow().motion())
        .isEqualTo(new Motion(0.0, List.of(), List.of()));
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "23, 23", "-23, 0", "25, 172057", "-25, 172007"})
  void aTimeThatIs1024WeeksBehindIsCorrected(int hoursMore, int expectedAgeInHours)
      throws Exception {
    Instant sent = NOW.minus(Duration.ofDays(7 * 1024).plusHours(hoursMore));
    assertThat(query("lat=1&lon=2&timestamp=" + sent).timestamp())
        .isEqualTo(NOW.minus(Duration.ofHours(expectedAgeInHours)));
  }

  @Test
  void aRequestMayHoldSeveralReports() throws Exception {
    String good = "{\"coords\":{\"latitude\":1,\"longitude\":2}}";
    Located one = new Located(Fix.of(NOW, new Shape.Point(new Position(1, 2))));
    assertThat(reports(App.TRACCAR, "", "{\"location\":[%s,7,%1$s]}".formatted(good)))
        .containsExactly(one, new Unusable(Cause.MALFORMED, "a report must be a JSON object"), one);
    String own = "{\"_type\":\"location\",\"lat\":1,\"lon\":2}";
    assertThat(reports(App.OWNTRACKS, "", "[%s,%1$s]".formatted(own))).containsExactly(one, one);

    String many = "[" + "{},".repeat(TrackerMessage.MAX_REPORTS + 1) + good + "]";
    assertThat(reports(App.TRACCAR, "", many))
        .hasSize(TrackerMessage.MAX_REPORTS + 1)
        .startsWith(
            new Unusable(
                Cause.TOO_LARGE,
                "2 reports come before the last 1000, which is the limit of a request"))
        .endsWith(one);
  }

  @Test
  void findsTheDevicesIdentifier() throws Exception {
    assertThat(message(App.TRACCAR, "lat=1&id=%74", "").deviceId()).isEqualTo("t");
    assertThat(message(App.TRACCAR, "", "deviceid=t").deviceId()).isEqualTo("t");
    assertThat(message(App.TRACCAR, "", JSON).deviceId()).isEqualTo("t");
    assertThat(message(App.TRACCAR, "id=", "").deviceId()).isNull();
  }

  @Test
  void whatAPhoneDoesNotKnowIsLeftOut() throws Exception {
    Fix bare =
        query(
            "location=48.2%2C16.37&hdop=1.5&accuracy=0.0&ellipsoidal_altitude=0.0&speed=-1&heading=-1");
    assertThat(bare).isEqualTo(Fix.of(NOW, new Shape.Point(HERE)));
    assertThat(query("lat=48.2&lon=16.37&ellipsoidal_altitude=-3&speed=").shape())
        .isEqualTo(new Shape.Point(new Position(48.2, 16.37, -3)));
  }

  @ParameterizedTest
  @CsvSource({
    "1580472000.25, 2020-01-31T12:00:00.250Z",
    "1580472000250, 2020-01-31T12:00:00.250Z",
    "2020-01-31T12:00:00Z, 2020-01-31T12:00:00Z",
    "2020-01-31T14:00:00%2B02:00, 2020-01-31T12:00:00Z",
    "2020-01-31T14:00:00+0200, 2020-01-31T12:00:00Z",
    "2020-01-31T10:00:00-02:00, 2020-01-31T12:00:00Z",
    "2020-01-31%2012:00:00, 2020-01-31T12:00:00Z",
    "4000000000, 2030-01-31T12:00:00Z"
  })
  void readsTimesAndTakesTheFutureAsNow(String sent, Instant expected) throws Exception {
    assertThat(query("lat=1&lon=2&timestamp=" + sent).timestamp()).isEqualTo(expected);
  }

  @Test
  void otherMessagesHoldNoFix() throws Exception {
    assertThat(fix(App.OWNTRACKS, "", "")).isEmpty();
    assertThat(fix(App.OWNTRACKS, "", "{\"_type\":\"waypoint\",\"lat\":1,\"lon\":2}")).isEmpty();
    assertThat(fix(App.TRACCAR, "", "{\"location\":{\"event\":\"heartbeat\"}}")).isEmpty();
    assertThat(fix(App.TRACCAR, "lat=1&lon=2&valid=false", "")).isEmpty();
    assertThat(fix(App.TRACCAR, "lat=0&lon=0&accuracy=0", "")).isEmpty();
    assertThat(fix(App.TRACCAR, "lat=0&lon=2", "")).isPresent();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          TRACCAR   | lat=95&lon=2                                  | latitude
          TRACCAR   | lat=1&lon=181                                 | longitude
          TRACCAR   | lat=NaN&lon=2                                 | lat must be a number
          TRACCAR   | lat=48,2&lon=2                                | decimal point
          OSMAND    | lat={0}&lon={1}                               | lat must be a number
          TRACCAR   | lat=1                                         | lon is missing
          TRACCAR   | location=1                                    | LATITUDE,LONGITUDE
          TRACCAR   | lat=1&lon=2&accuracy=1e12                     | radius
          TRACCAR   | lat=1&lon=2&ellipsoidal_altitude=1e12         | altitude
          TRACCAR   | lat=1&lon=2&timestamp=yesterday               | timestamp
          TRACCAR   | {"location":{"coords":{"latitude":1}}}        | longitude is missing
          TRACCAR   | {"location":7}                                | must be an object
          TRACCAR   | {"_type":"location","lat":1,"lon":2}          | /trackers/owntracks
          OWNTRACKS | {"_type":"location","lat":[1],"lon":2}        | single value
          OWNTRACKS | {"_type":"location","lat":1                   | not JSON
          OWNTRACKS | {"_type":"encrypted","data":"AA=="}           | encryption key
          OWNTRACKS | {"lat":1,"lon":2}                             | _type is missing
          OWNTRACKS | [7]                                           | a JSON object
          """)
  void namesWhatIsWrong(App app, String body, String cause) throws Exception {
    assertThat(reports(app, "", body))
        .singleElement()
        .isInstanceOfSatisfying(Unusable.class, it -> assertThat(it.detail()).contains(cause));
  }
}
