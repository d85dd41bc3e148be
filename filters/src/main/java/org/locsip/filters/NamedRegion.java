package org.locsip.filters;

import org.locsip.location.shape.Shape;

/**
 * One of a filter's regions.
 *
 * @param name as in {@link RegionSide}
 */
public record NamedRegion(String name, Shape shape) {}
