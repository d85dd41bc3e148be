package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Optional;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/** Wraps fragments into presence documents, and reads and writes those. */
final class Documents {

  static final Instant ARRIVAL = Instant.parse("2030-01-01T12:00:00Z");
  static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);
  static final PidfReader READER = new PidfReader(XML);
  static final String POINT = "<gml:Point><gml:pos>1 2</gml:pos></gml:Point>";
  static final String CIRCLE =
      "<gs:Circle><gml:pos>1 2</gml:pos><gs:radius>3</gs:radius></gs:Circle>";
  static final String CIVIC = "<ca:civicAddress><ca:country>NO</ca:country></ca:civicAddress>";
  static final String PREFIXES =
      """
       xmlns='urn:ietf:params:xml:ns:pidf' xmlns:dm='urn:ietf:params:xml:ns:pidf:data-model'
       xmlns:gp='urn:ietf:params:xml:ns:pidf:geopriv10' xmlns:gml='http://www.opengis.net/gml'
       xmlns:gbp='urn:ietf:params:xml:ns:pidf:geopriv10:basicPolicy'
       xmlns:ca='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr'
       xmlns:cae='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr:ext'
       xmlns:dyn='urn:ietf:params:xml:ns:pidf:geopriv10:dynamic'
       xmlns:rel='urn:ietf:params:xml:ns:pidf:geopriv10:relative'
       xmlns:con='urn:ietf:params:xml:ns:geopriv:conf' xmlns:gs='http://www.opengis.net/pidflo/1.0'
       xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xmlns:v='urn:example:vendor'
      """;

  private Documents() {}

  static String presence(String content) {
    return "<presence " + PREFIXES + ">" + content + "</presence>";
  }

  static String geopriv(String locationInfo, String rest) {
    return "<gp:geopriv><gp:location-info>%s</gp:location-info>%s</gp:geopriv>"
        .formatted(locationInfo, rest);
  }

  static Optional<Fix> read(String presenceContent) throws InvalidDocumentException {
    return READER.read(presence(presenceContent).getBytes(UTF_8), ARRIVAL);
  }

  /** The fix of a person with this location-info, and {@code rest} after that in the geopriv. */
  static Fix fix(String locationInfo, String rest) throws InvalidDocumentException {
    return read("<dm:person>" + geopriv(locationInfo, rest) + "</dm:person>").orElseThrow();
  }

  static Fix fix(String locationInfo) throws InvalidDocumentException {
    return fix(locationInfo, "");
  }

  static String write(Fix fix) {
    return new String(
        PidfWriter.write("sip:alice@example.com", fix, LocationType.GEODETIC, ARRIVAL), UTF_8);
  }

  static Fix reread(Fix fix) throws InvalidDocumentException {
    return READER.read(write(fix).getBytes(UTF_8), ARRIVAL).orElseThrow();
  }
}
