package org.locsip.notifier.xcapdiff;

import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a SUBSCRIBE asks for.
 *
 * @param selections null if it has no URI list, which leaves the earlier one in force
 */
public record DiffSubscribeRequest(
    Duration expires, @Nullable Set<Selection> selections, @Nullable String suppressIfMatch) {}
