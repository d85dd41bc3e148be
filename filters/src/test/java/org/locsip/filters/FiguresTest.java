package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.BOB;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.enterOrExit;
import static org.locsip.filters.Documents.filter;
import static org.locsip.filters.Documents.filterSet;
import static org.locsip.filters.Documents.polygon;
import static org.locsip.filters.Documents.rfc;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.address;
import static org.locsip.filters.Fixes.both;
import static org.locsip.filters.Fixes.east;
import static org.locsip.filters.Fixes.moving;
import static org.locsip.filters.Fixes.point;

import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;

/**
 * What the examples of RFC 6447, draft 06 and LOCSIP 10 do. The figures on rate control are not
 * filters, and the draft's Figure 8 is its schema.
 */
class FiguresTest {

  private static final List<String> FIELDS = List.of("country", "A1", "A2", "A3", "PC");
  private static final Fix BOTH = both(east(0), address("country", "DE"));

  /** Where a figure comes from. */
  enum Source {
    /** A document of our own in the form of RFC 6447. */
    RFC,
    /** The same in the form of draft 06. */
    DRAFT,
    /** The RFC's own text. */
    PRINTED;

    Filter figure(int number, String wrapper, String content) throws Exception {
      return switch (this) {
        case RFC -> filter(rfc("<" + wrapper + ">" + content + "</" + wrapper + ">"));
        case DRAFT -> filter(rfc(content));
        case PRINTED -> printed(number);
      };
    }
  }

