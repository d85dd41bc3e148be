package org.locsip.location;

/** The two forms that a location takes (RFC 4119 2.2.1). */
public enum LocationType {
  GEODETIC,
  CIVIC
}
