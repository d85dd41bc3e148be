package org.locsip.notifier.model;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a subscription last did with a fix. Only the operator's view uses it.
 *
 * @param heldBy the name of the step that held the fix back, or null if it called for a NOTIFY
 * @param reasons those of that NOTIFY
 * @param refused whether the watcher answered it with a final error
 * @param waitingSince since when the watcher has been behind, or null if nothing waits
 */
public record LastDecision(
    Instant time,
    @Nullable String heldBy,
    List<String> reasons,
    boolean refused,
    @Nullable Instant waitingSince) {}
