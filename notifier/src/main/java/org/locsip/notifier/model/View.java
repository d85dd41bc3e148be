package org.locsip.notifier.model;

import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.policy.Grant;

/**
 * What a grant shows of a Target's fix.
 *
 * @param source the fix itself, kept only to check the grant again when the rules change
 */
public record View(@Nullable Fix source, Grant grant, LocationContent content) {
  public static final View NOTHING = new View(null, Grant.NOTHING, LocationContent.UNKNOWN);
}
