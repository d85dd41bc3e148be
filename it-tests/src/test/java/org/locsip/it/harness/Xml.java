package org.locsip.it.harness;

import java.time.Instant;

/** Small documents for the tests to send. */
public final class Xml {
  public static final String EVERYTHING = "<gp:provide-location/>";

  private static final String SHAPES =
      "xmlns:gml='http://www.opengis.net/gml' xmlns:gs='http://www.opengis.net/pidflo/1.0'";
  private static final String METRES = "uom='urn:ogc:def:uom:EPSG::9001'";

  private Xml() {}

  // Locations

  public static String point(double latitude, double longitude) {
    return "<gml:Point srsName='urn:ogc:def:crs:EPSG::4326'><gml:pos>%s %s</gml:pos></gml:Point>"
        .formatted(latitude, longitude);
  }

  public static String point(double latitude, double longitude, double altitude) {
    return "<gml:Point srsName='urn:ogc:def:crs:EPSG::4979'><gml:pos>%s %s %s</gml:pos></gml:Point>"
        .formatted(latitude, longitude, altitude);
  }

  public static String circle(double latitude, double longitude, double radius) {
    return "<gs:Circle srsName='urn:ogc:def:crs:EPSG::4326'><gml:pos>%s %s</gml:pos><gs:radius %s>%s</gs:radius></gs:Circle>"
        .formatted(latitude, longitude, METRES, radius);
  }

  public static String polygon(String positions) {
    return "<gml:Polygon srsName='urn:ogc:def:crs:EPSG::4326'><gml:exterior><gml:LinearRing>"
        + ("<gml:posList>" + positions + "</gml:posList>")
        + "</gml:LinearRing></gml:exterior></gml:Polygon>";
  }

  public static String civic(String elements) {
    return "<civicAddress xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr'>%s</civicAddress>"
        .formatted(elements);
  }

  /** Without a timestamp, so it takes the time of its arrival. */
  public static String pidf(String location) {
    return pidf(location, "", "");
  }

  public static String pidf(String location, Instant time) {
    return pidf(location, "", "<dm:timestamp>" + time + "</dm:timestamp>");
  }

  public static String pidf(String location, String inGeopriv, String inPerson) {
    return """
        <presence xmlns='urn:ietf:params:xml:ns:pidf' entity='sip:ignored@example.com' %s
            xmlns:dm='urn:ietf:params:xml:ns:pidf:data-model'
            xmlns:gp='urn:ietf:params:xml:ns:pidf:geopriv10'>
          <dm:person id='p'><gp:geopriv>
            <gp:location-info>%s</gp:location-info><gp:usage-rules/>%s
          </gp:geopriv>%s</dm:person>
        </presence>"""
        .formatted(SHAPES, location, inGeopriv, inPerson);
  }

  // Rules

  public static String ruleset(String... rules) {
    return """
        <ruleset xmlns='urn:ietf:params:xml:ns:common-policy' %s
            xmlns:pr='urn:ietf:params:xml:ns:pres-rules' xmlns:oma='urn:oma:xml:xdm:common-policy'
            xmlns:gp='urn:ietf:params:xml:ns:geolocation-policy'
            xmlns:lp='urn:ietf:params:xml:ns:basic-location-profiles'>%s</ruleset>"""
        .formatted(SHAPES, String.join("\n", rules));
  }

  public static String rule(String id, String conditions, String handling, String grant) {
    return """
        <rule id='%s'><conditions>%s</conditions>
          <actions><pr:sub-handling>%s</pr:sub-handling></actions>
          <transformations>%s</transformations></rule>"""
        .formatted(id, conditions, handling, grant);
  }

  public static String one(String watcher) {
    return "<identity><one id='" + watcher + "'/></identity>";
  }

  public static String allow(String watcher) {
    return allow(watcher, EVERYTHING);
  }

  public static String allow(String watcher, String grant) {
    return rule("allow-" + watcher.replaceAll("\\W", "-"), one(watcher), "allow", grant);
  }

  public static String block(String watcher) {
    return rule("block-" + watcher.replaceAll("\\W", "-"), one(watcher), "block", "");
  }

  public static String within(int metres) {
    return "<gp:provide-location profile='geodetic-transformation'><lp:provide-geo radius='%d'/></gp:provide-location>"
        .formatted(metres);
  }

  // Lists

  public static String resourceLists(String lists) {
    return "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>"
        + lists
        + "</resource-lists>";
  }

  public static String entries(String... uris) {
    return "<entry uri='" + String.join("'/><entry uri='", uris) + "'/>";
  }

  public static String list(String... uris) {
    return resourceLists("<list>" + entries(uris) + "</list>");
  }

  // Filters and QoS

  /** An RFC 6447 filter with one trigger for each of these conditions. */
  public static String triggers(String... conditions) {
    return filterSet(
        "<filter id='f'><trigger>%s</trigger></filter>"
            .formatted(String.join("</trigger><trigger>", conditions)));
  }

  public static String filterSet(String filters) {
    return """
        <filter-set xmlns='urn:ietf:params:xml:ns:simple-filter' %s
            xmlns:lf='urn:ietf:params:xml:ns:location-filter'
            xmlns:x='urn:locsip:extensions:1'>%s</filter-set>"""
        .formatted(SHAPES, filters);
  }

  public static String moved(double metres) {
    return "<lf:moved>" + metres + "</lf:moved>";
  }

  public static String enterOrExit(String region) {
    return "<lf:enterOrExit>" + region + "</lf:enterOrExit>";
  }

  /** A LOCSIP filter. */
  public static String events(String events) {
    return "<location-filter xmlns='urn:oma:xml:locsip:filter:1.0' %s>%s</location-filter>"
        .formatted(SHAPES, events);
  }

  public static String qos(String qosClass, String parameters) {
    return "<location-qos xmlns='urn:oma:xml:locsip:qos:1.0' class='%s'>%s</location-qos>"
        .formatted(qosClass, parameters);
  }
}
