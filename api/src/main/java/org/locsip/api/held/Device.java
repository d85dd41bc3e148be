package org.locsip.api.held;

import java.util.Optional;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.XmlNode.Element;

/**
 * The Target that a request names (RFC 6155).
 *
 * @param identifier the name of the element that has named it
 * @param value that element's text
 */
record Device(UserId target, String identifier, String value) {
  static final String NAMESPACE = "urn:ietf:params:xml:ns:geopriv:held:id";

  /** By the first identifier that names a user. An address or a serial number names none here. */
  static Device read(Element device, Users users) {
    for (Element each : device.children()) {
      Optional<UserId> target = uriIn(each).flatMap(users::parse);
      if (target.isPresent()) {
        return new Device(target.get(), each.name(), each.text());
      }
    }
    throw missing();
  }

  static HeldError missing() {
    return new HeldError(
        HeldError.Code.BAD_IDENTIFIER, "name the device by a sip, pres or tel uri, or an msisdn");
  }

  private static Optional<String> uriIn(Element identifier) {
    if (identifier.is(NAMESPACE, "uri")) {
      return Optional.of(identifier.text());
    }
    boolean isNumber = identifier.is(NAMESPACE, "msisdn") || identifier.is(NAMESPACE, "mdn");
    return isNumber && identifier.text().matches("\\d{6,15}")
        ? Optional.of("tel:+" + identifier.text())
        : Optional.empty();
  }
}
