package org.locsip.filters;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.filters.Documents.ALICE;
import static org.locsip.filters.Documents.BOB;
import static org.locsip.filters.Documents.READER;
import static org.locsip.filters.Documents.XML;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.enterOrExit;
import static org.locsip.filters.Documents.filterSet;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.polygon;
import static org.locsip.filters.Documents.rfc;

import java.net.URI;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.locsip.filters.Forwarding.Document;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.Namespaces;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;

class ForwardingTest {
  private static final UserId LIST = new UserId("sip:fleet@example.com");
  private static final UserId PHONE = new UserId("tel:+15550100");
  private static final UserId ABROAD = new UserId("sip:carol@example.org");
  private static final String DEPOT = "https://maps.example.com/depot";
  private static final String YARD = "https://maps.example.com/yard";
  private static final String MOVED = "<trigger><lf:moved>300</lf:moved></trigger>";
  private static final String BINDINGS =
      "<ns-bindings><ns-binding prefix='a' urn='" + Namespaces.CIVIC + "'/></ns-bindings>";
  private static final Map<URI, byte[]> REGIONS =
      Map.of(
          URI.create(DEPOT),
          ("<area id='dépôt + 1' dwell='5'>" + polygon("0 0 1 0 1 1 0 0") + "</area>")
              .getBytes(UTF_16),
          URI.create(YARD),
          "<Circle xmlns:x='urn:other' x:id='yard'><pos>1 2</pos><radius>30</radius></Circle>"
              .getBytes(UTF_8));

  private static Forwarding forwarding(String... documents) throws InvalidDocumentException {
    Forwarding forwarding = Forwarding.NONE;
    for (String document : documents) {
      forwarding = forwarding.updatedBy(document.getBytes(UTF_8), REGIONS, XML);
    }
    return forwarding;
  }

  @Provide
  Arbitrary<List<String>> histories() {
    Arbitrary<String> part =
        Arbitraries.of(
            MOVED,
            "<trigger/>",
            "<lf:moved><![CDATA[1]]><!-- draft 06 -->0</lf:moved>",
            "<trigger><changed from='a&#10;&lt;\uD83D\uDE00'>//a:A1</changed></trigger>",
            "<trigger xmlns:d='" + Namespaces.DYNAMIC + "'><added>//d:speed</added></trigger>",
            "<trigger>" + enterOrExit(circle(new Position(1, 2), 50)) + "</trigger>",
            "<trigger>" + enterOrExit(DEPOT) + enterOrExit(YARD) + "</trigger>",
            "<lf:enterOrExit x:dwell='9' x:late='1' x:passing='1'><gml:extentOf xlink:href='%s'/></lf:enterOrExit>"
                .formatted(DEPOT),
            "<what><lf:locationType exact='true'>civic</lf:locationType></what>");
    Arbitrary<String> filter =
        Combinators.combine(
                Arbitraries.of("a", "b", "c"),
                Arbitraries.of(
                    "",
                    "uri='pres:alice@EXAMPLE.com'",
                    "uri='sip:fleet@example.com'",
                    "uri='sip:+1-555-0100@example.com;user=phone'",
                    "domain='Example.org'"),
                Arbitraries.of("", "", "enabled='1'", "enabled='false'", "remove='true'"),
                part.list().uniqueElements().ofMaxSize(3))
            .as(
                (id, scope, flag, parts) ->
                    "<filter id='%s' %s %s>%s</filter>"
                        .formatted(id, scope, flag, String.join("", parts)));
    Arbitrary<String> rfc =
        filter.list().ofMinSize(1).ofMaxSize(2).map(f -> filterSet(BINDINGS + String.join("", f)));
    Arbitrary<String> locsip =
        Arbitraries.of(
            locsip("<enter uri='" + YARD + "'/><exit x:id='out'><uri>" + DEPOT + "</uri></exit>"),
            locsip("<valueChanges xmlns:c='" + Namespaces.CIVIC + "'>//c:A3</valueChanges>"),
            "<location-filter><exit>" + YARD + "</exit></location-filter>");
    return Arbitraries.oneOf(rfc, rfc, rfc, locsip).list().ofMinSize(1).ofMaxSize(5);
  }

