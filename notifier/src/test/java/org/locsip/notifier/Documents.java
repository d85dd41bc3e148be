package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import org.locsip.filters.FilterDocument;
import org.locsip.filters.FilterReader;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.Rules;
import org.locsip.policy.RulesReader;
import org.locsip.qos.Qos;
import org.locsip.qos.QosReader;

/** Rules, filters and QoS, from the least XML that says them. */
final class Documents {
  static final String EVERYTHING = "<gp:provide-location/>";

  private static final SafeXml XML = new SafeXml(64);
  private static final RulesReader RULES = new RulesReader(XML, Users.ALL_LOCAL, 100);
  private static final FilterReader FILTERS = new FilterReader(XML, Users.ALL_LOCAL, 100, 100);
  private static final QosReader QOS = new QosReader(XML);
  private static final String PREFIXES =
      """
      xmlns:gml='http://www.opengis.net/gml' xmlns:gs='http://www.opengis.net/pidflo/1.0'
      xmlns:pr='urn:ietf:params:xml:ns:pres-rules' xmlns:x='urn:locsip:extensions:1'
      xmlns:gp='urn:ietf:params:xml:ns:geolocation-policy'
      xmlns:lp='urn:ietf:params:xml:ns:basic-location-profiles'
      xmlns:lf='urn:ietf:params:xml:ns:location-filter'""";

  private interface Reader<T> {
    T read(byte[] document) throws InvalidDocumentException;
  }

  private Documents() {}

  static Rules rules(String... rules) {
    return rulesOf(ruleset(rules));
  }

  static Rules rulesOf(String document) {
    return read(RULES::read, document);
  }

  static String ruleset(String... rules) {
    String ruleset = "<ruleset xmlns='urn:ietf:params:xml:ns:common-policy' %s>%s</ruleset>";
    return ruleset.formatted(PREFIXES, String.join("", rules));
  }

  static String between(Instant from, Instant until) {
    return "<validity><from>%s</from><until>%s</until></validity>".formatted(from, until);
  }

  static String daily(String from, String until) {
    return "<x:schedule zone='UTC'><x:period days='Mon-Sun' from='%s' until='%s'/></x:schedule>"
        .formatted(from, until);
  }

  static String rule(UserId watcher, String conditions, String handling, String grant) {
    String id = "r" + Integer.toHexString((watcher + conditions + handling + grant).hashCode());
    return """
        <rule id='%s'><conditions><identity><one id='%s'/></identity>%s</conditions>
        <actions><pr:sub-handling>%s</pr:sub-handling></actions>
        <transformations>%s</transformations></rule>"""
        .formatted(id, watcher, conditions, handling, grant);
  }

  static String allow(UserId watcher, String grant) {
    return rule(watcher, "", "allow", grant);
  }

  static String block(UserId watcher) {
    return rule(watcher, "", "block", "");
  }

  static String within(int metres) {
    return "<gp:provide-location profile='geodetic-transformation'><lp:provide-geo radius='%d'/></gp:provide-location>"
        .formatted(metres);
  }

  static String civicLevel(String level) {
    return "<gp:provide-location profile='civic-transformation'><lp:provide-civic>%s</lp:provide-civic></gp:provide-location>"
        .formatted(level);
  }

  static String circle(double latitude, double longitude, double radius) {
    return "<gs:Circle srsName='urn:ogc:def:crs:EPSG::4326'><gml:pos>%s %s</gml:pos><gs:radius uom='urn:ogc:def:uom:EPSG::9001'>%s</gs:radius></gs:Circle>"
        .formatted(latitude, longitude, radius);
  }

  /** A fence of 1 km around that latitude on the prime meridian. */
  static String fence(double latitude, String attributes) {
    return "<lf:enterOrExit " + attributes + ">" + circle(latitude, 0, 1_000) + "</lf:enterOrExit>";
  }

  static String moved(int metres) {
    return "<lf:moved>" + metres + "</lf:moved>";
  }

  static FilterDocument trigger(String conditions) {
    return filter("<filter id='f'><trigger>" + conditions + "</trigger></filter>");
  }

  static FilterDocument filter(String filters) {
    String set = "<filter-set xmlns='urn:ietf:params:xml:ns:simple-filter' %s>%s</filter-set>";
    return read(FILTERS::read, set.formatted(PREFIXES, filters));
  }

  /** Fires on coming within 1 km of that Target. */
  static FilterDocument near(UserId other) {
    return events("<inRange><entry uri='" + other + "'/><distance>1000</distance></inRange>");
  }

  static FilterDocument events(String events) {
    return read(
        FILTERS::read, "<location-filter " + PREFIXES + ">" + events + "</location-filter>");
  }

  static Qos qos(String qosClass, String parameters) {
    return read(
        QOS::read, "<location-qos class='" + qosClass + "'>" + parameters + "</location-qos>");
  }

  private static <T> T read(Reader<T> reader, String document) {
    try {
      return reader.read(document.getBytes(UTF_8));
    } catch (InvalidDocumentException e) {
      throw new AssertionError(document, e);
    }
  }
}
