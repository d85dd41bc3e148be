package org.locsip.policy;

/** The XML namespaces of a loc-rules document (LOCSIP C.1). */
public final class RuleNamespaces {
  public static final String COMMON = "urn:ietf:params:xml:ns:common-policy";
  public static final String OMA = "urn:oma:xml:xdm:common-policy";
  public static final String PRESENCE = "urn:ietf:params:xml:ns:pres-rules";
  public static final String GEO = "urn:ietf:params:xml:ns:geolocation-policy";
  public static final String PROFILES = "urn:ietf:params:xml:ns:basic-location-profiles";
  public static final String LOCSIP = "urn:locsip:extensions:1";

  private RuleNamespaces() {}
}
