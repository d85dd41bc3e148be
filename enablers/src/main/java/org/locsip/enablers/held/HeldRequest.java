package org.locsip.enablers.held;

import static org.locsip.enablers.http.MessageXml.with;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.enablers.http.MessageXml;
import org.locsip.enablers.positioning.PositioningQuery;
import org.locsip.location.LocationType;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.qos.CivicElement;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;

/** Writes a {@code locationRequest}. */
final class HeldRequest {
  private static final MessageXml HELD = new MessageXml("urn:ietf:params:xml:ns:geopriv:held");
  private static final MessageXml ID = new MessageXml("urn:ietf:params:xml:ns:geopriv:held:id");

  /**
   * Of draft-thomson-geopriv-location-quality, where LOCSIP's QoS comes from. A server that does
   * not know it must ignore it (RFC 5985 5.1).
   */
  private static final MessageXml QUALITY = new MessageXml("urn:ietf:params:xml:ns:geopriv:lq");

  private HeldRequest() {}

  static Element of(PositioningQuery query, Instant now) {
    boolean forDispatch = query.emergency() && query.qos().maxResponseTime() == null;
    return with(
        HELD.of(
            "locationRequest",
            types(query),
            ID.of("device", ID.text("uri", query.target().uri())),
            quality(query.qos(), now)),
        "responseTime",
        forDispatch ? "emergencyDispatch" : Long.toString(query.responseTime().toMillis()));
  }

  /**
   * The fix serves every watcher of the Target, so both types are requested, the wanted one first
   * (RFC 5985 6.2). With {@code exact}, one watcher's request for an address would leave another's
   * geofence without coordinates.
   */
  private static Element types(PositioningQuery query) {
    boolean civicFirst = query.wantsCivic() && !query.qos().types().contains(LocationType.GEODETIC);
    return with(
        HELD.text("locationType", civicFirst ? "civic geodetic" : "geodetic civic"),
        "exact",
        "false");
  }

  private static @Nullable Element quality(Qos qos, Instant now) {
    List<Element> parts = new ArrayList<>();
    qos.maxUncertainty().forEach(limit -> parts.add(uncertainty(limit)));
    if (!qos.requiredCivic().isEmpty()) {
      parts.add(requiredCivic(qos));
    }
    Duration age = qos.maxAge();
    if (age != null && age.compareTo(Duration.between(Instant.EPOCH, now)) < 0) {
      Instant oldest = now.minus(age).truncatedTo(ChronoUnit.MILLIS);
      parts.add(QUALITY.text("maxAge", age.isZero() ? "now" : oldest.toString()));
    }
    return parts.isEmpty() ? null : QUALITY.of("quality", parts);
  }

  private static Element uncertainty(MaxUncertainty limit) {
    return with(
        QUALITY.of(
            "maxUncertainty",
            metres("horizontal", limit.horizontalMetres()),
            metres("vertical", limit.verticalMetres())),
        "confidence",
        decimal(limit.confidencePercent()));
  }

  private static Element requiredCivic(Qos qos) {
    List<String> namespaces =
        qos.requiredCivic().stream().map(CivicElement::namespace).distinct().sorted().toList();
    Element required =
        QUALITY.text(
            "requiredCivic",
            qos.requiredCivic().stream()
                .map(each -> "c" + namespaces.indexOf(each.namespace()) + ":" + each.name())
                .sorted()
                .collect(Collectors.joining(" ")));
    for (int i = 0; i < namespaces.size(); i++) {
      required = MessageXml.binding(required, "c" + i, namespaces.get(i));
    }
    return required;
  }

  private static @Nullable Element metres(String name, @Nullable Double value) {
    return value == null ? null : QUALITY.text(name, decimal(value));
  }

  private static String decimal(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
