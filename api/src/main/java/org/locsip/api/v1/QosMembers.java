package org.locsip.api.v1;

import java.util.List;
import java.util.Set;
import org.locsip.api.json.JsonValue;
import org.locsip.location.Confidence;
import org.locsip.location.LocationType;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;

/** Reads the quality that a subscription or a one-time request asks for. */
final class QosMembers {
  private QosMembers() {}

  static Qos read(JsonValue request) throws InvalidDocumentException {
    Double metres = request.optional("maxUncertainty", JsonValue::nonNegative);
    LocationType only = request.optional("only", QosMembers::type);
    return new Qos(
        request.orElse("assured", JsonValue::flag, false)
            ? Qos.QosClass.ASSURED
            : Qos.QosClass.BEST_EFFORT,
        only == null ? Set.of() : Set.of(only),
        metres == null
            ? List.of()
            : List.of(new MaxUncertainty(Confidence.DEFAULT.percent(), metres, null)),
        request.optional("maxAge", JsonValue::seconds),
        request.optional("maxWait", JsonValue::seconds),
        Set.of());
  }

  private static LocationType type(JsonValue value) throws InvalidDocumentException {
    return switch (value.text()) {
      case "geodetic" -> LocationType.GEODETIC;
      case "civic" -> LocationType.CIVIC;
      default -> throw value.mustBe("geodetic or civic");
    };
  }
}
