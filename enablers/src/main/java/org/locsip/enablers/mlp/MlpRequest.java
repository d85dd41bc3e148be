package org.locsip.enablers.mlp;

import static org.locsip.location.xml.XmlText.element;

import java.time.Duration;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.xml.XmlText;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;

/** Writes a Standard Location Immediate Request. */
final class MlpRequest {
  /** The fix serves every watcher of the Target, so the shape is asked for too. */
  private static final String SHAPE_AND_ADDRESS =
      """
      <geo_info requested_positiondata="SHAPE_AND_CIVICLOC" Strict="NO">\
      <CoordinateReferenceSystem><Identifier>\
      <code>4326</code><codeSpace>EPSG</codeSpace><edition>6.1</edition>\
      </Identifier></CoordinateReferenceSystem></geo_info>""";

  /** An older GMLC may refuse a request for an attribute that it does not know. */
  private static final int FIRST_MINOR_WITH_QOS_CLASS = 2;

  private static final int FIRST_MINOR_ASKED_FOR_ADDRESS = 4;

  private MlpRequest() {}

  static String of(PositioningQuery query, Mlp.Client client, String version) {
    int minor = Integer.parseInt(version.split("\\.", -1)[1]);
    String login =
        element("id", client.id())
            + (client.password().isEmpty() ? "" : element("pwd", client.password()))
            + (client.service().isEmpty() ? "" : element("serviceid", client.service()));
    return """
        <svc_init ver="%s"><hdr ver="%1$s"><client>%s</client></hdr>\
        <slir ver="%1$s" res_type="SYNC"><msids>%s</msids><eqop>%s</eqop>%s\
        <loc_type type="%s"/><prio type="%s"/></slir></svc_init>"""
        .formatted(
            version,
            login,
            Msid.of(query.target()),
            quality(query, minor >= FIRST_MINOR_WITH_QOS_CLASS),
            query.wantsCivic() && minor >= FIRST_MINOR_ASKED_FOR_ADDRESS ? SHAPE_AND_ADDRESS : "",
            // Without a limit on its age, the last known location is better than none.
            query.qos().maxAge() == null ? "CURRENT_OR_LAST" : "CURRENT",
            query.emergency() ? "HIGH" : "NORMAL");
  }

  private static String quality(PositioningQuery query, boolean withClass) {
    Qos qos = query.qos();
    String qosClass =
        withClass ? XmlText.attribute("qos_class", qos.assured() ? "ASSURED" : "BEST_EFFORT") : "";
    Duration age = qos.maxAge();
    boolean hurried = query.emergency() || qos.maxResponseTime() != null;
    String delay = query.responseTime().isZero() ? "NO_DELAY" : hurried ? "LOW_DELAY" : "DELAY_TOL";
    return "<resp_req type=\"%s\"/>".formatted(delay)
        + element("resp_timer", Long.toString(Math.max(1, query.responseTime().toSeconds())))
        + accuracy("hor_acc", qosClass, qos, MaxUncertainty::horizontalMetres)
        + accuracy("alt_acc", qosClass, qos, MaxUncertainty::verticalMetres)
        + (age == null ? "" : element("max_loc_age", Long.toString(age.toSeconds())));
  }

  /** The strictest limit, in whole metres. MLP has no way to say at what confidence. */
  private static String accuracy(
      String name, String qosClass, Qos qos, Function<MaxUncertainty, @Nullable Double> metres) {
    return qos.maxUncertainty().stream()
        .map(metres)
        .filter(Objects::nonNull)
        .min(Double::compare)
        .map(least -> Math.max(1, least.longValue()))
        .map(limit -> "<%s%s>%s</%1$s>".formatted(name, qosClass, limit))
        .orElse("");
  }
}
