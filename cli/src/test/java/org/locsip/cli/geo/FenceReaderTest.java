package org.locsip.cli.geo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.cli.common.Failure;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.GeoJsonReader;
import org.locsip.location.geodesy.Region;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

class FenceReaderTest {
  private static final String RING = "[[[179.99,1],[179.99,1.01,99],[180.015625,1],[179.99,1]]]";
  private static final Shape POLYGON =
      new Shape.Polygon(
          List.of(
              new Position(1, 179.99), new Position(1.01, 179.99), new Position(1, -179.984375)));

  @TempDir Path folder;

  @Test
  void aCircleHasLatitudeFirstAndMayHaveAName() {
    FenceReader fences = new FenceReader(new GeoJsonReader(FenceLimits.OF_CLIENT));
    List.of("-33.9,151.2,500", "my depot=1, 2,1.5km", "3,4,1mi")
        .forEach(text -> fences.add(text, folder));
    assertThat(fences.fences().byName())
        .containsExactly(
            entry("fence", new Shape.Circle(new Position(-33.9, 151.2), 500)),
            entry("my depot", new Shape.Circle(new Position(1, 2), 1_500)),
            entry("fence 2", new Shape.Circle(new Position(3, 4), 1_609.344)));
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16BE, true"})
  void geoJsonHasLongitudeFirstInAnyEncoding(String encoding, boolean mark) throws IOException {
    String text =
        """
        {'type': 'FeatureCollection', 'features': [\r
          {'type': 'Feature', 'properties': {'NAME': 'Café', 'radius': 50}, 'geometry': {'type': 'Point', 'coordinates': [16, 48]}},
          {'type': 'Feature', 'id': 7, 'properties': null, 'geometry': {'type': 'Polygon', 'coordinates': %1$s}},
          {'type': 'Feature', 'properties': {}, 'geometry': null},
          {'type': 'Feature', 'geometry': {'type': 'MultiPolygon', 'coordinates': [%1$s, %1$s]}}]}
        """
            .formatted(RING);
    assertThat(read((mark ? "\uFEFF" : "") + text, encoding))
        .containsExactly(
            entry("Café", new Shape.Circle(new Position(48, 16), 50)),
            entry("7", POLYGON),
            entry("zones", POLYGON),
            entry("zones 2", POLYGON));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "[] | expected a Feature",
        "\"\" | it is empty",
        "{'type': 'Polygon', | malformed JSON at line 1",
        "{} {} | malformed JSON",
        "{'type': 'Point', 'coordinates': [1, 2], 'radius': -1} | not a distance",
        "{'type': 'FeatureCollection', 'features': []} | no Polygon",
        "{'type': 'Point', 'coordinates': [1, 2]} | no Point with a radius",
        "{'type': 'Square'} | GeoJSON does not have",
        "{'type': 'Polygon', 'coordinates': [[], []]} | three vertices",
        "{'type': 'Polygon', 'coordinates': [[[1, 2], [3, 4], [1, 2]]]} | three vertices",
        "{'type': 'Polygon', 'coordinates': [[[35, 139]]]} | longitude first",
        "{'type': 'Polygon', 'coordinates': [[[1, null]]]} | not a coordinate",
        "{'type': 'Polygon', 'crs': {'properties': {'name': 'EPSG:3857'}}} | not WGS 84",
        "{'type': 'Feature', 'id': 'é'} | not in UTF-8"
      })
  void aFaultIsNamed(String text, String cause) {
    assertThatThrownBy(() -> read(text, "ISO-8859-1"))
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll("zones.geojson", cause);
  }

  @Test
  void holesAreKeptAndWhatIsNoAreaIsNamed() throws IOException {
    Files.writeString(
        folder.resolve("map.json"),
        """
        {'type': 'FeatureCollection', 'features': [
          {'type': 'Feature', 'id': 'gate', 'geometry': {'type': 'Point', 'coordinates': [1, 2]}},
          {'type': 'Feature', 'id': 'park', 'geometry': {'type': 'Polygon', 'coordinates': [
            [[0, 0], [0.009, 0], [0, 0.009], [0, 0]], [[0.001, 0.001], [0.001, 0.002], [0.002, 0.001], [0.001, 0.001]]]}},
          {'type': 'Feature', 'id': 'road', 'geometry': {'type': 'LineString', 'coordinates': [[1, 2], [3, 4]]}}]}
        """
            .replace('\'', '"'));
    FenceReader fences = new FenceReader(new GeoJsonReader(FenceLimits.OF_CLIENT));
    fences.add("map.json", folder);
    assertThat(fences.fences().skipped())
        .containsExactly("gate is a Point without a radius property", "road is a LineString");
    assertThat(fences.fences().byName()).containsOnlyKeys("park");
    assertThat(((Shape.Polygon) fences.fences().byName().get("park")).holes())
        .containsExactly(
            List.of(
                new Position(0.001, 0.001),
                new Position(0.002, 0.001),
                new Position(0.001, 0.002)));
  }

  /** A ring, a place on one of its edges, and the degrees north from there that are just inside. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [-109,37],[-102,37],[-102,41],[-109,41],[-109,37]   | -105.3 | 37   | 0.00002
          [-109,37],[-102,37],[-102,41],[-109,41],[-109,37]   | -104.1 | 41   | -0.00002
          [-10,-10],[10,10],[-10,10],[-10,-10]                | 4.3    | 4.3  | 0.00005
          [170,50],[-170,50],[-170,55],[170,55],[170,50]      | 179.1  | 50   | 0.0001
          [170,50],[190,50],[190,55],[170,55],[170,50]        | -177.7 | 55   | -0.0001
          [-100,0],[100,0],[100,10],[-100,10],[-100,0]        | 3      | 0    | 0.001
          [-180,80],[180,80],[180,90],[-180,90],[-180,80]     | 33     | 80   | 0.0002
          """)
  void aLongEdgeIsStraightInLongitudeAndLatitude(
      String ring, double longitude, double latitude, double step) throws Exception {
    Region region =
        Region.of(
            read("{'type': 'Polygon', 'coordinates': [[" + ring + "]]}", "UTF-8").get("zones"));
    assertThat(region.share(new Shape.Point(new Position(latitude + step, longitude)))).isOne();
    assertThat(region.share(new Shape.Point(new Position(latitude - step, longitude)))).isZero();
  }

  private Map<String, Shape> read(String text, String encoding) throws IOException {
    Files.writeString(
        folder.resolve("zones.geojson"), text.replace('\'', '"'), Charset.forName(encoding));
    FenceReader fences = new FenceReader(new GeoJsonReader(FenceLimits.OF_CLIENT));
    fences.add("zones.geojson", folder);
    return fences.fences().byName();
  }
}
