package org.locsip.filters;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.filters.Documents.ALICE;
import static org.locsip.filters.Documents.BOB;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.enterOrExit;
import static org.locsip.filters.Documents.filter;
import static org.locsip.filters.Documents.filterSet;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.polygon;
import static org.locsip.filters.Documents.read;
import static org.locsip.filters.Documents.rfc;
import static org.locsip.filters.Documents.set;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.HOME;

import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;

/** The life cycle of filters (RFC 4660), and regions by URL. */
class FilterSetTest {

  private static final UserId ABROAD = new UserId("sip:bob@example.org");
  private static final URI DEPOT = URI.create("https://maps.example.com/depot");

  @Test
  void theClosestFilterApplies() throws Exception {
    FilterSet set =
        set(
            filterSet(
                moved("id='a'", 1)
                    + moved("id='b' domain='Example.COM'", 2)
                    + moved("id='c' uri='pres:alice@example.com'", 3)));
    assertThat(set.filterFor(ALICE)).isEqualTo(moved(3));
    assertThat(set.filterFor(BOB)).isEqualTo(moved(2));
    assertThat(set.filterFor(ABROAD)).isEqualTo(moved(1));
    assertThat(set.filterFor(new UserId("tel:+15550100"))).isEqualTo(moved(1));
  }

  @Test
  void aFilterForAListAppliesToItsMembersOnly() throws Exception {
    FilterSet set = set(filterSet(moved("id='a' uri='sip:fleet@example.com'", 1)));
    assertThat(set.filterFor(BOB, new UserId("sip:fleet@example.com"))).isEqualTo(moved(1));
    assertThat(set.filterFor(BOB)).isSameAs(Filter.NONE);
  }

  @Test
  void anIdIsReplacedAndOthersStay() throws Exception {
    FilterSet set =
        set(
            filterSet(moved("id='a'", 1) + moved("id='b' domain='example.org'", 2)),
            filterSet(moved("id='a'", 3)));
    assertThat(set.filterFor(ALICE)).isEqualTo(moved(3));
    assertThat(set.filterFor(ABROAD)).isEqualTo(moved(2));
  }

  @Test
  void aFilterIsRemovedOnlyByItsId() throws Exception {
    String first = filterSet(moved("id='a'", 1));
    String removal = "<filter id='a' remove='true'/>";
    assertThat(set(first, filterSet(removal), filterSet(removal))).isEqualTo(FilterSet.EMPTY);
    assertThat(set(first, filterSet(moved("id='b'", 2) + removal)).filterFor(ALICE))
        .isEqualTo(moved(2));
    assertThatThrownBy(() -> set(first, filterSet(moved("id='b'", 2))))
        .hasMessage("the filter b is for the same uri or domain as another");
  }

  @Test
  void aDisabledFilterIsAbsentUntilEnabledAgain() throws Exception {
    String first = filterSet(moved("id='a' uri='sip:alice@example.com'", 1));
    String off = filterSet("<filter id='a' enabled='false'/>");
    assertThat(set(first, off).filterFor(ALICE)).isSameAs(Filter.NONE);
    assertThat(set(first, off, filterSet("<filter id='a'/>"))).isEqualTo(set(first));
    assertThat(set(off)).isEqualTo(FilterSet.EMPTY);
    assertThatThrownBy(() -> set(filterSet("<filter id='a'/>")))
        .hasMessage("the new filter a needs a what or a trigger");
  }

  @Test
  void anEmptyWhatOrTriggerIsAsGoodAsNone() throws Exception {
    assertThat(filter(rfc("<what/><trigger/>")).hasTriggers()).isFalse();
    assertThat(filter(triggers("", "<lf:moved>1</lf:moved>"))).isEqualTo(moved(1));
  }

  @Test
  void aLocsipDocumentReplacesAllAndIsReplacedByAny() throws Exception {
    String forAlice = filterSet(moved("id='a' uri='sip:alice@example.com'", 1));
    String events = locsip("<movedVert>3</movedVert>");
    assertThat(set(forAlice, events)).isEqualTo(set(events));
    assertThat(set(events, forAlice)).isEqualTo(set(forAlice));
    assertThat(set(events, locsip("")).filterFor(ALICE).hasTriggers()).isFalse();
  }

  @Test
  void triggersAreLimitedForTheAccumulatedSet() throws Exception {
    String full = rfc("<lf:moved>1</lf:moved>".repeat(256));
    assertThat(set(full, full).filterFor(ALICE).hasTriggers()).isTrue();
    assertThatThrownBy(() -> set(full, filterSet("<filter id='g' enabled='0'><what/></filter>")))
        .hasMessage("the filters are over the limit of 256 triggers");
  }

  @Test
  void outlinesAreLimitedForTheAccumulatedSet() throws Exception {
    String vast = rfc(enterOrExit(polygon("1 1 1 90 80 1 1 1")).repeat(14));
    String more = vast.replace("id='f'", "id='g' domain='example.org'");
    assertThatThrownBy(() -> set(vast, more))
        .hasMessage("the regions are over the limit of 100000 outline points");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<enter xlink:href='%s'/>",
        "<enter><gml:extentOf xlink:href='%s'/></enter>",
        "<enter uri='%s'/>",
        "<enter><uri> %s </uri></enter>",
        "<enter>%s</enter>"
      })
  void aRegionByUrlIsLikeOneInline(String event) throws Exception {
    FilterDocument document = read(locsip(event.formatted(DEPOT)));
    String shape = circle(HOME, 50).replace("<gs:Circle", "<gs:Circle gml:id='depot'");
    assertThat(document.regionUrls()).containsExactly(DEPOT);
    assertThat(FilterSet.EMPTY.updatedBy(document, Map.of(DEPOT, shape.getBytes(UTF_8))))
        .isEqualTo(set(locsip("<enter>" + shape + "</enter>")));
  }

  @Test
  void aFetchedRegionIsHeldToTheSameRules() throws Exception {
    FilterDocument document = read(triggers("<lf:enterOrExit xlink:href='" + DEPOT + "'/>"));
    assertThatThrownBy(() -> FilterSet.EMPTY.updatedBy(document, Map.of()))
        .hasMessage("the region at " + DEPOT + ": it was not fetched");
    Map.of(
            polygon("1 1 -1 -1 1 -1 -1 1"),
            "crosses itself",
            "<!DOCTYPE a><a/>",
            "DOCTYPE",
            circle(HOME, 5) + "<more/>",
            "malformed XML")
        .forEach(
            (content, cause) ->
                assertThatThrownBy(
                        () ->
                            FilterSet.EMPTY.updatedBy(
                                document, Map.of(DEPOT, content.getBytes(UTF_8))))
                    .isExactlyInstanceOf(InvalidDocumentException.class)
                    .hasMessageContaining(cause));
  }

  private static String moved(String attributes, int metres) {
    return "<filter %s><lf:moved>%d</lf:moved></filter>".formatted(attributes, metres);
  }

  private static Filter moved(int metres) throws InvalidDocumentException {
    return filter(triggers("<lf:moved>" + metres + "</lf:moved>"));
  }
}
