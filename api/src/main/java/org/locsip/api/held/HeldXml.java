package org.locsip.api.held;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.locsip.location.xml.XmlText.attribute;
import static org.locsip.location.xml.XmlText.element;
import static org.locsip.location.xml.XmlText.xmlns;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.xml.XmlText;

/** Writes HELD's answers and their parts. */
final class HeldXml {
  private HeldXml() {}

  /** The URI set must come first. */
  static String response(String... parts) {
    return "<locationResponse%s>%s</locationResponse>"
        .formatted(xmlns("", LocationRequest.NAMESPACE), String.join("", parts));
  }

  static String uriSet(List<String> uris, Instant expires) {
    return "<locationUriSet%s>%s</locationUriSet>"
        .formatted(
            attribute("expires", expires),
            uris.stream().map(uri -> element("locationURI", uri)).collect(Collectors.joining()));
  }

  /** Under a new pseudonym each time (RFC 5985 6.6), and without the XML declaration. */
  static String presence(Fix fix, LocationType first, Instant now) {
    String entity = PidfWriter.pseudonym(ThreadLocalRandom.current().nextLong());
    String document = new String(PidfWriter.write(entity, fix, first, now), UTF_8);
    return document.substring(document.indexOf("?>") + "?>".length()).strip();
  }

  /** RFC 6155 2.2: only the identifier that was used. */
  static String echo(Device device) {
    return "<device%s>%s</device>"
        .formatted(xmlns("", Device.NAMESPACE), element(device.identifier(), device.value()));
  }

  /** RFC 7840 4: every emergency service falls back to {@code urn:service:sos}. */
  static String defaultRoute(String destination) {
    return "<routingInformation%s><service defaultRoute=\"true\" serviceUri=\"urn:service:sos\">"
            .formatted(xmlns("", LocationRequest.ROUTING))
        + element("dest", destination)
        + "</service></routingInformation>";
  }

  static String error(HeldError error) {
    String required =
        error.code == HeldError.Code.BAD_IDENTIFIER
            ? "<requiredIdentifiers%s>uri</requiredIdentifiers>"
                .formatted(xmlns("", Device.NAMESPACE))
            : "";
    String message = XmlText.escape(XmlText.withoutControls(String.valueOf(error.getMessage())));
    return "<error%s code=\"%s\"><message xml:lang=\"en\">%s</message>%s</error>"
        .formatted(xmlns("", LocationRequest.NAMESPACE), error.code.token, message, required);
  }
}
