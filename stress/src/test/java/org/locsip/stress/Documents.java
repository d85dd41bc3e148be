package org.locsip.stress;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.locsip.filters.FenceCollection;
import org.locsip.filters.FilterDocument;
import org.locsip.filters.FilterReader;
import org.locsip.filters.FilterSet;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.RulesReader;
import org.locsip.qos.QosReader;

/** The readers with their default limits, and the frames of the documents that they read. */
public final class Documents {
  public static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");
  public static final UserId ALICE = new UserId("sip:alice@example.com");
  public static final UserId BOB = new UserId("sip:bob@example.com");

  public static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);
  public static final PidfReader FIXES = new PidfReader(XML);
  public static final FilterReader FILTERS = new FilterReader(XML, Users.ALL_LOCAL, 5_000, 256);
  public static final QosReader QOS = new QosReader(XML);
  public static final RulesReader RULES = new RulesReader(XML, Users.ALL_LOCAL, 5_000);

  private static final String PREFIXES =
      "xmlns:gml='http://www.opengis.net/gml' xmlns:gs='http://www.opengis.net/pidflo/1.0'";

  private Documents() {}

  public static byte[] bytes(String document) {
    return document.getBytes(UTF_8);
  }

  public static String numbered(int count, IntFunction<String> piece) {
    return IntStream.range(0, count).mapToObj(piece).collect(Collectors.joining());
  }

  public static String circle(double latitude, double longitude, int radius) {
    return "<gs:Circle srsName='urn:ogc:def:crs:EPSG::4326'>"
        + ("<gml:pos>" + latitude + " " + longitude + "</gml:pos>")
        + ("<gs:radius uom='urn:ogc:def:uom:EPSG::9001'>" + radius + "</gs:radius></gs:Circle>");
  }

  public static String pidf(String location) {
    return """
        <?xml version='1.0' encoding='UTF-8'?>
        <presence xmlns='urn:ietf:params:xml:ns:pidf' entity='sip:alice@example.com' %s
            xmlns:dm='urn:ietf:params:xml:ns:pidf:data-model'
            xmlns:gp='urn:ietf:params:xml:ns:pidf:geopriv10'>
          <dm:device id='phone'>
            <gp:geopriv>
              <gp:location-info>%s</gp:location-info>
              <gp:usage-rules/>
              <gp:method>GPS</gp:method>
            </gp:geopriv>
            <dm:deviceID>mac:1234567890ab</dm:deviceID>
            <dm:timestamp>2030-01-31T11:59:58.250Z</dm:timestamp>
          </dm:device>
        </presence>"""
        .formatted(PREFIXES, location);
  }

  public static String filterSet(String filters) {
    return "<filter-set xmlns='urn:ietf:params:xml:ns:simple-filter' "
        + (PREFIXES + " xmlns:lf='urn:ietf:params:xml:ns:location-filter'>")
        + (filters + "</filter-set>");
  }

  public static String filter(String triggers) {
    return filterSet("<filter id='f'>" + triggers + "</filter>");
  }

  public static String fence(String region) {
    return "<trigger><lf:enterOrExit>" + region + "</lf:enterOrExit></trigger>";
  }

  public static FilterSet install(byte[] filter) throws InvalidDocumentException {
    return FilterSet.EMPTY.updatedBy(readAsBob(filter), Map.of());
  }

  /** Bob has every collection that it names. */
  public static FilterDocument readAsBob(byte[] filter) throws InvalidDocumentException {
    return FILTERS.read(filter).forWatcher(Set.of(BOB), id -> FenceCollection.EMPTY);
  }

  public static String ruleset(String rules) {
    return """
        <ruleset xmlns='urn:ietf:params:xml:ns:common-policy' %s
            xmlns:pr='urn:ietf:params:xml:ns:pres-rules'
            xmlns:gp='urn:ietf:params:xml:ns:geolocation-policy'>%s</ruleset>"""
        .formatted(PREFIXES, rules);
  }

  /** A rule that shows everything where its conditions hold. */
  public static String allow(int number, String conditions) {
    return ("<rule id='r" + number + "'><conditions>" + conditions + "</conditions>")
        + "<actions><pr:sub-handling>allow</pr:sub-handling></actions>"
        + "<transformations><gp:provide-location/></transformations></rule>";
  }
}