  @Property(seed = "4660", tries = 200)
  void aMembersServerReadsTheFilterThatWeWouldApply(@ForAll("histories") List<String> history)
      throws InvalidDocumentException {
    FilterSet set = FilterSet.EMPTY;
    Forwarding forwarding = Forwarding.NONE;
    for (String text : history) {
      byte[] document = text.getBytes(UTF_16);
      try {
        set = set.updatedBy(READER.read(document), REGIONS);
      } catch (InvalidDocumentException refused) {
        continue;
      }
      forwarding = forwarding.updatedBy(document, REGIONS, XML);
    }
    for (UserId member : List.of(ALICE, BOB, PHONE, ABROAD)) {
      Document document = forwarding.documentFor(member, LIST);
      FilterSet theirs =
          document == null
              ? FilterSet.EMPTY
              : FilterSet.EMPTY.updatedBy(READER.read(document.content()), Map.of());
      assertThat(theirs.filterFor(member)).isEqualTo(set.filterFor(member, LIST));
    }
  }

  @Test
  void revealsNoOtherMembersFilter() throws InvalidDocumentException {
    String document =
        filterSet(
            BINDINGS
                + "<!-- alice --><filter id='alice' uri='sip:alice@example.com'><what/></filter>"
                + ("<filter id='rest' domain='example.com'>" + MOVED + "</filter>"));
    Forwarding forwarding = forwarding(document);
    Document bobs = forwarding.documentFor(BOB, LIST);

    assertThat(bobs.contentType()).isEqualTo("application/simple-filter+xml");
    assertThat(new String(bobs.content(), UTF_8))
        .contains("<filter id=\"1\">" + MOVED, "<ns-binding prefix=\"a\"")
        .doesNotContain("alice", "example.com", "rest");
    assertThat(forwarding.documentFor(LIST, LIST)).isSameAs(bobs);
    assertThat(forwarding.documentFor(ABROAD, LIST)).isNull();
    assertThat(forwarding(document)).isEqualTo(forwarding);
  }

  @Test
  void sendsALocsipFilterAsOne() throws InvalidDocumentException {
    Document document = forwarding(locsip("<exit>" + DEPOT + "</exit>")).documentFor(BOB, LIST);

    assertThat(document.contentType()).isEqualTo("application/location-delta-filter+xml");
    assertThat(new String(document.content(), UTF_8)).doesNotContain(DEPOT, "area");
  }

  @Test
  void findsANumberInAnotherDomain() throws InvalidDocumentException {
    String filter = "<filter id='f' uri='sip:+15550100@example.org;user=phone'><what/></filter>";
    UserId member = new UserId("sip:+15550100@example.org");

    assertThat(forwarding(filterSet(filter)).documentFor(member, LIST)).isNotNull();
  }

  @Test
  void refusesARegionThatIsTooDeepOnceItIsInline() {
    String nest = "<x>".repeat(62) + "</x>".repeat(62);
    byte[] deep = circle(new Position(1, 2), 50).replaceFirst(">", ">" + nest).getBytes(UTF_8);
    byte[] document = rfc(enterOrExit(DEPOT)).getBytes(UTF_8);

    assertThatThrownBy(
            () -> Forwarding.NONE.updatedBy(document, Map.of(URI.create(DEPOT), deep), XML))
        .hasMessage("with its regions inline: XML depth is over the limit of 64");
  }

  @Test
  void limitsWhatRepeatedRegionsGrowTo() {
    byte[] padded = (circle(new Position(1, 2), 50) + " ".repeat(100_000)).getBytes(UTF_8);
    byte[] document = rfc(enterOrExit(DEPOT).repeat(50)).getBytes(UTF_8);

    assertThatThrownBy(
            () -> Forwarding.NONE.updatedBy(document, Map.of(URI.create(DEPOT), padded), XML))
        .hasMessageContaining("over the limit of 4194304 bytes");
  }
}
