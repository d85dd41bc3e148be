package org.locsip.enablers.mlp;

import static org.locsip.enablers.http.MessageXml.with;

import java.time.Duration;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.http.MessageXml;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;

/** Writes a Standard Location Immediate Request. */
final class MlpRequest {
  static final MessageXml MLP = new MessageXml("");

  private static final String VERSION = "3.4.0";

  private MlpRequest() {}

  static Element of(PositioningQuery query, Mlp.Client client) {
    Element header =
        MLP.of(
            "hdr",
            MLP.of(
                "client",
                MLP.text("id", client.id()),
                unlessEmpty("pwd", client.password()),
                unlessEmpty("serviceid", client.service())));
    // Without a limit on its age, the last known location is better than none.
    String type = query.qos().maxAge() == null ? "CURRENT_OR_LAST" : "CURRENT";
    Element request =
        MLP.of(
            "slir",
            MLP.of("msids", Msid.of(query.target())),
            quality(query),
            query.wantsCivic() ? shapeAndAddress() : null,
            with(MLP.of("loc_type"), "type", type),
            with(MLP.of("prio"), "type", query.emergency() ? "HIGH" : "NORMAL"));
    return versioned(
        MLP.of("svc_init", versioned(header), with(versioned(request), "res_type", "SYNC")));
  }

  private static Element quality(PositioningQuery query) {
    Qos qos = query.qos();
    Duration age = qos.maxAge();
    long seconds = query.responseTime().toSeconds();
    boolean hurried = query.emergency() || qos.maxResponseTime() != null;
    String delay = query.responseTime().isZero() ? "NO_DELAY" : hurried ? "LOW_DELAY" : "DELAY_TOL";
    return MLP.of(
        "eqop",
        with(MLP.of("resp_req"), "type", delay),
        MLP.text("resp_timer", Long.toString(Math.max(1, seconds))),
        accuracy("hor_acc", qos, MaxUncertainty::horizontalMetres),
        accuracy("alt_acc", qos, MaxUncertainty::verticalMetres),
        age == null ? null : MLP.text("max_loc_age", Long.toString(age.toSeconds())));
  }

  /** The strictest limit, in whole metres. MLP has no way to say at what confidence. */
  private static @Nullable Element accuracy(
      String name, Qos qos, Function<MaxUncertainty, @Nullable Double> metres) {
    return qos.maxUncertainty().stream()
        .map(metres)
        .filter(Objects::nonNull)
        .min(Double::compare)
        .map(least -> MLP.text(name, Long.toString(Math.max(1, least.longValue()))))
        .map(limit -> with(limit, "qos_class", qos.assured() ? "ASSURED" : "BEST_EFFORT"))
        .orElse(null);
  }

  /** The fix serves every watcher of the Target, so the shape is asked for too. */
  private static Element shapeAndAddress() {
    Element wgs84 =
        MLP.of(
            "Identifier",
            MLP.text("code", "4326"),
            MLP.text("codeSpace", "EPSG"),
            MLP.text("edition", "6.1"));
    Element info = MLP.of("geo_info", MLP.of("CoordinateReferenceSystem", wgs84));
    return with(with(info, "requested_positiondata", "SHAPE_AND_CIVICLOC"), "Strict", "NO");
  }

  private static Element versioned(Element element) {
    return with(element, "ver", VERSION);
  }

  private static @Nullable Element unlessEmpty(String name, String text) {
    return text.isEmpty() ? null : MLP.text(name, text);
  }
}
