package org.locsip.enablers.mlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.http.Samples.ALICE;
import static org.locsip.enablers.http.Samples.NUMBER;
import static org.locsip.enablers.http.Samples.query;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.enablers.http.Samples;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.qos.Qos;

class MlpRequestTest {
  private static final Mlp.Client CLIENT = new Mlp.Client("ls", "a<b&c", "0005");

  private static String request(PositioningQuery query) throws InvalidDocumentException {
    return MlpRequest.of(query, CLIENT, "3.4.0");
  }

  @Test
  void everyRequestIsValid(@TempDir Path scratch) throws Exception {
    Path dtd = Samples.schema("mlp/MLP_v3_4_1.dtd");
    List<String> requests = new ArrayList<>();
    for (PositioningQuery query : Samples.queries()) {
      requests.add(request(query));
      requests.add(MlpRequest.of(query, new Mlp.Client("ls", "", ""), "3.4.0"));
    }
    assertThat(Samples.valid("--dtdvalid", dtd, requests, scratch)).isTrue();
    String spoilt = requests.get(0).replace("NORMAL", "LOW");
    assertThat(Samples.valid("--dtdvalid", dtd, List.of(spoilt), scratch)).isFalse();
  }

  @Test
  void namesTheClientAndTheTarget() throws Exception {
    assertThat(request(query(NUMBER, Qos.NONE, false)))
        .contains(
            "<id>ls</id><pwd>a&lt;b&amp;c</pwd><serviceid>0005</serviceid>",
            "<msid type=\"MSISDN\">15550100</msid>",
            "\"DELAY_TOL\"",
            "\"CURRENT_OR_LAST\"",
            "\"NORMAL\"")
        .doesNotContain("geo_info", "_acc", "max_loc_age");
    assertThat(request(query(ALICE, Qos.NONE, true)))
        .contains("<msid type=\"SIP_URI\">sip:alice@example.com</msid>", "\"HIGH\"", "LOW_DELAY");
    assertThat(CLIENT).hasToString("ls");
  }

  @Test
  void passesTheQosOn() throws Exception {
    assertThat(request(query(NUMBER, Samples.EVERY_PARAMETER, false)))
        .contains(
            "<resp_req type=\"LOW_DELAY\"/><resp_timer>4</resp_timer>",
            "<hor_acc qos_class=\"ASSURED\">150</hor_acc>",
            "<alt_acc qos_class=\"ASSURED\">20</alt_acc><max_loc_age>90</max_loc_age>",
            "SHAPE_AND_CIVICLOC",
            "\"CURRENT\"");
    assertThat(request(query(NUMBER, Samples.FRESH, false))).contains("<max_loc_age>0<");
  }

  @Test
  void anotherVersionIsNamedAndGetsNothingNewerThanItself() throws Exception {
    Map<String, String> all = new HashMap<>();
    for (String version : List.of("3.1.0", "3.2.0", "3.5.0")) {
      for (PositioningQuery query : Samples.queries()) {
        String request = MlpRequest.of(query, CLIENT, version);
        assertThat(request)
            .contains(
                "<svc_init ver=\"%s\"><hdr ver=\"%1$s\">".formatted(version),
                "<slir ver=\"" + version);
        all.merge(version, request, String::concat);
      }
    }
    assertThat(all.get("3.1.0")).contains("<hor_acc>").doesNotContain("qos_class", "geo_info");
    assertThat(all.get("3.2.0")).contains("qos_class").doesNotContain("geo_info");
    assertThat(all.get("3.5.0")).contains("qos_class", "SHAPE_AND_CIVICLOC");
  }
}
