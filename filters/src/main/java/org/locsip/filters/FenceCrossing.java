package org.locsip.filters;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The Target has entered or left one of a filter's regions.
 *
 * @param fence the region's name, as in {@link RegionSide}
 * @param time that of the fix that crossed; with a dwell, of the first fix across
 * @param stayed the time since the entry, on an exit whose entry was seen
 * @param late whether it was found among fixes that arrived after a newer one
 */
public record FenceCrossing(
    String fence, boolean entered, Instant time, @Nullable Duration stayed, boolean late) {}
