package org.locsip.location.pidf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;
import static org.locsip.location.pidf.Documents.ARRIVAL;
import static org.locsip.location.pidf.Documents.READER;
import static org.locsip.location.pidf.Xmllint.shared;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.Fix;
import org.locsip.location.Motion;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** Documents that other people's software wrote, and the examples of the RFCs. */
class SamplesTest {

  @TestFactory
  Stream<DynamicTest> fieldDocumentsGiveTheirExpectedOutcome() throws Exception {
    return Files.readAllLines(shared("field/pidf/expected.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .map(row -> dynamicTest(row[0], () -> check(row)));
  }

  private static void check(String[] row) throws Exception {
    Path file = shared("field/pidf/" + row[0]);
    switch (row[1]) {
      case "refuse" ->
          assertThatThrownBy(() -> read(file)).isInstanceOf(InvalidDocumentException.class);
      case "empty" -> assertThat(read(file)).isEmpty();
      case "either" -> {
        try {
          checkValues(read(file).orElseThrow(), row);
        } catch (InvalidDocumentException refused) {
          assertThat(refused).hasMessageContaining(row[2]);
        }
      }
      default -> checkValues(read(file).orElseThrow(), row);
    }
  }

  private static void checkValues(Fix fix, String[] row) {
    if (!row[2].isEmpty()) {
      checkShape(fix.shape(), row[2], Double.parseDouble(row[3]), Double.parseDouble(row[4]));
    }
    if (!row[5].isEmpty()) {
      assertThat(fix.shape()).hasFieldOrPropertyWithValue("radius", Double.parseDouble(row[5]));
    }
    List<String> columns = List.of("country", "A1", "A3", "PC");
    for (int i = 0; i < columns.size(); i++) {
      if (!row[6 + i].isEmpty()) {
        assertThat(fix.civic().elements()).containsEntry(columns.get(i), row[6 + i]);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "rfc4119-presence-01, Point, 37.775, -122.419444,",
    "rfc4119-presence-02,,,, 7",
    "rfc5491-presence-01, Point, -43.5723, 153.2176, 1",
    "rfc5491-presence-02, Circle, -34.410649, 150.87651, 14",
    "rfc5491-presence-03, Point, -34.407, 150.883,",
    "rfc5491-presence-04, Point, -34.407, 150.883,",
    "rfc5491-presence-05, Polygon, 43.311, -73.422,",
    "rfc5491-presence-06, Polygon, 43.311, -73.422,",
    "rfc5491-presence-07, Circle, 42.5463, -73.2512,",
    "rfc5491-presence-08, Ellipse, 42.5463, -73.2512,",
    "rfc5491-presence-09, ArcBand, -43.5723, 153.2176,",
    "rfc5491-presence-10, Sphere, 42.5463, -73.2512,",
    "rfc5491-presence-11, Ellipsoid, 42.5463, -73.2512,",
    "rfc5491-presence-12, Prism, 42.556844, -73.248157,",
    "rfc5962-presence-02, Circle, 42.5463, -73.2512,",
    "rfc6442-presence-01, Point, 32.86726, -97.16054,",
    "rfc6442-presence-02, Point, 32.86726, -97.16054, 9",
    "rfc7459-presence-01, Circle, 42.5463, -73.2512,"
  })
  void readsTheExamplesOfTheRfcs(
      String name, String shape, Double latitude, Double longitude, Integer civicElements)
      throws Exception {
    Fix fix = read(shared("schemas/examples/" + name + ".xml")).orElseThrow();

    if (shape == null) {
      assertThat(fix.shape()).isNull();
    } else {
      checkShape(fix.shape(), shape, latitude, longitude);
    }
    assertThat(fix.civic() == null ? null : fix.civic().elements().size()).isEqualTo(civicElements);
  }

  @Test
  void motionAloneIsAFix() throws Exception {
    Fix fix = read(shared("schemas/examples/rfc5962-presence-01.xml")).orElseThrow();

    assertThat(fix.hasPlace()).isFalse();
    assertThat(fix.motion()).isEqualTo(new Motion(24.0, List.of(278.0), List.of(-3.0, 12.0)));
    assertThat(fix.provenance().deviceId()).isEqualTo("mac:1234567890ab");
  }

  @Test
  void allThatIsReadGoesOutValid() throws Exception {
    List<Path> files = new ArrayList<>();
    for (String folder : List.of("field/pidf", "schemas/examples")) {
      try (Stream<Path> listed = Files.list(shared(folder))) {
        listed.filter(file -> file.toString().endsWith(".xml")).forEach(files::add);
      }
    }
    List<String> written = new ArrayList<>();
    for (Path file : files) {
      Optional<Fix> fix = readUnlessRefused(file);
      if (fix.isPresent()) {
        String document = Documents.write(fix.get());
        assertThat(Documents.write(Documents.reread(fix.get()))).isEqualTo(document);
        written.add(document);
      }
    }
    assertThat(written).hasSizeGreaterThanOrEqualTo(40);
    Xmllint.assertValid(written);
  }

  private static Optional<Fix> readUnlessRefused(Path file) throws Exception {
    try {
      return read(file);
    } catch (InvalidDocumentException e) {
      return Optional.empty();
    }
  }

  private static void checkShape(Shape shape, String type, double latitude, double longitude) {
    assertThat(shape.getClass().getSimpleName()).isEqualTo(type);
    Position first = firstPosition(shape);
    assertThat(first.latitude()).isCloseTo(latitude, within(1e-6));
    assertThat(first.longitude()).isCloseTo(longitude, within(1e-6));
  }

  /** Every shape's first component is its position, or leads to it. */
  private static Position firstPosition(Object part) {
    if (part instanceof Position position) {
      return position;
    }
    try {
      return firstPosition(
          part instanceof List<?> list
              ? list.get(0)
              : part.getClass().getRecordComponents()[0].getAccessor().invoke(part));
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  private static Optional<Fix> read(Path file) throws Exception {
    return READER.read(Files.readAllBytes(file), ARRIVAL);
  }
}
