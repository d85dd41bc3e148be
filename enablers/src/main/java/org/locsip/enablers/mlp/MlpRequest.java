package org.locsip.enablers.mlp;

import static org.locsip.location.xml.XmlText.element;

import java.time.Duration;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.positioning.PositioningQuery;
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

  private MlpRequest() {}

  static String of(PositioningQuery query, Mlp.Client client) {
    String login =
        element("id", client.id())
            + (client.password().isEmpty() ? "" : element("pwd", client.password()))
            + (client.service().isEmpty() ? "" : element("serviceid", client.service()));
    return """
        <svc_init ver="3.4.0"><hdr ver="3.4.0"><client>%s</client></hdr>\
        <slir ver="3.4.0" res_type="SYNC"><msids>%s</msids><eqop>%s</eqop>%s\
        <loc_type type="%s"/><prio type="%s"/></slir></svc_init>"""
        .formatted(
            login,
            Msid.of(query.target()),
            quality(query),
            query.wantsCivic() ? SHAPE_AND_ADDRESS : "",
            // Without a limit on its age, the last known location is better than none.
            query.qos().maxAge() == null ? "CURRENT_OR_LAST" : "CURRENT",
            query.emergency() ? "HIGH" : "NORMAL");
  }

  private static String quality(PositioningQuery query) {
    Qos qos = query.qos();
    Duration age = qos.maxAge();
    boolean hurried = query.emergency() || qos.maxResponseTime() != null;
    String delay = query.responseTime().isZero() ? "NO_DELAY" : hurried ? "LOW_DELAY" : "DELAY_TOL";
    return "<resp_req type=\"%s\"/>".formatted(delay)
        + element("resp_timer", Long.toString(Math.max(1, query.responseTime().toSeconds())))
        + accuracy("hor_acc", qos, MaxUncertainty::horizontalMetres)
        + accuracy("alt_acc", qos, MaxUncertainty::verticalMetres)
        + (age == null ? "" : element("max_loc_age", Long.toString(age.toSeconds())));
  }

  /** The strictest limit, in whole metres. MLP has no way to say at what confidence. */
  private static String accuracy(
      String name, Qos qos, Function<MaxUncertainty, @Nullable Double> metres) {
    String qosClass = qos.assured() ? "ASSURED" : "BEST_EFFORT";
    return qos.maxUncertainty().stream()
        .map(metres)
        .filter(Objects::nonNull)
        .min(Double::compare)
        .map(least -> Math.max(1, least.longValue()))
        .map(limit -> "<%s qos_class=\"%s\">%s</%1$s>".formatted(name, qosClass, limit))
        .orElse("");
  }
}
