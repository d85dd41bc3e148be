package org.locsip.filters;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;
import static org.locsip.filters.Documents.READER;
import static org.locsip.filters.Documents.XML;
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

import java.nio.charset.Charset;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.MalformedXmlException;

class FilterReaderTest {

  private static final String CIRCLE = circle(HOME, 50);

  static Stream<Arguments> refusals() {
    return Stream.of(
        arguments("<presence/>", "not presence"),
        arguments("<location-filter xmlns='urn:example:v2'/>", "urn:example:v2"),
        arguments(filterSet(""), "has no filter"),
        arguments(filterSet("<lf:moved>5</lf:moved>"), "moved of"),
        arguments(rfc("<what/>").replace("<filter-set", "<filter-set package='reg'"), "package"),
        arguments(filterSet("<filter><what/></filter>"), "id of a filter"),
        arguments(filterSet("<filter id='a'/><filter id='a'/>"), "two filters have the id a"),
        arguments(filterSet("<filter id='a' uri='sip:a@b' domain='b'/>"), "both uri and domain"),
        arguments(filterSet("<filter id='a' uri='mailto:a@b'/>"), "uri of a filter"),
        arguments(filterSet("<filter id='a' remove='yes'/>"), "remove must be true or false"),
        arguments(rfc("<what><include>//ca:A1</include></what>"), "include of"),
        arguments(rfc("<lf:locationType>postal</lf:locationType>"), "locationType must be"),
        arguments(rfc("<lf:locationType>any</lf:locationType>".repeat(2)), "only once"),
        arguments(triggers("<lf:teleported/>"), "teleported of"),
        arguments(triggers("<x:moved>5</x:moved>"), "moved of urn:locsip:extensions:1"),
        arguments(triggers("<lf:moved>5</lf:moved>".repeat(17)), "limit of 16 conditions"),
        arguments(triggers("<lf:moved>-5</lf:moved>"), "moved must be a number"),
        arguments(triggers("<lf:moved>NaN</lf:moved>"), "moved must be a number"),
        arguments(triggers("<lf:moved>1e999</lf:moved>"), "moved must be a number"),
        arguments(triggers("<lf:moved>1,500</lf:moved>"), "moved must be a number"),
        arguments(triggers("<lf:moved x:dwell='5'>5</lf:moved>"), "moved cannot have a dwell"),
        arguments(triggers("<changed>/presence/tuple</changed>"), "changed supports no XPath"),
        arguments(triggers("<added>//ca:A1[1]</added>"), "added supports no XPath"),
        arguments(triggers("<changed>//zz:A1</changed>"), "unbound prefix zz"),
        arguments(triggers("<added xmlns:n='" + "n".repeat(513) + "'>//n:a</added>"), "namespace"),
        arguments(triggers("<changed>//ca:city</changed>"), "names city"),
        arguments(triggers("<changed by='much'>//dyn:speed</changed>"), "by that is a number"),
        arguments(triggers(enterOrExit("")), "enterOrExit must have a shape"),
        arguments(triggers(enterOrExit(CIRCLE + CIRCLE)), "exactly one shape"),
        arguments(triggers(enterOrExit(circle(HOME, 0))), "encloses no area"),
        arguments(triggers(enterOrExit(polygon("1 1 2 2 1 2 2 1"))), "crosses itself"),
        arguments(locsip("<enter><gml:Point><gml:pos>1 2</gml:pos></gml:Point></enter>"), "Point"),
        arguments(locsip("<enter>52.52 13.4</enter>"), "enter must have a shape"),
        arguments(locsip("<enter uri='file:///depot.xml'/>"), "http or https URL"),
        arguments(locsip("<enter uri='http://example.com/'>" + CIRCLE + "</enter>"), "not both"),
        arguments(locsip("<exit x:dwell='1.5'>" + CIRCLE + "</exit>"), "whole seconds"),
        arguments(locsip("<exit id='" + "n".repeat(65) + "'>" + CIRCLE + "</exit>"), "limit of 64"),
        arguments(locsip("<containment/>"), "containment of"),
        arguments(locsip("<movedHoriz uom='furlong'>1</movedHoriz>"), "unit furlong"),
        arguments(locsip("<speedExceeds uom='m'>1</speedExceeds>"), "speedExceeds cannot be"),
        arguments(locsip("<inRange><distance>1</distance></inRange>"), "inRange must have"),
        arguments(locsip("<inRange><entry uri='bob'/></inRange>"), "entry must have"),
        arguments(locsip("<valueChanges>ca:A1 | ca:A2</valueChanges>"), "valueChanges supports"),
        arguments(locsip("<valueChanges>../method</valueChanges>"), "valueChanges supports"),
        arguments(locsip("<valueChanges>.civicAddress</valueChanges>"), "valueChanges supports"),
        arguments(locsip("<valueChanges>*[last()]</valueChanges>"), "valueChanges supports"),
        arguments(locsip("<valueChanges/>"), "valueChanges supports"),
        arguments(locsip("<valueChanges>ca:civicAddress/*</valueChanges>"), "single node"),
        arguments(locsip("<valueChanges>" + "/a".repeat(300) + "</valueChanges>"), "limit of 512"),
        arguments(locsip("<movedVert>1</movedVert>".repeat(257)), "limit of 256 triggers"),
        arguments(locsip("<a>".repeat(70) + "</a>".repeat(70)), "depth"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("refusals")
  void whatCannotBeHonouredIsRefusedByName(String document, String cause) {
    assertThatThrownBy(() -> read(document))
        .isExactlyInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("52.52");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "moved 300",
        "<location-filter><enter>",
        "<location-filter/><more/>",
        "<!DOCTYPE location-filter><location-filter/>"
      })
  void malformedXmlHasItsOwnError(String document) {
    assertThatThrownBy(() -> read(document)).isInstanceOf(MalformedXmlException.class);
  }

  @Test
  void theVerticesOfAPolygonAreLimited() throws Exception {
    FilterReader reader = new FilterReader(XML, Users.ALL_LOCAL, 4, 9);
    reader.read(triggers(enterOrExit(polygon("0 0 0 1 1 1 1 0 0 0"))).getBytes(UTF_8));
    byte[] five = triggers(enterOrExit(polygon("0 0 0 1 1 2 1 1 1 0 0 0"))).getBytes(UTF_8);
    assertThatThrownBy(() -> reader.read(five))
        .hasMessage("a Polygon is over the limit of 4 vertices");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileAsEditorsSaveItReadsLikeACleanOne(String encoding) throws Exception {
    String saved =
        """
        \ufeff<!-- saved on Windows -->\r
        <f:filter-set xmlns:f='urn:ietf:params:xml:ns:simple-filter' package='presence'>\r
        \t<f:filter id=' f ' enabled=' 1 '><f:trigger>\r
        \t\t<moved xmlns='urn:ietf:params:xml:ns:location-filter'>\u00a03<!-- m -->e2\r
        \t\t</moved><f:changed to='Köln'><![CDATA[//ca:A3]]></f:changed>\r
        \t</f:trigger></f:filter>\r
        </f:filter-set>\r
        """;
    FilterDocument document = READER.read(saved.getBytes(Charset.forName(encoding)));
    assertThat(FilterSet.EMPTY.updatedBy(document, Map.of()))
        .isEqualTo(set(triggers("<lf:moved>300</lf:moved><changed to='Köln'>//ca:A3</changed>")));
  }

  @Test
  void aLocsipDocumentMayHaveNoNamespace() throws Exception {
    String events = "<exit>" + CIRCLE + "</exit><movedVert>3</movedVert>";
    assertThat(filter("<location-filter>" + events + "</location-filter>"))
        .isEqualTo(filter(locsip(events)));
  }

  @Test
  void eachConditionDirectlyUnderAFilterIsATrigger() throws Exception {
    String moved = "<lf:moved>5</lf:moved>";
    String added = "<added>//ca:A1</added>";
    assertThat(filter(rfc(moved + "<trigger>" + added + "</trigger>" + moved.replace('5', '6'))))
        .isEqualTo(filter(triggers(moved, added, moved.replace('5', '6'))));
  }
}
