package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.filterSet;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.START;
import static org.locsip.filters.Fixes.address;
import static org.locsip.filters.Fixes.around;
import static org.locsip.filters.Fixes.both;
import static org.locsip.filters.Fixes.east;
import static org.locsip.filters.Fixes.moving;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;

/** The conditions that look at elements of the document. */
class ValuesTest {

  private static final Fix FRANCE = address("country", "FR");
  private static final Fix SPAIN = address("country", "ES");
  private static final Fix ITALY = address("country", "IT");
  private static final Fix LYON = address("country", "FR", "A3", "Lyon");

  @Test
  void appearingAndDisappearingAreChangesAndEachFiresOnce() throws Exception {
    FilterDriver watcher = FilterDriver.of(triggers("<changed>//ca:A3</changed>"), FRANCE);
    assertThat(watcher.seesEach(SPAIN, LYON, LYON, FRANCE, null, LYON, null, null))
        .containsExactly("", "changed", "", "changed", "", "changed", "changed", "");
  }

  @Test
  void byCountsFromTheLastDocumentSentInExactDecimals() throws Exception {
    FilterDriver watcher =
        FilterDriver.of(triggers("<changed by='0.3'>//dyn:speed</changed>"), east(0));
    assertThat(watcher.seesEach(moving(0.4), moving(0.6), east(0), null, moving(0.7), moving(0.4)))
        .containsExactly("changed", "", "", "", "changed", "changed");
    assertThat(watcher.explanation()).isEqualTo("speed has changed by 0.3");
  }

  @Test
  void byWorksOnAnyNumberInTheDocument() throws Exception {
    assertThat(
            FilterDriver.of(triggers("<changed by='50'>//gs:radius</changed>"), around(0, 100))
                .seesEach(around(900, 149), around(0, 50)))
        .containsExactly("", "changed");
    assertThat(
            FilterDriver.of(
                    triggers("<changed by='45'>//dyn:heading</changed>"), moving(1, 10.0, 5.0))
                .seesEach(moving(1, 54.0, 5.0), moving(1, 55.0)))
        .containsExactly("", "changed");
  }

  @Test
  void everyDepartureFiresAlsoAcrossAGap() throws Exception {
    FilterDriver watcher =
        FilterDriver.of(triggers("<changed from='FR'>//ca:country</changed>"), SPAIN);
    assertThat(watcher.seesEach(FRANCE, SPAIN, ITALY, FRANCE, null, east(0), FRANCE, null, ITALY))
        .containsExactly("", "changed", "", "", "", "", "", "", "changed");
  }

  @Test
  void anAddressWithoutTheFieldIsADeparture() throws Exception {
    assertThat(
            FilterDriver.of(triggers("<changed from='Lyon'>//ca:A3</changed>"), LYON).sees(FRANCE))
        .isEqualTo("changed");
  }

  @Test
  void everyArrivalFiresButNotBeingThereAtTheStart() throws Exception {
    String document = triggers("<changed to='FR'>//ca:country</changed>");
    FilterDriver watcher = FilterDriver.of(document, FRANCE);
    assertThat(watcher.last.fired()).isFalse();
    assertThat(watcher.seesEach(null, FRANCE, SPAIN, FRANCE, LYON))
        .containsExactly("", "", "", "changed", "");
    assertThat(FilterDriver.of(document, east(0)).sees(FRANCE)).isEqualTo("changed");
  }

  @Test
  void fromToAndByCombine() throws Exception {
    assertThat(
            FilterDriver.of(triggers("<changed from='FR' to='ES'>//ca:country</changed>"), FRANCE)
                .seesEach(ITALY, SPAIN, FRANCE, SPAIN))
        .containsExactly("", "", "", "changed");
    assertThat(
            FilterDriver.of(triggers("<changed from='0' by='5'>//dyn:speed</changed>"), moving(0))
                .seesEach(moving(4), moving(9), moving(0), moving(5)))
        .containsExactly("", "", "", "changed");
  }

