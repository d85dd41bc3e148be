package org.locsip.client.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.List;
import org.locsip.location.shape.Shape;

/** The rules (LOCSIP Appendix C) and filters (RFC 6447) that the demo sends. */
final class Documents {
  private Documents() {}

  static byte[] ruleset(List<String> rules) {
    return """
        <ruleset xmlns="urn:ietf:params:xml:ns:common-policy"
            xmlns:pr="urn:ietf:params:xml:ns:pres-rules"
            xmlns:gp="urn:ietf:params:xml:ns:geolocation-policy"
            xmlns:lp="urn:ietf:params:xml:ns:basic-location-profiles">
        %s</ruleset>
        """
        .formatted(String.join("", rules))
        .getBytes(UTF_8);
  }

  static String allow(Role watcher) {
    return rule(watcher, "allow", "<gp:provide-location/>");
  }

  static String allowWithin(Role watcher, int metres) {
    return rule(
        watcher,
        "allow",
        "<gp:provide-location profile=\"geodetic-transformation\">"
            + ("<lp:provide-geo radius=\"" + metres + "\"/>")
            + "</gp:provide-location>");
  }

  static String block(Role watcher) {
    return rule(watcher, "block", "");
  }

  static byte[] moved(double metres) {
    return filter("<lf:moved>" + decimal(metres) + "</lf:moved>");
  }

  static byte[] enterOrExit(Shape.Circle fence) {
    return filter(
        """
        <lf:enterOrExit><gs:Circle srsName="urn:ogc:def:crs:EPSG::4326">
          <gml:pos>%s %s</gml:pos>
          <gs:radius uom="urn:ogc:def:uom:EPSG::9001">%s</gs:radius>
        </gs:Circle></lf:enterOrExit>"""
            .formatted(
                decimal(fence.centre().latitude()),
                decimal(fence.centre().longitude()),
                decimal(fence.radius())));
  }

  private static String rule(Role watcher, String handling, String grant) {
    return """
          <rule id="%s">
            <conditions><identity><one id="%s"/></identity></conditions>
            <actions><pr:sub-handling>%s</pr:sub-handling></actions>
            <transformations>%s</transformations>
          </rule>
        """
        .formatted(watcher.user(), watcher.uri(), handling, grant);
  }

  private static byte[] filter(String condition) {
    return """
        <filter-set xmlns="urn:ietf:params:xml:ns:simple-filter"
            xmlns:lf="urn:ietf:params:xml:ns:location-filter"
            xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0">
          <filter id="demo"><trigger>%s</trigger></filter>
        </filter-set>
        """
        .formatted(condition)
        .getBytes(UTF_8);
  }

  private static String decimal(double number) {
    return BigDecimal.valueOf(number).toPlainString();
  }
}
