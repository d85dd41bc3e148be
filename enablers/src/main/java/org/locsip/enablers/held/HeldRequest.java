package org.locsip.enablers.held;

import static java.util.stream.Collectors.joining;
import static org.locsip.location.xml.XmlText.element;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.LocationType;
import org.locsip.location.xml.XmlText;
import org.locsip.qos.CivicElement;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;

/** Writes a {@code locationRequest}. */
final class HeldRequest {
  private HeldRequest() {}

  /**
   * The fix serves every watcher of the Target, so both types are requested, the wanted one first
   * (RFC 5985 6.2). With {@code exact}, one watcher's request for an address would leave another's
   * geofence without coordinates.
   */
  static String of(PositioningQuery query, Instant now) {
    boolean forDispatch = query.emergency() && query.qos().maxResponseTime() == null;
    boolean civicFirst = query.wantsCivic() && !query.qos().types().contains(LocationType.GEODETIC);
    return """
        <locationRequest xmlns="urn:ietf:params:xml:ns:geopriv:held" responseTime="%s">\
        <locationType exact="false">%s</locationType>\
        <device xmlns="urn:ietf:params:xml:ns:geopriv:held:id">%s</device>%s</locationRequest>"""
        .formatted(
            forDispatch ? "emergencyDispatch" : query.responseTime().toMillis(),
            civicFirst ? "civic geodetic" : "geodetic civic",
            element("uri", query.target().uri()),
            quality(query.qos(), now));
  }

  /**
   * Of draft-thomson-geopriv-location-quality, where LOCSIP's QoS comes from. A server that does
   * not know it must ignore it (RFC 5985 5.1).
   */
  private static String quality(Qos qos, Instant now) {
    StringBuilder parts = new StringBuilder();
    qos.maxUncertainty().forEach(limit -> parts.append(uncertainty(limit)));
    if (!qos.requiredCivic().isEmpty()) {
      parts.append(requiredCivic(qos));
    }
    Duration age = qos.maxAge();
    if (age != null && age.compareTo(Duration.between(Instant.EPOCH, now)) < 0) {
      Instant oldest = now.minus(age).truncatedTo(ChronoUnit.MILLIS);
      parts.append(element("maxAge", age.isZero() ? "now" : oldest.toString()));
    }
    return parts.isEmpty()
        ? ""
        : "<quality xmlns=\"urn:ietf:params:xml:ns:geopriv:lq\">" + parts + "</quality>";
  }

  private static String uncertainty(MaxUncertainty limit) {
    return "<maxUncertainty confidence=\"%s\">%s%s</maxUncertainty>"
        .formatted(
            decimal(limit.confidencePercent()),
            metres("horizontal", limit.horizontalMetres()),
            metres("vertical", limit.verticalMetres()));
  }

  private static String requiredCivic(Qos qos) {
    List<String> namespaces =
        qos.requiredCivic().stream().map(CivicElement::namespace).distinct().sorted().toList();
    String bindings =
        namespaces.stream()
            .map(uri -> XmlText.xmlns("c" + namespaces.indexOf(uri), uri))
            .collect(joining());
    String names =
        qos.requiredCivic().stream()
            .map(each -> "c" + namespaces.indexOf(each.namespace()) + ":" + each.name())
            .sorted()
            .collect(joining(" "));
    return "<requiredCivic" + bindings + ">" + XmlText.escape(names) + "</requiredCivic>";
  }

  private static String metres(String name, @Nullable Double value) {
    return value == null ? "" : element(name, decimal(value));
  }

  private static String decimal(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
