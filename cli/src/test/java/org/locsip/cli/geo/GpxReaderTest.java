package org.locsip.cli.geo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.Motion;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

class GpxReaderTest {
  private static final String WAYPOINT = "<wpt lat='7' lon='8'><name>Café</name></wpt>";
  private static final String ROUTE = "<rte><rtept lat='5' lon='6'/></rte>";
  private static final String TRACKS =
      """
      <trk><trkseg>
        <trkpt lat='1.5' lon='-2'><ele>12</ele><time>2020-01-02T00:00:00Z</time></trkpt>
      </trkseg><trkseg/><trkseg>
        <trkpt lon=' 4 ' lat='+3,25'><ele/><time>yesterday</time>
          <extensions><v:x xmlns:v='urn:vendor'><v:trkpt/><v:hr>99</v:hr></v:x></extensions>
        </trkpt>
      </trkseg></trk>
      <trk><trkseg><trkpt lat='1e-3' lon='180'/></trkseg></trk>
      """;
  private static final List<Position> TRACK_POINTS =
      List.of(new Position(1.5, -2, 12), new Position(3.25, 4), new Position(0.001, 180));

  @ParameterizedTest
  @ValueSource(
      strings = {"http://www.topografix.com/GPX/1/0", "http://www.topografix.com/GPX/1/1", ""})
  void tracksAndSegmentsAreJoined(String namespace) throws InvalidDocumentException {
    assertThat(points("<gpx xmlns='" + namespace + "'>" + WAYPOINT + ROUTE + TRACKS + "</gpx>"))
        .isEqualTo(TRACK_POINTS);
  }

  @Test
  void withoutATrackARouteWillDoAndThenWaypoints() throws InvalidDocumentException {
    assertThat(points("<gpx>" + WAYPOINT + ROUTE + "<trk/></gpx>"))
        .containsExactly(new Position(5, 6));
    assertThat(points("<gpx>" + WAYPOINT + "</gpx>")).containsExactly(new Position(7, 8));
  }

  @Test
  void thePaceIsTheRecordedOneOrElseASecond() throws InvalidDocumentException {
    String points =
        Stream.of(
                "2020-01-02T00:00:00Z",
                "2020-01-02T01:00:10.5+01:00",
                " 2020-01-02 00:00:20,5 ",
                "2020-01-01T00:00:00Z",
                "",
                "2020-13-01T00:00:00Z")
            .map(time -> "<trkpt lat='0' lon='0'><ele>1e25</ele><time>" + time + "</time></trkpt>")
            .collect(Collectors.joining());
    Track track = GpxReader.read(("<gpx>" + points + "</gpx>").getBytes(UTF_8));
    assertThat(IntStream.range(0, 6).mapToLong(i -> track.pauseBefore(i).toMillis()))
        .containsExactly(0L, 10_500L, 10_000L, 0L, 1_000L, 1_000L);
    assertThat(track.points()).noneMatch(Position::hasAltitude);
  }

  @Test
  void aFixReportsTheRecordedSpeedAndHeading() {
    Position start = new Position(46, 14);
    Track track =
        new Track(
            List.of(start, Geodesy.destination(start, 270, 100)),
            Map.of(0, Instant.EPOCH, 1, Instant.ofEpochSecond(8)));
    Shape point = new Shape.Point(start);
    assertThat(track.fix(0, point, Instant.EPOCH).motion()).isNull();
    assertThat(track.fix(1, point, Instant.EPOCH).motion())
        .isEqualTo(new Motion(12.5, List.of(270.0), List.of()));
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, false", "windows-1252, false"})
  void anyEncodingIsRead(String encoding, boolean mark) throws InvalidDocumentException {
    String text =
        "%s<?xml version='1.0' encoding='%s'?>\r\n<gpx>%s</gpx>"
            .formatted(mark ? "\uFEFF" : "", encoding, WAYPOINT + TRACKS);
    assertThat(GpxReader.read(text.getBytes(Charset.forName(encoding))).points())
        .isEqualTo(TRACK_POINTS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "\"\" | the document is empty",
        "<kml/> | its root element is kml",
        "<gpx><trk/></gpx> | no track, route or waypoint",
        "<gpx><wpt lat='1' lon='2'/> | malformed XML",
        "<!DOCTYPE gpx [<!ENTITY a 'b'>]><gpx/> | DOCTYPE",
        "\"<gpx>\n<wpt lat='95.5' lon='2'/></gpx>\" | latitude must be from -90 to 90 (line 2)",
        "<gpx><wpt lat='NaN' lon='2'/></gpx> | needs a lat in decimal degrees (line 1)",
        "<gpx><wpt lat='1'/></gpx> | needs a lon",
      })
  void aFaultIsNamed(String document, String cause) {
    assertThatThrownBy(() -> points(document))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({"cerknicko-jezero, 296", "around-visnjan-with-car, 104"})
  void recordedTracksAreReadWhole(String name, int fixes) {
    Path file = Path.of("../../shared/geometry", name + ".gpx");
    assumeTrue(Files.exists(file), "../shared is absent");
    assertThat(GpxReader.read(file).size()).isEqualTo(fixes);
  }

  private static List<Position> points(String document) throws InvalidDocumentException {
    return GpxReader.read(document.getBytes(UTF_8)).points();
  }
}
