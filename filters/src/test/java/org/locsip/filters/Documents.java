package org.locsip.filters;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/** Writes filter documents for tests, and reads them. */
final class Documents {

  static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);
  static final FilterReader READER = new FilterReader(XML, Users.ALL_LOCAL, 5000, 256);
  static final UserId ALICE = new UserId("sip:alice@example.com");
  static final UserId BOB = new UserId("sip:bob@example.com");

  private Documents() {}

  static String filterSet(String content) {
    return """
        <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter"
            xmlns:lf="urn:ietf:params:xml:ns:location-filter" xmlns:x="urn:locsip:extensions:1"
            xmlns:xlink="http://www.w3.org/1999/xlink">%s</filter-set>"""
        .formatted(content);
  }

  /** A filter-set with one filter. */
  static String rfc(String content) {
    return filterSet("<filter id='f'>" + content + "</filter>");
  }

  /** A filter-set with one filter that has these triggers. */
  static String triggers(String... conditions) {
    return rfc("<trigger>" + String.join("</trigger><trigger>", conditions) + "</trigger>");
  }

  static String locsip(String events) {
    return """
        <location-filter xmlns="urn:oma:xml:locsip:filter:1.0" xmlns:x="urn:locsip:extensions:1"
            xmlns:xlink="http://www.w3.org/1999/xlink">%s</location-filter>"""
        .formatted(events);
  }

  static String circle(Position centre, double radius) {
    return "<gs:Circle><gml:pos>%s %s</gml:pos><gs:radius>%s</gs:radius></gs:Circle>"
        .formatted(centre.latitude(), centre.longitude(), radius);
  }

  static String polygon(String posList) {
    return "<gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>"
        + posList
        + "</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>";
  }

  static String enterOrExit(String shape) {
    return "<lf:enterOrExit>" + shape + "</lf:enterOrExit>";
  }

  static FilterDocument read(String document) throws InvalidDocumentException {
    return READER.read(document.getBytes(UTF_8));
  }

  /** The set after each of these documents in turn. */
  static FilterSet set(String... documents) throws InvalidDocumentException {
    FilterSet set = FilterSet.EMPTY;
    for (String document : documents) {
      set = set.updatedBy(read(document), Map.of());
    }
    return set;
  }

  static Filter filter(String document) throws InvalidDocumentException {
    return set(document).filterFor(ALICE);
  }
}
