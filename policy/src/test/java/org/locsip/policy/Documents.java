package org.locsip.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/** Writes the small rule documents that the tests read. */
final class Documents {
  static final RulesReader READER = new RulesReader(new SafeXml(64), Users.ALL_LOCAL, 8);
  static final Instant NOW = Instant.parse("2030-06-01T12:00:00Z");
  static final byte[] KEY = "a key for tests".getBytes(UTF_8);
  static final UserId ALICE = new UserId("sip:alice@example.com");
  static final Watcher BOB = watcher("sip:bob@example.com");
  static final Watcher CAROL = watcher("sip:carol@example.org");
  static final Watcher NOBODY = new Watcher(Set.of(), true);
  static final Fix SOMEWHERE = Fix.of(NOW, new Shape.Point(new Position(48.2, 16.37)));

  static final String IS_BOB = "<identity><one id='sip:bob@example.com'/></identity>";
  static final String OTHERS = "<o:other-identity/>";
  static final String ANONYMOUS = "<o:anonymous-request/>";
  static final String ALL = "<gp:provide-location/>";

  private Documents() {}

  static byte[] document(String... rules) {
    return """
        <ruleset xmlns="urn:ietf:params:xml:ns:common-policy" xmlns:x="urn:example:extension"
            xmlns:ls="urn:locsip:extensions:1"
            xmlns:o="urn:oma:xml:xdm:common-policy" xmlns:pr="urn:ietf:params:xml:ns:pres-rules"
            xmlns:gp="urn:ietf:params:xml:ns:geolocation-policy"
            xmlns:lp="urn:ietf:params:xml:ns:basic-location-profiles"
            xmlns:ca="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0">
        %s</ruleset>"""
        .formatted(String.join("\n", rules))
        .getBytes(UTF_8);
  }

  static Rules rules(String... rules) throws InvalidDocumentException {
    return READER.read(document(rules));
  }

  static String rule(String id, String conditions, String handling, String transformations) {
    return "<rule id='%s'><conditions>%s</conditions><actions>%s</actions>"
            .formatted(
                id,
                conditions,
                handling.isEmpty() ? "" : "<pr:sub-handling>" + handling + "</pr:sub-handling>")
        + "<transformations>%s</transformations></rule>".formatted(transformations);
  }

  static String override(String id, String conditions) {
    return rule(id, conditions, "block", "").replace("</actions>", "<ls:override/></actions>");
  }

  static String listed(String anchor) {
    return "<o:external-list><o:entry anc='" + anchor + "'/></o:external-list>";
  }

  static String between(String from, String until) {
    return "<validity><from>" + from + "</from><until>" + until + "</until></validity>";
  }

  static String civic(String level) {
    return "<gp:provide-location profile='civic-transformation'><lp:provide-civic>"
        + level
        + "</lp:provide-civic></gp:provide-location>";
  }

  static String geo(Object radius) {
    return "<gp:provide-location profile='geodetic-transformation'><lp:provide-geo radius='"
        + radius
        + "'/></gp:provide-location>";
  }

  static String at(String profile, String content) {
    return "<gp:location-condition><gp:location profile='%s-condition'>%s"
            .formatted(profile, content)
        + "</gp:location></gp:location-condition>";
  }

  static String circle(String position, int radius) {
    return "<gs:Circle srsName='urn:ogc:def:crs:EPSG::4326'><gml:pos>%s</gml:pos>"
            .formatted(position)
        + "<gs:radius uom='urn:ogc:def:uom:EPSG::9001'>%d</gs:radius></gs:Circle>"
            .formatted(radius);
  }

  static String polygon(String positions) {
    return "<gml:Polygon srsName='urn:ogc:def:crs:EPSG::4326'><gml:exterior><gml:LinearRing>"
        + "<gml:posList>%s</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>"
            .formatted(positions);
  }

  static Watcher watcher(String... uris) {
    return new Watcher(Arrays.stream(uris).map(UserId::new).collect(Collectors.toSet()), false);
  }

  static Grant restricted(CivicLevel level, Integer radius) {
    return new Grant(false, level, radius, UsageChanges.NONE);
  }
}
