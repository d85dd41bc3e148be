package org.locsip.notifier.model;

import java.util.List;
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

  /**
   * The content with only that part of this view's fix. LOCSIP 5.2.1.7.1: the objects that it
   * refers to go along only to a watcher who accepts multipart/related.
   */
  public LocationContent showing(@Nullable Fix fix, boolean withObjects) {
    if (fix == null || !withObjects || content.attachments().isEmpty()) {
      // Most watchers get the whole view, and then share its one copy.
      LocationContent shown =
          new LocationContent(fix, List.of(), fix == null ? null : content.source());
      return shown.equals(content) ? content : shown;
    }
    return new LocationContent(
        fix,
        content.attachments().stream()
            .filter(part -> fix.contentIds().contains(part.contentId()))
            .toList(),
        content.source());
  }

  /** Under a restricted grant, a new timestamp alone would reveal that the Target is active. */
  public boolean distinguishes(LocationContent before, LocationContent after) {
    if (grant.unrestricted() || before.fix() == null || after.fix() == null) {
      return !before.equals(after);
    }
    return !before.fix().saysTheSameAs(after.fix());
  }
}
