package org.locsip.location.pidf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.location.pidf.Documents.CIRCLE;
import static org.locsip.location.pidf.Documents.CIVIC;
import static org.locsip.location.pidf.Documents.POINT;
import static org.locsip.location.pidf.Documents.fix;
import static org.locsip.location.pidf.Documents.reread;
import static org.locsip.location.pidf.Documents.write;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;

class ExtensionsTest {

  static final String RELATIVE =
      """
      <rel:relative-location><rel:reference><ca:civicAddress xml:lang='en'><ca:country>NO</ca:country>
      <ca:LMK>Gate</ca:LMK></ca:civicAddress></rel:reference><rel:offset>
      <gs:Circle srsName='urn:ietf:params:geopriv:relative:2d'><gml:pos>400 -200.5</gml:pos>
      <gs:radius uom='urn:ogc:def:uom:EPSG::9001'>2</gs:radius></gs:Circle></rel:offset>
      <rel:map><rel:url type='image/png'>cid:plan@example.com</rel:url><rel:offset>1 2</rel:offset>
      <rel:scale>10</rel:scale></rel:map></rel:relative-location>""";

  @Test
  void eachGoesOutOnceWhereItStood() throws Exception {
    Fix fix =
        fix(
            POINT
                + CIVIC
                + "<v:a k='1'>x <b xmlns=''>y</b> z</v:a>"
                + "<dyn:Dynamic><v:b/><dyn:speed>1</dyn:speed></dyn:Dynamic>",
            "<v:e/><gp:provided-by><v:d/></gp:provided-by><gp:usage-rules><v:c/></gp:usage-rules>");

    assertThat(write(fix).replaceAll("x\\d+:", ""))
        .contains(
            "<b/></dyn:Dynamic><a k=\"1\">x <b xmlns=\"\">y</b> z</a></gp:location-info>"
                + "<gp:usage-rules><c/></gp:usage-rules>"
                + "<gp:provided-by><d/></gp:provided-by><e/></gp:geopriv>");
    assertThat(reread(fix)).isEqualTo(fix);
    Xmllint.assertValid(List.of(write(fix)));
  }

  @Test
  void aRelativeLocationGoesOutIfItIsValid() throws Exception {
    Fix fix = fix(CIRCLE + RELATIVE);

    assertThat(fix.shape()).isEqualTo(fix(CIRCLE).shape());
    assertThat(fix.civic()).isNull();
    assertThat(write(fix)).contains("<gml:pos>400 -200.5<", "Gate", "type=\"image/png\"");
    assertThat(fix(CIRCLE + RELATIVE.replace("400", "far"))).isEqualTo(fix(CIRCLE));
    Xmllint.assertValid(List.of(write(fix)));
  }

  @Test
  void whatAValidatorWouldRefuseIsLeftOut() throws Exception {
    String faulty =
        """
        <gp:accuracy/><plain xmlns=''/><ca:town/><x:y xmlns:x='not a URI'/>
        <v:a xml:id='loc' gml:id='1' xsi:type='int' xml:lang='?'>kept<dm:person/><gs:Circle/></v:a>""";

    assertThat(fix(POINT + faulty, "<gp:provided-by>text<gp:name/></gp:provided-by>"))
        .isEqualTo(fix(POINT + "<v:a>kept</v:a>"));
  }

  @Test
  void theOutputGrowsInStepWithTheInput() throws Exception {
    String longNamespace =
        "<w:a xmlns:w='urn:" + "n".repeat(250) + "'>" + "<w:b/>".repeat(5000) + "</w:a>";

    String longRing =
        "<v:a><gml:LinearRing>" + "<gml:pos>1 2</gml:pos>".repeat(9000) + "</gml:LinearRing></v:a>";

    for (String extension : List.of(longNamespace, inNamespaces(100), longRing)) {
      Fix fix = fix(POINT + extension);
      assertThat(write(fix).length()).isBetween(extension.length() / 2, 2 * extension.length());
      assertThat(reread(fix)).isEqualTo(fix);
    }
  }

  @Test
  void limitsTheNamespacesThatTheRootWouldDeclare() {
    assertThatThrownBy(() -> fix(POINT + inNamespaces(101)))
        .hasMessage("the extensions are over the limit of 100 namespaces");
  }

  private static String inNamespaces(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "<a xmlns='urn:example:" + i + "'/>")
        .collect(Collectors.joining());
  }

  @Test
  void findsTheContentIdsOfWhatGoesOut() throws Exception {
    Fix fix =
        fix(
            POINT
                + CIVIC
                + RELATIVE
                + "<dyn:Dynamic><dyn:speed>1</dyn:speed><v:trace>cid:trace@x</v:trace></dyn:Dynamic>"
                + "<gp:dropped>cid:dropped@x</gp:dropped><v:a>acid:no@x</v:a><v:a>cid:a%0D%0Ab</v:a>",
            """
            <gp:usage-rules><gbp:external-ruleset>CID:&lt;rules@x></gbp:external-ruleset></gp:usage-rules>
            <gp:provided-by><v:data ref=' cid:a+b%25c%@x '/></gp:provided-by>""");

    assertThat(fix.contentIds())
        .containsExactlyInAnyOrder("plan@example.com", "trace@x", "rules@x", "a+b%c%@x");
    assertThat(fix.only(LocationType.CIVIC).contentIds()).hasSize(3).doesNotContain("trace@x");
    assertThat(fix(POINT).contentIds()).isEmpty();
  }
}
