package org.locsip.filters;

/**
 * The side of one of a filter's regions that the Target is on.
 *
 * @param name the region's id, or else its number from 1; percent-encoded, so always a SIP token
 */
public record RegionSide(String name, Side side) {}