  @Test
  void aPostcodeIsNoNumber() throws Exception {
    assertThat(
            FilterDriver.of(triggers("<changed to='01067'>//ca:PC</changed>"), FRANCE)
                .seesEach(address("PC", "1067"), address("PC", "01067")))
        .containsExactly("", "changed");
  }

  @Test
  void addedAndRemovedFireEachTime() throws Exception {
    Fix[] fixes = {LYON, LYON, FRANCE, LYON, null, null};
    assertThat(FilterDriver.of(triggers("<added>//ca:A3</added>"), FRANCE).seesEach(fixes))
        .containsExactly("added", "", "", "added", "", "");
    FilterDriver removed = FilterDriver.of(triggers("<removed>//ca:A3</removed>"), FRANCE);
    assertThat(removed.last.fired()).isFalse();
    assertThat(removed.seesEach(fixes)).containsExactly("", "", "removed", "", "removed", "");
  }

  @Test
  void aBindingComesBeforeADeclarationAndThatBeforeTheUsualMeaning() throws Exception {
    String filter = "<filter id='f'><trigger><changed %s>//gs:A3</changed></trigger></filter>";
    String civic = "urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr";
    String bound = "<ns-bindings><ns-binding prefix='gs' urn='" + civic + "'/></ns-bindings>";
    assertThat(FilterDriver.of(filterSet(filter.formatted("")), FRANCE).sees(LYON)).isEmpty();
    for (String content :
        List.of(
            filter.formatted("xmlns:gs='" + civic + "'"),
            bound + filter.formatted("xmlns:gs='urn:example:other'"))) {
      assertThat(FilterDriver.of(filterSet(content), FRANCE).sees(LYON)).isEqualTo("changed");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cl:civilAddress/cl:A3",
        "ca:civicAddress/ca:A3",
        "civicAddress/A3",
        "./ca:civicAddress[1]/ca:A3[1]",
        ".//ca:A3",
        "//ca:A3",
        "*/*[2]",
        "ca:civicAddress[@xml:lang = 'fr']/ca:A3",
        "/presence/person[@id]//location-info//A3",
        "//*//*//*//*//*//A3"
      })
  void valueChangesFollowsAPath(String path) throws Exception {
    FilterDriver watcher = FilterDriver.of(valueChanges(path), french("FR", "Lyon"));
    assertThat(watcher.seesEach(french("BE", "Lyon"), both(east(0), french("FR", "Metz"))))
        .containsExactly("", "changed");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"ca:A3", "/ca:A3", "ca:civicAddress[2]", "ca:civicAddress[@xml:lang=\"de\"]"})
  void aPathThatFindsNothingDoesNotFire(String path) throws Exception {
    assertThat(FilterDriver.of(valueChanges(path), french("FR", "Lyon")).sees(french("FR", "Metz")))
        .isEmpty();
  }

  @Test
  void aNodeChangesWithAnythingBelowIt() throws Exception {
    assertThat(
            FilterDriver.of(valueChanges("ca:civicAddress"), FRANCE)
                .seesEach(both(east(5), FRANCE), LYON, address("country", "FR", "A4", "Lyon")))
        .containsExactly("", "changed", "changed");
    assertThat(
            FilterDriver.of(valueChanges("."), east(0))
                .seesEach(east(0).at(START.plusSeconds(9)), LYON))
        .containsExactly("", "changed");
  }

  @Test
  void aRetentionThatCountsFromTheSendingIsNoChange() throws Exception {
    UsageRules hour =
        new UsageRules(null, new UsageRules.Retention.For(Duration.ofHours(1)), null, null);
    Fix kept = new Fix(START, null, null, LYON.civic(), null, hour, Provenance.NONE);
    FilterDriver watcher = FilterDriver.of(valueChanges("//usage-rules"), kept);
    assertThat(watcher.after(60).seesEach(kept.at(START.plusSeconds(60)), LYON))
        .containsExactly("", "changed");
  }

  private static String valueChanges(String path) {
    return locsip("<valueChanges>" + path + "</valueChanges>");
  }

  private static Fix french(String country, String city) {
    return Fix.of(START, new CivicAddress("fr", Map.of("country", country, "A3", city), List.of()));
  }
}
