package org.locsip.fences;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.input.BrokenInputStream;
import org.apache.commons.io.input.CircularInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** The limits, and the writer. The command's tests have the forms that files come in. */
class GeoJsonTest {

  private static final FenceLimits LIMITS = new FenceLimits(3, 4, 1, bytes -> true);
  private static final String CIRCLE = "{'type':'Point','coordinates':[1,2],'radius':5}";

  @Test
  void whatIsWrittenIsReadAgain() throws Exception {
    Map<String, Shape> fences =
        Map.of(
            "Caf\u00e9 \"1\"",
            new Shape.Circle(new Position(-33.9, 180), 1e-3),
            "x".repeat(64),
            new Shape.Polygon(
                List.of(
                    new Position(0, 179.999),
                    new Position(0, -179.99),
                    new Position(0.01, 179.999)),
                List.of(
                    List.of(
                        new Position(0.001, -179.999),
                        new Position(0.001, -179.998),
                        new Position(0.002, -179.999)))));
    StringWriter text = new StringWriter();

    GeoJsonWriter.write(fences, text);

    assertThat(new GeoJsonReader(FenceLimits.OF_CLIENT).read(stream(text.toString()), "").byName())
        .isEqualTo(fences);
  }

  @Test
  void membersComeInAnyOrderAndAnEmptyCollectionIsOne() throws Exception {
    assertThat(read("{'features':[" + CIRCLE + "," + CIRCLE + "],'type':'FeatureCollection'}"))
        .containsOnlyKeys("f", "f 2");
    assertThat(read("{'features':[],'type':'FeatureCollection'}")).isEmpty();
    assertThatThrownBy(
            () ->
                read(
                    "{'features':["
                        + CIRCLE
                        + "],'type':'FeatureCollection','crs':{'name':'EPSG:3857'}}"))
        .hasMessageContaining("not WGS 84");
  }

  @Test
  void aNameKeepsItsJoinersAndLosesControlCharacters() throws Exception {
    assertThat(read("{'type':'Feature','id':' a\\u200cb\\n\\u202ec','geometry':" + CIRCLE + "}"))
        .containsOnlyKeys("a\u200cb c");
  }

  @Test
  void aFaultyFenceIsNamedInItsOwnScript() {
    assertThatThrownBy(
            () ->
                read("{'type':'Feature','id':'Склад\\n7','geometry':{'type':'Point','radius':-1}}"))
        .hasMessageStartingWith("the fence Склад 7: ");
  }

  /** A start, what then follows without end, and the refusal. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{'features':[ | " + CIRCLE + ", | limit of 3 fences",
        "{'features':[{'coordinates':[ | 0, | one Feature is too large",
        "{'features':[{'id':' | xxxxxxxxxxxxxxxx | one Feature is too large",
        "{'features': | [ | malformed JSON",
        "{'features':[ | {'type':'Polygon','coordinates':[[[0,0],[1,0],[2,1],[1,2],[0,1],[0,0]]]}, | limit of 4 vertices"
      })
  void anEndlessDocumentIsRefused(String start, String repeated, String refusal) {
    InputStream endless =
        new SequenceInputStream(
            stream(start.replace('\'', '"')),
            new CircularInputStream(
                repeated.replace('\'', '"').getBytes(StandardCharsets.UTF_8), -1));

    assertThatThrownBy(() -> new GeoJsonReader(LIMITS).read(endless, "f"))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(refusal);
  }

  @Test
  void theLengthOfADocumentIsLimited() throws Exception {
    BoundedText text = new BoundedText(stream(" ".repeat(11)), 10);

    assertThatThrownBy(() -> text.skip(20)).hasMessageContaining("over the limit");
  }

  @Test
  void aStreamThatFailsIsNoMalformedDocument() {
    InputStream broken =
        new SequenceInputStream(stream("{\"features\":[{\"id\":"), new BrokenInputStream());

    assertThatThrownBy(() -> new GeoJsonReader(LIMITS).read(broken, "f"))
        .isInstanceOf(IOException.class);
  }

  private static Map<String, Shape> read(String text) throws Exception {
    return new GeoJsonReader(LIMITS).read(stream(text.replace('\'', '"')), "f").byName();
  }

  private static InputStream stream(String text) {
    return new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
  }
}