  @ParameterizedTest
  @EnumSource
  void figure1FiresAfter300Metres(Source source) throws Exception {
    Filter filter = source.figure(1, "trigger", "<lf:moved>300</lf:moved>");
    assertThat(new FilterDriver(filter, east(0)).seesEach(east(299), east(301), east(600)))
        .containsExactly("", "moved", "");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "urn:ietf:params:xml:schema:pidf:dynamic",
        "urn:ietf:params:xml:ns:pidf:geopriv10:dynamic",
        ""
      })
  void figure2OfBothFiresWhenTheSpeedChangesBy3(String namespace) throws Exception {
    String own =
        "<ns-bindings><ns-binding prefix='d' urn='%s'/></ns-bindings>".formatted(namespace)
            + "<filter id='f'><trigger><changed by='3'> //d:speed </changed></trigger></filter>";
    Filter filter = namespace.isEmpty() ? printed(2) : filter(filterSet(own));
    assertThat(
            new FilterDriver(filter, moving(5))
                .seesEach(moving(7), moving(8), moving(6), moving(5)))
        .containsExactly("", "changed", "", "changed");
  }

  @ParameterizedTest
  @EnumSource(names = {"RFC", "PRINTED"})
  void figure3FiresOnLeavingFrance(Source source) throws Exception {
    Filter filter = source.figure(3, "trigger", "<changed from='FR'>//ca:country</changed>");
    Fix france = address("country", "FR");
    Fix belgium = address("country", "BE");
    assertThat(new FilterDriver(filter, france).seesEach(belgium, address("country", "NL"), france))
        .containsExactly("changed", "", "");
  }

  @ParameterizedTest
  @EnumSource(names = {"RFC", "PRINTED"})
  void figure4FiresOnAnyOfFiveFields(Source source) throws Exception {
    Filter filter =
        source.figure(4, "trigger", String.join("</trigger><trigger>", changed(FIELDS)));
    for (String field : FIELDS) {
      assertThat(
              new FilterDriver(filter, address(field, "AT"))
                  .seesEach(address(field, "AT", "RD", "Ring"), address(field, "CH")))
          .containsExactly("", "changed");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"RFC", "PRINTED"})
  void figure5FiresOnlyOnceBothFieldsHaveChanged(Source source) throws Exception {
    Filter filter = source.figure(5, "trigger", String.join("", changed(List.of("A3", "PC"))));
    assertThat(
            new FilterDriver(filter, address("A3", "Graz", "PC", "8010"))
                .seesEach(
                    address("A3", "Graz", "PC", "8020"),
                    address("A3", "Linz", "PC", "8010"),
                    address("A3", "Linz", "PC", "4020")))
        .containsExactly("", "", "changed");
  }

  /** The draft's prose says "or", but RFC 4661 3.6 and the RFC's Figure 5 say otherwise. */
  @Test
  void figure3OfTheDraftNeedsAllItsFields() throws Exception {
    String document = triggers(String.join("", changed(FIELDS.subList(1, 5))));
    assertThat(
            FilterDriver.of(document, address("A1", "a", "A2", "a", "A3", "a", "PC", "a"))
                .seesEach(
                    address("A1", "a", "A2", "b", "A3", "b", "PC", "b"),
                    address("A1", "b", "A2", "b", "A3", "b", "PC", "b")))
        .containsExactly("", "changed");
  }

  @ParameterizedTest
  @EnumSource
  void figure6AndTheDrafts4FireAtACircle(Source source) throws Exception {
    Position centre = new Position(42.5463, -73.2512);
    Filter filter = source.figure(6, "trigger", enterOrExit(circle(centre, 850.24)));
    Fix in = point(Geodesy.destination(centre, 10, 850));
    Fix out = point(Geodesy.destination(centre, 10, 851));
    assertThat(new FilterDriver(filter, out).seesEach(in, point(centre), out))
        .containsExactly("enter", "", "exit");
  }

  @ParameterizedTest
  @EnumSource
  void figure7AndTheDrafts5FireAtAPolygon(Source source) throws Exception {
    String ring = "43.3 -73.42 43.11 -73.27 43.3 -73.12 43.41 -73.27 43.3 -73.42";
    Filter filter = source.figure(7, "trigger", enterOrExit(polygon(ring)));
    assertThat(
            new FilterDriver(filter, at(43.12, -73.41))
                .seesEach(at(43.3, -73.3), at(43.2, -73.27), at(43.42, -73.27)))
        .containsExactly("enter", "", "exit");
  }

  @ParameterizedTest
  @EnumSource
  void figure8AndTheDrafts6GiveCoordinatesOrNothing(Source source) throws Exception {
    Filter filter =
        source.figure(8, "what", "<lf:locationType exact='true'> geodetic </lf:locationType>");
    assertThat(filter.hasTriggers()).isFalse();
    assertThat(filter.select(BOTH)).isEqualTo(east(0));
    assertThat(filter.select(address("country", "DE"))).isNull();
  }

  @Test
  void aLocationTypeThatIsNotExactSetsTheOrder() throws Exception {
    Filter civic = filter(rfc("<lf:locationType>civic</lf:locationType>"));
    assertThat(civic.first()).isEqualTo(LocationType.CIVIC);
    assertThat(civic.select(BOTH)).isSameAs(BOTH);
    assertThat(civic.select(east(0))).isEqualTo(east(0));
    assertThat(Filter.NONE.first()).isEqualTo(LocationType.GEODETIC);
  }

  @Test
  void exactNeedsEveryTypeListedAndMeansNothingWithAny() throws Exception {
    Filter two = filter(rfc("<lf:locationType exact='1'>civic\n geodetic</lf:locationType>"));
    assertThat(two.first()).isEqualTo(LocationType.CIVIC);
    assertThat(two.select(BOTH)).isSameAs(BOTH);
    assertThat(two.select(east(0))).isNull();
    assertThat(filter(rfc("<lf:locationType exact='1'>any</lf:locationType>")))
        .isEqualTo(Filter.NONE);
  }

  @Test
  void locsip101FiresOnEnteringAnExtent() throws Exception {
    String ring = "37.4119 -121.9324 37.4114 -121.9324 37.4114 -121.9313 37.4119 -121.9313";
    Fix in = at(37.4116, -121.932);
    Fix out = at(37.4116, -121.933);
    assertThat(
            events("<enter><gml:extentOf>" + polygon(ring) + "</gml:extentOf></enter>", out)
                .seesEach(in, out, in))
        .containsExactly("enter", "", "enter");
  }

  @Test
  void locsip102FiresEachTimeTheOtherIsWithinAKilometre() throws Exception {
    FilterDriver watcher =
        events(
            "<inRange><entry uri='sip:bob@example.com'/>"
                + "<distance uom='urn:ogc:def:uom:EPSG::9001'>1000</distance></inRange>",
            east(0));
    assertThat(watcher.seesOther(BOB, east(1001))).isEmpty();
    assertThat(watcher.seesEach(east(2), east(0), east(2)))
        .containsExactly("in-range", "", "in-range");
  }

  @Test
  void locsip103FiresOnEitherAxis() throws Exception {
    assertThat(
            events("<movedHoriz>20</movedHoriz><movedVert>3</movedVert>", east(0, 10))
                .seesEach(east(19.9, 12.9), east(0, 7), east(21, 7)))
        .containsExactly("", "moved", "moved");
  }

  @Test
  void locsip104FiresAbove3MetresASecond() throws Exception {
    String unit = "http://aurora.regenstrief.org/~ucum/ucum.html\n#m/s";
    assertThat(
            events("<speedExceeds uom='" + unit + "'>3</speedExceeds>", moving(0))
                .seesEach(moving(3), moving(3.1), moving(9)))
        .containsExactly("", "speed", "");
  }

  @Test
  void locsip105FiresOnAnyOfFourFields() throws Exception {
    List<String> fields = FIELDS.subList(1, 5);
    StringBuilder all = new StringBuilder();
    fields.forEach(f -> all.append("<valueChanges>cl:civilAddress/cl:" + f + "</valueChanges>"));
    for (String field : fields) {
      assertThat(
              events(all.toString(), address(field, "a"))
                  .seesEach(address(field, "a", "RD", "b"), address(field, "b"), east(0)))
          .containsExactly("", "changed", "changed");
    }
  }

  private static FilterDriver events(String events, Fix first) throws Exception {
    return FilterDriver.of("<location-filter>" + events + "</location-filter>", first);
  }

  private static List<String> changed(List<String> fields) {
    return fields.stream().map(field -> "<changed>//ca:" + field + "</changed>").toList();
  }

  private static Fix at(double latitude, double longitude) {
    return point(new Position(latitude, longitude));
  }

  private static Filter printed(int figure) throws Exception {
    byte[] document =
        Files.readAllBytes(
            SharedFiles.file("schemas/examples/rfc6447-filter-set-0" + figure + ".xml"));
    return FilterSet.EMPTY
        .updatedBy(Documents.READER.read(document), Map.of())
        .filterFor(new UserId("sip:presentity@example.com"));
  }
}
