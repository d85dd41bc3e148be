package org.locsip.enablers.held;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.enablers.http.Samples.ALICE;
import static org.locsip.enablers.http.Samples.HELD_DEVICE;
import static org.locsip.enablers.http.Samples.NOW;
import static org.locsip.enablers.http.Samples.PIDF;
import static org.locsip.enablers.http.Samples.XML;
import static org.locsip.enablers.http.Samples.heldAnswer;
import static org.locsip.enablers.http.Samples.query;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.enablers.http.NoAnswerException;
import org.locsip.enablers.http.NoAnswerException.Kind;
import org.locsip.enablers.http.Samples;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.Fix;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.qos.Qos;

class HeldTest {
  private static final String NAMESPACE = "xmlns='urn:ietf:params:xml:ns:geopriv:held'";
  private static final PositioningQuery QUERY = query(Samples.NUMBER, Qos.NONE, false);

  private final Held held = new Held(XML, PIDF);

  private String request(PositioningQuery query) throws InvalidDocumentException {
    return held.request(query, NOW);
  }

  private Fix read(String answer) throws Exception {
    return held.read(answer.getBytes(UTF_8), QUERY, NOW);
  }

  @Test
  void everyRequestIsValid(@TempDir Path scratch) throws Exception {
    Path both =
        Files.writeString(
            scratch.resolve("both.xsd"),
            """
            <schema xmlns='http://www.w3.org/2001/XMLSchema'>
              <import namespace='urn:ietf:params:xml:ns:geopriv:held' schemaLocation='%s'/>
              <import namespace='urn:ietf:params:xml:ns:geopriv:held:id' schemaLocation='%s'/>
            </schema>"""
                .formatted(
                    Samples.schema("held.xsd").toUri(), Samples.schema("held-id.xsd").toUri()));
    List<String> requests = new ArrayList<>();
    for (PositioningQuery query : Samples.queries()) {
      requests.add(request(query));
    }
    assertThat(Samples.valid("--schema", both, requests, scratch)).isTrue();
    String spoilt = request(QUERY).replace("geodetic", "geodesic");
    assertThat(Samples.valid("--schema", both, List.of(spoilt), scratch)).isFalse();
  }

  @Test
  void namesTheTargetAndPassesTheQosOn() throws Exception {
    assertThat(request(QUERY))
        .contains("held:id\"><uri>tel:+15550100</uri>", ">geodetic civic<")
        .doesNotContain("quality");
    assertThat(request(query(ALICE, Samples.EVERY_PARAMETER, false)))
        .contains(
            "responseTime=\"4000\"",
            ">civic geodetic<",
            "confidence=\"67\"><horizontal>150.5</horizontal><vertical>20</vertical>",
            "xmlns:c0=\"urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr\"",
            "xmlns:c1=\"urn:x:gate\">c0:PC c1:no<",
            "<maxAge>2030-01-31T11:58:30Z<");
    assertThat(request(query(ALICE, Samples.FRESH, false))).contains("<maxAge>now<");
  }

  @Test
  void readsAShapeAndAnAddressWithPrefixesFromOutsideThePidf() throws Exception {
    String answer =
        heldAnswer(
            """
            <gml:Point><gml:pos>48.2 16.37</gml:pos></gml:Point>
            <civicAddress xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr' xml:lang='de'>
              <country>AT</country><RD>Kärntner &amp; Ring</RD></civicAddress>""");
    Fix fix = read(answer);
    assertThat(fix.shape()).isEqualTo(new Shape.Point(new Position(48.2, 16.37)));
    assertThat(fix.civic().elements()).containsEntry("RD", "Kärntner & Ring");
    assertThat(fix.civic().language()).isEqualTo("de");
    assertThat(fix.timestamp()).isEqualTo(Instant.parse("2020-01-31T11:59:00Z"));
    assertThat(held.read(answer.getBytes(UTF_16), QUERY, NOW)).isEqualTo(fix);
    assertThat(read(answer.replace("2020", "2040")).timestamp()).isEqualTo(NOW);
  }

  @Test
  void anAnswerCountsOnlyIfItEchoesTheDeviceThatWasAskedFor() throws Exception {
    String answer = heldAnswer("<gml:Point><gml:pos>48.2 16.37</gml:pos></gml:Point>");
    String uri = "<uri>tel:+15550100</uri>";
    for (String other :
        List.of(
            answer.replace(HELD_DEVICE, ""),
            answer.replace(uri, ""),
            answer.replace(uri, "<ip v='4'>192.0.2.5</ip>"),
            answer.replace(uri, "<uri>tel:+15550101</uri>"))) {
      assertThatThrownBy(() -> read(other))
          .hasMessageContaining("no device in it names the Target");
    }
    String respelt = "<ip v='4'>192.0.2.5</ip><uri> tel:+1-555-0100 </uri>";
    assertThat(read(answer.replace(uri, respelt))).isEqualTo(read(answer));
  }

  @Test
  void everyExampleOfTheRfcsReadsAsWhenItIsPublished() throws Exception {
    List<Path> examples;
    try (Stream<Path> files = Files.list(Samples.schema("examples"))) {
      examples = files.filter(file -> file.toString().contains("-presence-")).toList();
    }
    assertThat(examples).isNotEmpty();
    for (Path example : examples) {
      Fix published =
          PIDF.read(Files.readAllBytes(example), NOW).filter(Fix::hasPlace).orElse(null);
      String pidf = Files.readString(example).replaceFirst("<\\?xml.*?\\?>", "");
      String answer =
          "<locationResponse " + NAMESPACE + ">" + pidf + HELD_DEVICE + "</locationResponse>";
      if (published == null) {
        assertThatThrownBy(() -> read(answer)).hasMessage("its answer holds no location");
      } else {
        assertThat(read(answer)).as("%s", example).isEqualTo(published);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "locationUnknown, UNKNOWN",
    "notLocatable, UNKNOWN",
    "cannotProvideLiType, UNKNOWN",
    "requestError, ERROR",
    "xmlError, ERROR",
    "generalLisError, ERROR",
    "unsupportedMessage, ERROR",
    "timeout, ERROR",
    "badIdentifier, ERROR"
  })
  void anErrorIsReportedByItsCodeAlone(String code, Kind kind) {
    String error = "<error %s code='%s'><message>last seen in Vienna</message></error>";
    assertThatThrownBy(() -> read(error.formatted(NAMESPACE, code)))
        .hasMessage("error " + code)
        .isInstanceOfSatisfying(NoAnswerException.class, e -> assertThat(e.kind()).isEqualTo(kind));
  }

  @Test
  void saysWhyAnAnswerIsOfNoUse() {
    String wants =
        "<error %s code='badIdentifier'><requiredIdentifiers>mac ip</requiredIdentifiers></error>";
    assertThatThrownBy(() -> read(wants.formatted(NAMESPACE))).hasMessageEndingWith("mac ip");
    String reference =
        "<locationResponse %s><locationUriSet><locationURI>https://ls.invalid/x</locationURI>"
            + "</locationUriSet>"
            + HELD_DEVICE
            + "</locationResponse>";
    assertThatThrownBy(() -> read(reference.replace("%s", NAMESPACE)))
        .hasMessageContaining("only a location URI");
    assertThatThrownBy(() -> read(heldAnswer(""))).hasMessage("its answer holds no location");
    assertThatThrownBy(() -> read(heldAnswer("<gml:Point><gml:pos>95 16</gml:pos></gml:Point>")))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining("latitude");
  }
}
